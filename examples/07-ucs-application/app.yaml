specVersion: 2.5.0
name: cache-monitor
version: 1.0.0
description: Checks that the caches answer

dependencies:
  - ucf.svc.cache:1.0.0
  - ucf.svc.prober:1.0.0

secrets:
  k8sSecret/alerts/url:
    k8sSecret:
      secretName: alerts
      key: url

components:
  - name: sessions
    type: ucf.svc.cache
  - name: pages
    type: ucf.svc.cache
  - name: legacy
    type: ucf.svc.external-endpoint
    parameters:
      service: cache.example.com
      port: 6379
  - name: prober
    type: ucf.svc.prober
    secrets:
      webhook: k8sSecret/alerts/url

connections:
  prober/targets: [sessions/redis, pages/redis, legacy/endpoint]
