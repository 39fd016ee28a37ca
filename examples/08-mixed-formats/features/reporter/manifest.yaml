type: msapplication
specVersion: 2.5.0
name: ucf.svc.reporter
chartName: reporter
description: Mails a daily report of orders
version: 1.0.0

egress-endpoints:
  - { name: orders, description: The orders API, scheme: http, protocol: TCP, mandatory: true }
  - { name: database, description: PostgreSQL, scheme: none, protocol: TCP, mandatory: true }
  - { name: mail, description: An SMTP server, scheme: none, protocol: TCP, mandatory: true }

---
spec:
  - name: daily
    type: ucf.k8s.app.deployment
    parameters:
      apptype: cronjob
      schedule: "@daily"

  - name: report
    type: ucf.k8s.container
    parameters:
      image:
        repository: registry.example.com/shop/reporter
        tag: "1.0.0"
      env:
        - { name: ORDERS_URL, value: "http://$egress.orders.address:$egress.orders.port" }
        - { name: PGHOST, value: $egress.database.address }
        - { name: PGPORT, value: $egress.database.port }
        - { name: SMTP_SERVER, value: "$egress.mail.address:$egress.mail.port" }
