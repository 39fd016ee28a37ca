apiVersion: openchoreo.dev/v1alpha1
kind: Component
metadata:
  name: web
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
  name: web
spec:
  owner:
    projectName: shop
    componentName: web
  container:
    image: registry.example.com/shop/web:1.0.0
  endpoints:
    http:
      type: HTTP
      port: 3000
      visibility: [external]
  dependencies:
    endpoints:
      - component: api
        name: http
        visibility: project
        envBindings:
          address: API_URL
