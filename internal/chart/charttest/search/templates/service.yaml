apiVersion: v1
kind: Service
metadata:
  name: {{ include "toolbox.fullname" . }}
  labels: {{- include "toolbox.labels" . | nindent 4 }}
spec:
  selector:
    app.kubernetes.io/instance: {{ .Release.Name }}
  ports:
    - port: {{ .Values.service.port }}
