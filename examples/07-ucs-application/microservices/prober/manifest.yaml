type: msapplication
specVersion: 2.5.0
name: ucf.svc.prober
chartName: prober
description: Reports servers that do not answer
version: 1.0.0

egress-endpoints:
  - name: targets
    description: The servers to check
    scheme: resp
    protocol: TCP
    mandatory: true
    multi: true

secrets:
  - name: webhook
    description: The URL that reports are posted to
    mountPath: /secrets
    fileName: webhook
    mandatory: true

params:
  schedule: "@hourly"
  #> type: string

---
spec:
  - name: check
    type: ucf.k8s.app.deployment
    parameters:
      apptype: cronjob
      schedule: $params.schedule

  - name: probe
    type: ucf.k8s.container
    parameters:
      image:
        repository: alpine
        tag: "3.21"
      command: [sh, /opt/scripts/probe.sh]
      env:
        - name: TARGETS
          value: $egress.targets.address:$egress.targets.port
        - name: WEBHOOK_FILE
          value: $secrets.webhook.path
