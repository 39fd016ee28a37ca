{{- $installed := lookup "v1" "Secret" .Release.Namespace (include "postgres.fullname" .) }}
apiVersion: v1
kind: Secret
metadata:
  name: {{ include "postgres.fullname" . }}
data:
  password: {{ coalesce (.Values.password | b64enc) (dig "data" "password" "" $installed) (randAlphaNum 24 | b64enc) }}
