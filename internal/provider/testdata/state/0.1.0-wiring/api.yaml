apiVersion: openchoreo.dev/v1alpha1
kind: Component
metadata: { name: api }
spec: { owner: { projectName: shop }, componentType: { name: deployment/service } }
---
apiVersion: openchoreo.dev/v1alpha1
kind: Workload
metadata: { name: api }
spec:
  owner: { projectName: shop, componentName: api }
  container: { image: "api:1" }
  endpoints: { http: { type: HTTP, port: 8080 } }
---
apiVersion: openchoreo.dev/v1alpha1
kind: ComponentType
metadata: { name: service }
spec:
  workloadType: deployment
  resources:
    - id: deployment
      template:
        apiVersion: apps/v1
        kind: Deployment
        metadata: { name: "${metadata.name}", namespace: "${metadata.namespace}" }
    - id: service
      template:
        apiVersion: v1
        kind: Service
        metadata: { name: api, namespace: "${metadata.namespace}" }
        spec: { ports: "${workload.toServicePorts()}" }
