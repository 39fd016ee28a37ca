openapi: 3.0.3
info:
  title: Greeter
  version: 1.0.0
paths:
  /:
    get:
      responses:
        "200":
          description: The greeting
