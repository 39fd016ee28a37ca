id: mqtt-broker
name: MQTT broker
description: Eclipse Mosquitto.
version: 2.0.0
ingresses:
  - id: ingress-mqtt
    name: MQTT for other features
    isExternal: False
    default: True
    scheme: mqtt
    protocol: TCP
