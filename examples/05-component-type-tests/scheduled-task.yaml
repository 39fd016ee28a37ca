apiVersion: openchoreo.dev/v1alpha1
kind: ComponentType
metadata:
  name: scheduled-task
spec:
  workloadType: cronjob
  allowedTraits:
    - name: scratch-space
  parameters:
    openAPIV3Schema:
      type: object
      required: [schedule]
      properties:
        schedule:
          type: string
        timeoutMinutes:
          type: integer
          default: 10
          minimum: 1
  environmentConfigs:
    openAPIV3Schema:
      type: object
      properties:
        enabled:
          type: boolean
          default: false
  validations:
    - rule: ${size(workload.endpoints) == 0}
      message: A scheduled task serves no endpoints.
  resources:
    - id: cronjob
      template:
        apiVersion: batch/v1
        kind: CronJob
        metadata:
          name: ${metadata.name}
          namespace: ${metadata.namespace}
        spec:
          schedule: ${parameters.schedule}
          suspend: ${!environmentConfigs.enabled}
          jobTemplate:
            spec:
              activeDeadlineSeconds: ${int(parameters.timeoutMinutes) * 60}
              template:
                metadata:
                  labels: ${metadata.podSelectors}
                spec:
                  restartPolicy: Never
                  containers:
                    - name: main
                      image: ${workload.container.image}
---
apiVersion: openchoreo.dev/v1alpha1
kind: Trait
metadata:
  name: scratch-space
spec:
  parameters:
    openAPIV3Schema:
      type: object
      properties:
        path:
          type: string
          default: /scratch
  patches:
    - target:
        group: batch
        version: v1
        kind: CronJob
      operations:
        - op: add
          path: /spec/jobTemplate/spec/template/spec/volumes/-
          value:
            name: ${trait.instanceName}
            emptyDir: {}
        - op: add
          path: /spec/jobTemplate/spec/template/spec/containers[?(@.name=='main')]/volumeMounts/-
          value:
            name: ${trait.instanceName}
            mountPath: ${parameters.path}
