{{- define "search.password" -}}
{{- include "toolbox.password" (dict "given" .Values.security.password "context" $) -}}
{{- end -}}
