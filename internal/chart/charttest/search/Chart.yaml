apiVersion: v2
name: search
description: A search server, with the habits of large public charts.
version: 1.4.0
appVersion: "3.2"
kubeVersion: ">=1.28.0-0"
dependencies:
  - name: toolbox
    version: 0.x.x
  - name: console
    version: 0.x.x
    condition: console.enabled
