services:
  cache:
    image: redis:8.0-alpine
    network_mode: host
    command: [redis-server, --bind, 127.0.0.1]
