apiVersion: v1
kind: ConfigMap
metadata: { name: store-pratexo-routing }
data: { serviceName: store, servicePort: "{{ .Values.port }}" }
