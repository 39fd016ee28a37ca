type: msapplication
specVersion: 2.5.0
name: ucf.svc.gateway
chartName: gateway
description: Passes requests on to one server
version: 1.0.0

ingress-endpoints:
  - name: web
    description: What browsers dial
    scheme: http
    data-flow: in-out

egress-endpoints:
  - name: upstream
    description: The server behind the gateway
    scheme: http
    protocol: TCP
    mandatory: true
    data-flow: in-out

---
spec:
  - name: app
    type: ucf.k8s.app.deployment
    parameters:
      apptype: stateless

  - name: nginx
    type: ucf.k8s.container
    parameters:
      image:
        repository: nginx
        tag: 1.27-alpine
      command: [nginx, -c, /opt/configs/nginx.conf, -g, "daemon off;"]

  - name: svc
    type: ucf.k8s.service
    parameters:
      ports:
        - name: web
          port: 8080
