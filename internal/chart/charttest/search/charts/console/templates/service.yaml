apiVersion: v1
kind: Service
metadata:
  name: {{ include "toolbox.fullname" . }}
  annotations:
    domain: {{ required "the console needs global.domain" .Values.global.domain }}
spec:
  ports:
    - port: {{ .Values.port }}
