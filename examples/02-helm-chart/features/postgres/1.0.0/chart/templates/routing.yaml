apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ include "postgres.fullname" . }}-pratexo-routing
data:
  serviceName: {{ include "postgres.fullname" . }}
  servicePort: {{ .Values.service.port | quote }}
  database: {{ .Values.database | quote }}
  passwordSecret: {{ include "postgres.fullname" . }}
