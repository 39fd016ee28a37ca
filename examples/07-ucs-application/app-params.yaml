pages:
  maxMemory: 1gb
  resources:
    limits:
      memory: 1200Mi
prober:
  schedule: "*/5 * * * *"
