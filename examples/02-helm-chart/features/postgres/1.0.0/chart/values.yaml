database: postgres
# Drawn at random when empty, and then kept across upgrades.
password: ""
service:
  port: 5432
