services:
  exporter:
    image: oliver006/redis_exporter:v1.67.0
    network_mode: host
    environment:
      REDIS_ADDR: redis://${ADDRESS}:${PORT}
      REDIS_EXPORTER_WEB_LISTEN_ADDRESS: 127.0.0.1:9121
