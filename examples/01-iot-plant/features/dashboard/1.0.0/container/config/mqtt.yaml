apiVersion: 1
datasources:
  - name: Plant
    uid: plant
    type: grafana-mqtt-datasource
    isDefault: true
    jsonData:
      uri: tcp://${MQTT_HOST}:${MQTT_PORT}
