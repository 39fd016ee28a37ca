database:
  host: ""
  port: 5432
