port: 6379
password: ""
