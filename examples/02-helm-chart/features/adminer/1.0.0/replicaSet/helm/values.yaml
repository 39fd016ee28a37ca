database:
  host: "" # The route fills these in.
  port: ""
