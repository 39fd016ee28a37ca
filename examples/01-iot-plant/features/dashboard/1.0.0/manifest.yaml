id: dashboard
name: Dashboard
description: Grafana, charting readings live from MQTT.
version: 1.0.0
ingresses:
  - id: ingress-browser
    name: The web interface
    isExternal: True
    scheme: http
connections:
  - id: egress-mqtt
    description: Where readings come from
    featureReference: mqtt-broker
    scheme: mqtt
    mandatory: True
