port: 5432
# The Secret with the key "password", which must exist.
passwordSecret: postgres
