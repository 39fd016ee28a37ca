apiVersion: openchoreo.dev/v1alpha1
kind: Workload
metadata:
  name: backup
spec:
  owner:
    projectName: office
    componentName: backup
  container:
    image: registry.example.com/office/backup:1.0.0
---
apiVersion: openchoreo.dev/v1alpha1
kind: Component
metadata:
  name: backup
spec:
  owner:
    projectName: office
  componentType:
    name: cronjob/scheduled-task
  parameters:
    schedule: 0 2 * * 0
    timeoutMinutes: 90
  traits:
    - name: scratch-space
      instanceName: archive
