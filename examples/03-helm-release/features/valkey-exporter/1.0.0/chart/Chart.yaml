apiVersion: v2
name: valkey-exporter
description: Prometheus metrics of a Valkey server.
version: 1.0.0
appVersion: v1.66.0
