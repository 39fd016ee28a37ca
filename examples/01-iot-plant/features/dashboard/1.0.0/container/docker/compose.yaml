services:
  grafana:
    image: grafana/grafana:11.6.0
    restart: unless-stopped
    environment:
      GF_INSTALL_PLUGINS: grafana-mqtt-datasource
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/readings.json
    volumes:
      - ../config/mqtt.yaml:/etc/grafana/provisioning/datasources/mqtt.yaml:ro
      - ../config/readings.json:/etc/grafana/readings.json:ro
