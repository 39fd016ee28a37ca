type: msapplication
specVersion: 2.5.0
name: ucf.svc.cache
chartName: cache
description: A cache that speaks the Redis protocol
version: 1.0.0

ingress-endpoints:
  - name: redis
    description: The cache
    scheme: resp
    data-flow: in-out

params:
  maxMemory: 256mb
  #> type: string
  #> description: How much to keep before evicting

---
spec:
  - name: server
    type: ucf.k8s.app.deployment
    parameters:
      apptype: stateless

  - name: valkey
    type: ucf.k8s.container
    parameters:
      image:
        repository: valkey/valkey
        tag: 8.1-alpine
      args: [--maxmemory, $params.maxMemory, --maxmemory-policy, allkeys-lru]

  - name: svc
    type: ucf.k8s.service
    parameters:
      ports:
        - name: redis
          port: 6379
