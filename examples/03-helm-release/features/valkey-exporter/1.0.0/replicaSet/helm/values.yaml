# The route fills these in.
cache:
  host: ""
  port: 0
  password: ""
