id: cache-exporter
version: 1.0.0
description: Serves the cache's statistics to Prometheus.
categories: [Monitoring]
ingresses:
  - id: metrics
    name: Prometheus metrics
    isExternal: true
    default: true
    scheme: http
connections:
  - id: cache
    description: The cache to watch
    featureReference: cache
    mandatory: true
