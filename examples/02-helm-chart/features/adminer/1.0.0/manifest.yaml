id: adminer
name: Adminer
version: 1.0.0
deployments:
  - kind: helm_chart
    helmChart:
      name: adminer
      nameOfFeatureInRepo: ./chart
      valuesFile: helm/values.yaml
    connections:
      - id: egress-sql
        description: The database to show
        featureReference: postgres
