id: modbus-bridge
name: Modbus bridge
description: Polls a Modbus controller with Telegraf, and publishes the readings over MQTT.
version: 1.0.0
connections:
  - id: egress-mqtt
    description: Where readings go
    featureReference: mqtt-broker
    scheme: mqtt
    mandatory: True
