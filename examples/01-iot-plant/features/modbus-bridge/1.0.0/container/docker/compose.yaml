services:
  bridge:
    image: telegraf:1.32-alpine
    restart: unless-stopped
    environment:
      MODBUS_CONTROLLER: tcp://simulator:5020
      MQTT_HOST: localhost # The route sets these two.
      MQTT_PORT: 1883
    volumes:
      - ../config/telegraf.conf:/etc/telegraf/telegraf.conf:ro

  # Stands in for a real controller.
  simulator:
    image: oitc/modbus-server:latest
    restart: unless-stopped
