# A platform with one type of the usual size, and a service that uses it.
apiVersion: openchoreo.dev/v1alpha1
kind: ClusterDataPlane
metadata:
  name: default
spec:
  planeID: west
  secretStoreRef:
    name: vault
  gateway:
    ingress:
      external:
        name: public
        namespace: edge
        http: {listenerName: plain, port: 80, host: apps.example.org}
        https: {listenerName: secure, port: 443, host: apps.example.org}
      internal:
        name: private
        namespace: edge
        http: {listenerName: plain, port: 80, host: corp.example.org}
---
apiVersion: openchoreo.dev/v1alpha1
kind: Environment
metadata:
  name: development
spec:
  dataPlaneRef: {kind: ClusterDataPlane, name: default}
---
apiVersion: openchoreo.dev/v1alpha1
kind: ClusterComponentType
metadata:
  name: service
spec:
  workloadType: deployment
  validations:
    - rule: ${workload.endpoints.size() >= 1}
      message: A service serves something.
    - rule: ${workload.endpoints.all(n, e, !("external" in e.visibility)) || gateway.?ingress.?external.hasValue()}
      message: An external endpoint needs an external gateway.
    - rule: ${workload.endpoints.all(n, e, !("internal" in e.visibility)) || gateway.?ingress.?internal.hasValue()}
      message: An internal endpoint needs an internal gateway.
  environmentConfigs:
    openAPIV3Schema:
      type: object
      $defs:
        Amount:
          type: object
          default: {}
          properties:
            cpu: {type: string, default: 200m}
            memory: {type: string, default: 128Mi}
      properties:
        replicas: {type: integer, default: 2, minimum: 0}
        pull: {type: string, default: IfNotPresent, enum: [Always, IfNotPresent]}
        requests: {$ref: "#/$defs/Amount"}
        limits: {$ref: "#/$defs/Amount"}
  resources:
    - id: deployment
      template:
        apiVersion: apps/v1
        kind: Deployment
        metadata:
          name: ${metadata.name}
          namespace: ${metadata.namespace}
        spec:
          replicas: ${environmentConfigs.replicas}
          selector:
            matchLabels: ${metadata.podSelectors}
          template:
            metadata:
              labels: ${metadata.podSelectors}
            spec:
              volumes: ${configurations.toVolumes() + dependencies.toVolumes()}
              containers:
                - name: app
                  image: ${workload.container.image}
                  imagePullPolicy: ${environmentConfigs.pull}
                  command: ${workload.container.?command.orValue(oc_omit())}
                  args: ${workload.container.?args.orValue(oc_omit())}
                  env: ${dependencies.toContainerEnvs()}
                  envFrom: ${configurations.toContainerEnvFrom()}
                  volumeMounts: ${configurations.toContainerVolumeMounts() + dependencies.toContainerVolumeMounts()}
                  resources:
                    requests: ${environmentConfigs.requests}
                    limits: ${environmentConfigs.limits}
    - id: service
      includeWhen: ${workload.endpoints.size() > 0}
      template:
        apiVersion: v1
        kind: Service
        metadata:
          name: ${metadata.componentName}
          namespace: ${metadata.namespace}
        spec:
          selector: ${metadata.podSelectors}
          ports: ${workload.toServicePorts()}
    - id: routes
      forEach: >-
        ${workload.endpoints.transformList(n, e, e.type in ["HTTP", "Websocket"],
          e.visibility.filter(v, v in ["external", "internal"]).map(v, {"name": n, "side": v, "endpoint": e})).flatten()}
      var: route
      template:
        apiVersion: gateway.networking.k8s.io/v1
        kind: HTTPRoute
        metadata:
          name: ${oc_generate_name(metadata.componentName, route.name, route.side)}
          namespace: ${metadata.namespace}
          labels: '${oc_merge(metadata.labels, {"example.org/endpoint": route.name, "example.org/side": route.side})}'
        spec:
          parentRefs:
            - name: ${gateway.ingress[route.side].name}
              namespace: ${gateway.ingress[route.side].namespace}
          hostnames: >-
            ${["http", "https"].filter(l, l in gateway.ingress[route.side])
              .map(l, metadata.environmentName + "." + gateway.ingress[route.side][l].host).distinct()}
          rules:
            - matches:
                - path: {type: PathPrefix, value: "/${metadata.componentName}/${route.name}"}
              filters:
                - type: URLRewrite
                  urlRewrite:
                    path:
                      type: ReplacePrefixMatch
                      replacePrefixMatch: ${route.endpoint.?basePath.orValue("/")}
              backendRefs:
                - name: ${metadata.componentName}
                  port: ${route.endpoint.port}
    - id: settings
      forEach: ${configurations.toConfigEnvsByContainer()}
      var: group
      template:
        apiVersion: v1
        kind: ConfigMap
        metadata:
          name: ${group.resourceName}
          namespace: ${metadata.namespace}
        data: '${group.envs.transformMapEntry(i, e, {e.name: e.value})}'
    - id: files
      forEach: ${configurations.toConfigFileList()}
      var: file
      template:
        apiVersion: v1
        kind: ConfigMap
        metadata:
          name: ${file.resourceName}
          namespace: ${metadata.namespace}
        data:
          ${file.name}: ${file.value}
    - id: secrets
      forEach: ${configurations.toSecretEnvsByContainer()}
      var: group
      template:
        apiVersion: external-secrets.io/v1
        kind: ExternalSecret
        metadata:
          name: ${group.resourceName}
          namespace: ${metadata.namespace}
        spec:
          secretStoreRef:
            kind: ClusterSecretStore
            name: ${dataplane.secretStore}
          data: '${group.envs.map(e, {"secretKey": e.name, "remoteRef": {"key": e.remoteRef.key, ?"property": e.remoteRef.?property}})}'
---
apiVersion: openchoreo.dev/v1alpha1
kind: Component
metadata:
  name: quotes
  annotations:
    openchoreo.dev/description: Quotes a price.
spec:
  owner: {projectName: shop}
  componentType: {kind: ClusterComponentType, name: deployment/service}
---
apiVersion: openchoreo.dev/v1alpha1
kind: Workload
metadata:
  name: quotes
spec:
  owner: {projectName: shop, componentName: quotes}
  endpoints:
    http:
      type: HTTP
      port: 8080
      visibility: [external]
  container:
    image: registry.example.org/quotes:3.1
    command: [/quotes]
    args: [--listen, ":8080"]
    env:
      - key: CURRENCY
        value: EUR
      - key: GREETING
        value: Grüße
      - key: RATES_TOKEN
        valueFrom:
          secretKeyRef: {name: rates, key: token}
---
apiVersion: openchoreo.dev/v1alpha1
kind: SecretReference
metadata:
  name: rates
spec:
  data:
    - secretKey: token
      remoteRef: {key: shop/rates}
