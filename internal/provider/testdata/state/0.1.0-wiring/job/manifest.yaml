type: msapplication
specVersion: 2.5.0
name: ucf.svc.job
chartName: job
description: Calls the API once
version: 1.0.0
egress-endpoints: [{ name: api, description: The API, scheme: http, protocol: TCP }]
---
spec:
  - { name: once, type: ucf.k8s.app.deployment, parameters: { apptype: job } }
  - name: call
    type: ucf.k8s.container
    parameters: { image: { repository: job, tag: "1" }, args: ["$egress.api.address:$egress.api.port"] }
