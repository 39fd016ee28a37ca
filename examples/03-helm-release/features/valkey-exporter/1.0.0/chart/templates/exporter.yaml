apiVersion: v1
kind: Secret
metadata:
  name: {{ .Release.Name }}
stringData:
  REDIS_ADDR: redis://{{ required "cache.host is not set: add a route to a cache" .Values.cache.host }}:{{ .Values.cache.port }}
  REDIS_PASSWORD: {{ .Values.cache.password | quote }}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ .Release.Name }}
spec:
  selector:
    matchLabels:
      app.kubernetes.io/instance: {{ .Release.Name }}
  template:
    metadata:
      labels:
        app.kubernetes.io/instance: {{ .Release.Name }}
    spec:
      containers:
        - name: exporter
          image: oliver006/redis_exporter:{{ .Chart.AppVersion }}
          envFrom:
            - secretRef:
                name: {{ .Release.Name }}
---
apiVersion: v1
kind: Service
metadata:
  name: {{ .Release.Name }}
spec:
  selector:
    app.kubernetes.io/instance: {{ .Release.Name }}
  ports:
    - port: 9121
      targetPort: 9121
