type: msapplication
specVersion: 2.5.0
name: ucf.svc.greeter
chartName: greeter
description: Answers every request with a greeting
version: 1.0.0

ingress-endpoints:
  - name: http-api
    description: The greeting
    scheme: http
    data-flow: out

params:
  greeting: Hello
  #> type: string
  #> description: What to answer
  port: 5678
  #> type: integer
  #> minimum: 1024
  #> maximum: 65535

---
spec:
  - name: app
    type: ucf.k8s.app.deployment
    parameters:
      apptype: stateless

  - name: echo
    type: ucf.k8s.container
    parameters:
      image:
        repository: hashicorp/http-echo
        tag: "1.0.0"
      args: ["-listen=:$params.port", "-text=$params.greeting"]
      ports:
        - containerPort: $params.port

  - name: svc
    type: ucf.k8s.service
    parameters:
      ports:
        - name: http-api # The ingress of this name gets its address from here.
          port: $params.port
