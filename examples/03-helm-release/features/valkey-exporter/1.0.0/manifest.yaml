id: valkey-exporter
name: Valkey metrics
version: 1.0.0
deployments:
  - kind: helm_chart
    helmChart:
      name: valkey-exporter
      nameOfFeatureInRepo: ./chart
      valuesFile: helm/values.yaml
    connections:
      - id: egress-cache
        description: The cache to watch
        featureReference: valkey
