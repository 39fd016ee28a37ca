apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ .Release.Name }}-pratexo-routing
data:
  serviceName: {{ .Release.Name }}.{{ .Release.Namespace }}.svc
  servicePort: {{ .Values.port | quote }}
  password: {{ .Values.password | quote }}
