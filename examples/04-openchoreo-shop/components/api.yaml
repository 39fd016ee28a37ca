apiVersion: openchoreo.dev/v1alpha1
kind: Component
metadata:
  name: api
spec:
  owner:
    projectName: shop
  componentType:
    kind: ClusterComponentType
    name: deployment/service
---
apiVersion: openchoreo.dev/v1alpha1
kind: Workload
metadata:
  name: api
spec:
  owner:
    projectName: shop
    componentName: api
  container:
    image: registry.example.com/shop/api:1.0.0
  endpoints:
    http:
      type: HTTP
      port: 8080
      basePath: /v1
  dependencies:
    # A resource binds any of the route's variables by name.
    resources:
      - ref: db
        envBindings:
          host: DB_HOST
          port: DB_PORT
          password: DB_PASSWORD
