port: 6000
