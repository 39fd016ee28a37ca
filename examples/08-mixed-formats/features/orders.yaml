apiVersion: openchoreo.dev/v1alpha1
kind: Component
metadata:
  name: orders
spec:
  owner:
    projectName: shop
  componentType:
    name: deployment/service
---
apiVersion: openchoreo.dev/v1alpha1
kind: Workload
metadata:
  name: orders
spec:
  owner:
    projectName: shop
    componentName: orders
  container:
    image: registry.example.com/shop/orders:1.0.0
  endpoints:
    api:
      type: HTTP
      port: 8080
      visibility: [internal]
  dependencies:
    endpoints:
      - component: orders-db
        name: sql
        visibility: project
        envBindings:
          host: PGHOST
          port: PGPORT
---
apiVersion: openchoreo.dev/v1alpha1
kind: ComponentType
metadata:
  name: service
spec:
  workloadType: deployment
  resources:
    - id: deployment
      template:
        apiVersion: apps/v1
        kind: Deployment
        metadata:
          name: ${metadata.componentName}
          namespace: ${metadata.namespace}
        spec:
          selector:
            matchLabels: ${metadata.podSelectors}
          template:
            metadata:
              labels: ${metadata.podSelectors}
            spec:
              containers:
                - name: main
                  image: ${workload.container.image}
                  env: ${dependencies.toContainerEnvs()}
    - id: service
      template:
        apiVersion: v1
        kind: Service
        metadata:
          name: ${metadata.componentName}
          namespace: ${metadata.namespace}
        spec:
          selector: ${metadata.podSelectors}
          ports: ${workload.toServicePorts()}
