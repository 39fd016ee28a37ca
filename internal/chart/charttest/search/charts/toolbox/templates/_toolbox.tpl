{{- define "toolbox.fullname" -}}
{{- if .Values.fullnameOverride -}}
{{- .Values.fullnameOverride | trunc 63 -}}
{{- else -}}
{{- printf "%s-%s" .Release.Name .Chart.Name | trunc 63 | trimSuffix "-" -}}
{{- end -}}
{{- end -}}

{{- define "toolbox.labels" -}}
{{- $labels := dict "app.kubernetes.io/instance" .Release.Name -}}
{{- $_ := set $labels "app.kubernetes.io/version" .Chart.AppVersion -}}
{{- tpl (toYaml (.Values.labels | default dict)) . | fromYaml | merge $labels | toYaml -}}
{{- end -}}

{{/* The password that is given, or else the one in the cluster, or else a new one. */}}
{{- define "toolbox.password" -}}
{{- $password := randAlphaNum 16 -}}
{{- with (lookup "v1" "Secret" .context.Release.Namespace (include "toolbox.fullname" .context)).data -}}
  {{- $password = .password | b64dec -}}
{{- end -}}
{{- if .given -}}
  {{- $password = .given -}}
{{- end -}}
{{- $password -}}
{{- end -}}
