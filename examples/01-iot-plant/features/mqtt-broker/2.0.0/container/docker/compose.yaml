services:
  mosquitto:
    image: eclipse-mosquitto:2.0.20
    restart: unless-stopped
    expose:
      - "${SERVICE_PORT}" # Only the project's own network reaches it.
    volumes:
      - ../config/mosquitto.conf:/mosquitto/config/mosquitto.conf:ro
