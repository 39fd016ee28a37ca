id: valkey
name: Valkey
version: 1.0.0
deployments:
  - kind: helm_chart
    helmChart:
      name: valkey
      nameOfFeatureInRepo: ./chart
      valuesFile: helm/values.yaml
    ingresses:
      - id: ingress-cache
        name: The cache for other features
        isExternal: False
        default: True
