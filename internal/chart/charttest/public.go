package charttest

// ElasticsearchRouting is a routing template for Bitnami's elasticsearch chart, version 22.
const ElasticsearchRouting = `apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ include "common.names.fullname" . }}-pratexo-routing
  labels: {{- include "common.labels.standard" . | nindent 4 }}
data:
  serviceName: {{ include "elasticsearch.service.name" . }}
  servicePort: {{ include "elasticsearch.service.ports.restAPI" . | quote }}
  certificates: {{ include "elasticsearch.coordinating.fullname" . }}-crt
  secrets: {{ template "common.names.fullname" . }}
  security: {{ .Values.security.enabled | quote }}
  username: elastic
`

// RedisRouting is a routing template for Bitnami's redis chart.
const RedisRouting = `apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ include "common.names.fullname" . }}-pratexo-routing
  labels: {{- include "common.labels.standard" (dict "customLabels" .Values.commonLabels "context" $) | nindent 4 }}
data:
  serviceName: {{ include "common.names.fullname" . }}-master
  servicePort: {{ .Values.master.service.ports.redis | quote }}
  security: {{ .Values.auth.enabled | quote }}
  secrets: {{ include "redis.secretName" . }}
`
