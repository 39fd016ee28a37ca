port: 5432
password: ""
