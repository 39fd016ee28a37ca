id: postgres
name: PostgreSQL
version: 1.0.0
deployments:
  - kind: helm_chart
    helmChart:
      name: postgres
      nameOfFeatureInRepo: ./chart
      valuesFile: helm/values.yaml
    ingresses:
      - id: ingress-sql
        name: SQL for other features
        isExternal: False
        default: True
