apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ include "toolbox.fullname" . }}-pratexo-routing
  labels: {{- include "toolbox.labels" . | nindent 4 }}
data:
  serviceName: {{ include "toolbox.fullname" . }}
  servicePort: {{ .Values.service.port | quote }}
  security: {{ .Values.security.enabled | quote }}
  username: {{ .Values.security.username | quote }}
  {{- if .Values.security.enabled }}
  secrets: {{ template "toolbox.fullname" . }}
  {{- end }}
