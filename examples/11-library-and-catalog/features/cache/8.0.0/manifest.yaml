id: cache
version: 8.0.0
description: An in-memory store.
categories: [Storage]
ingresses:
  - id: redis
    name: The Redis protocol, for other features
    isExternal: false
    default: true
    scheme: redis
