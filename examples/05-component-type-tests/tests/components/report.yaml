apiVersion: openchoreo.dev/v1alpha1
kind: Workload
metadata:
  name: report
spec:
  owner:
    projectName: office
    componentName: report
  container:
    image: registry.example.com/office/report:1.0.0
---
apiVersion: openchoreo.dev/v1alpha1
kind: Component
metadata:
  name: report
spec:
  owner:
    projectName: office
  componentType:
    name: cronjob/scheduled-task
  parameters:
    schedule: 0 6 * * *
---
apiVersion: openchoreo.dev/v1alpha1
kind: ReleaseBinding
metadata:
  name: report-production
spec:
  owner:
    projectName: office
    componentName: report
  environment: production
  componentTypeEnvironmentConfigs:
    enabled: true
