apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ .Release.Name }}-pratexo-routing
data:
  serviceHost: {{ .Release.Name }}.{{ .Release.Namespace }}.svc.cluster.local
  servicePort: {{ .Values.port | quote }}
