package ucs_test

import (
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
)

const everyComponent = head + `params:
  port: 8080
  debug: false
` + spec + `      args: [--port, $params.port]
      env: [{name: DEBUG, value: $params.debug}, {name: VERSION, value: 1.10}]
      readinessProbe: {httpGet: {path: /, port: "(($params.port))"}}
      resources: {limits: {memory: 1Gi}}
  - {name: wait, type: ucf.k8s.initcontainer, parameters: {image: "busybox:1", imagePullPolicy: Always}}
  - name: svc
    type: ucf.k8s.service
    parameters:
      type: NodePort
      externalTrafficPolicy: Local
      labels: {tier: front}
      annotations: {weight: 5}
      ports:
        - {name: http, port: $params.port}
        - {name: rtp, port: 5000, nodePort: 31000, targetPort: 6000, protocol: UDP, range: 2}
        - {name: named, port: 7000, targetPort: http, range: 2}
  - {name: data, type: ucf.k8s.volume, parameters: {persistentVolumeClaim: {claimName: shop-disk}}}
  - {name: notes, type: ucf.k8s.volume, parameters: {configMap: {name: shared-notes}}}
  - name: disk
    type: ucf.k8s.pvc
    parameters:
      annotations: {keep: "yes"}
      spec: {accessModes: [ReadWriteOnce], resources: {requests: {storage: 1Gi}}}
  - {name: notes, type: ucf.k8s.configmap, parameters: {name: shared-notes, data: {port: $params.port, blank: }}}
  - {name: restart, type: ucf.k8s.restartPolicy, parameters: {policy: Always}}
  - {name: context, type: ucf.k8s.podSecurityContext, parameters: {runAsUser: 1000, runAsNonRoot: yes}}
  - {name: account, type: ucf.k8s.serviceAccount, parameters: {name: shopper}}
  - {name: pull, type: ucf.k8s.imagepullsecret, parameters: {name: registry}}
  - {name: mount, type: ucf.appspec.defaultVolumeMount, parameters: {name: data, mountPath: /data}}
  - {name: custom, type: ucf.metadata.custom, parameters: {anything: [goes]}}
  - name: door
    type: ucf.appspec.ingress
    parameters:
      enabled: True
      annotations: {rewrite: /$1}
      rules: [{http: {paths: [{path: /, pathType: Prefix, backend: {service: {name: shop-web-svc, port: {number: 80}}}}]}}]
`

func TestEveryComponentType(t *testing.T) {
	loaded := folder{"manifest.yaml": everyComponent}.load(t, feature.Settings{Namespace: "retail"})
	if len(loaded.Warnings) > 0 {
		t.Error(loaded.Warnings)
	}
	o := render(t, loaded)
	o.expectFiles(t, deployment, "service-shop-web-svc", "persistentvolumeclaim-shop-disk", "configmap-shared-notes", "ingress-shop-ingress")
	o.expect(t, deployment, "metadata", `{name: shop-web, namespace: retail, labels: {app: shop-web, app.kubernetes.io/name: shop,
		app.kubernetes.io/instance: store, app.kubernetes.io/version: 1.2.3, app.kubernetes.io/managed-by: patchbay, helm.sh/chart: shop-1.2.3}}`)
	o.expect(t, deployment, "spec/selector", "{matchLabels: {app: shop-web}}")
	o.expect(t, deployment, "spec/template/metadata/labels/app", "shop-web")
	o.expect(t, deployment, container+"image", "shop:1.0")
	o.expect(t, deployment, container+"args", `[--port, "8080"]`)
	o.expect(t, deployment, container+"env", `[{name: DEBUG, value: "false"}, {name: VERSION, value: "1.10"}]`)
	o.expect(t, deployment, container+"readinessProbe/httpGet/port", "8080")
	o.expect(t, deployment, pod+"initContainers/0", `{name: wait, image: "busybox:1", imagePullPolicy: Always, volumeMounts: [
		{name: data, mountPath: /data}, {name: configs-volume, mountPath: /opt/configs},
		{name: scripts-cm-volume, mountPath: /opt/scripts}, {name: workload-cm-volume, mountPath: /opt/workload-config}]}`)
	o.expect(t, deployment, container+"volumeMounts/1", "{name: configs-volume, mountPath: /opt/configs}")
	o.expect(t, deployment, pod+"volumes/0", "{name: data, persistentVolumeClaim: {claimName: shop-disk}}")
	o.expect(t, deployment, pod+"volumes/2", "{name: configs-volume, configMap: {name: shop-configs-cm}}")
	o.expect(t, deployment, pod+"securityContext", "{runAsUser: 1000, runAsNonRoot: true}")
	o.expect(t, deployment, pod+"restartPolicy", "Always")
	o.expect(t, deployment, pod+"serviceAccountName", "shopper")
	o.expect(t, deployment, pod+"imagePullSecrets", "[{name: registry}]")
	o.expect(t, "service-shop-web-svc", "metadata/annotations", `{weight: "5"}`)
	o.expect(t, "service-shop-web-svc", "metadata/labels/tier", "front")
	o.expect(t, "service-shop-web-svc", "spec", `{type: NodePort, externalTrafficPolicy: Local, selector: {app: shop-web}, ports: [
		{name: http, port: 8080},
		{name: rtp-0, port: 5000, nodePort: 31000, targetPort: 6000, protocol: UDP},
		{name: rtp-1, port: 5001, nodePort: 31001, targetPort: 6001, protocol: UDP},
		{name: named-0, port: 7000, targetPort: http}, {name: named-1, port: 7001, targetPort: http}]}`)
	o.expect(t, "persistentvolumeclaim-shop-disk", "metadata/annotations", `{keep: "yes"}`)
	o.expect(t, "configmap-shared-notes", "data", `{port: "8080", blank: ""}`)
	o.expect(t, "ingress-shop-ingress", "metadata/annotations", "{kubernetes.io/ingress.class: nginx, rewrite: /$1}")
}

func withWorkload(parameters string) folder {
	return folder{"manifest.yaml": head + strings.Replace(spec, "apptype: stateless", parameters, 1)}
}

func TestWorkloadKinds(t *testing.T) {
	for _, c := range []struct{ parameters, file, path, want string }{
		{"apptype: stateless", deployment, "spec/replicas", "1"},
		{"apptype: stateless, extraSpecs: {strategy: {type: Recreate}}", deployment, "spec/strategy/type", "Recreate"},
		{"apptype: stateful, statefulSetServiceName: svc", "statefulset-shop-web", "spec/serviceName", "shop-web-svc"},
		{"apptype: statefull, extraSpecs: {podManagementPolicy: Parallel}", "statefulset-shop-web", "spec/podManagementPolicy", "Parallel"},
		{"apptype: daemonset", "daemonset-shop-web", "spec/selector/matchLabels/app", "shop-web"},
		{"apptype: job, extraSpecs: {backoffLimit: 2}", "job-shop-web", pod + "restartPolicy", "Never"},
		{"apptype: cronjob, schedule: '@daily'", "cronjob-shop-web", "spec/jobTemplate/" + pod + "restartPolicy", "OnFailure"},
		{"apptype: cronjob, extraSpecs: {schedule: '@daily'}", "cronjob-shop-web", "spec/schedule", "'@daily'"},
		{"apptype: static-pod", "pod-shop-web", "spec/containers/0/name", "main"},
	} {
		t.Run(c.parameters, func(t *testing.T) {
			o := render(t, withWorkload(c.parameters).load(t, feature.Settings{}))
			o.expectFiles(t, c.file)
			o.expect(t, c.file, c.path, c.want)
			o.expect(t, c.file, "metadata/labels/app", "shop-web")
		})
	}
}

func TestSeveralSpecsAndAutoscalers(t *testing.T) {
	scaled := strings.Replace(spec, "stateless", "stateless, hpa: {maxReplicas: 5, cpu: {averageUtilization: 60}}", 1)
	o := render(t, folder{"manifest.yaml": head + scaled + strings.Replace(scaled, "name: web", "name: api", 1)}.load(t, feature.Settings{}))
	o.expectFiles(t, deployment, "deployment-shop-api", "horizontalpodautoscaler-shop-hpa", "horizontalpodautoscaler-shop-api-hpa")
	o.expect(t, deployment, "spec/replicas", "null")
	o.expect(t, "horizontalpodautoscaler-shop-hpa", "spec", `{minReplicas: 1, maxReplicas: 5,
		scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: shop-web},
		metrics: [{type: Resource, resource: {name: cpu, target: {type: Utilization, averageUtilization: 60}}}]}`)
}

func TestServiceNames(t *testing.T) {
	for parameter, want := range map[string]string{
		"fullNameOverride: false": "shop-web-svc", "fullNameOverride: true": "svc", "nameOverride: true": "web-svc",
	} {
		loaded := folder{"manifest.yaml": head + "ingress-endpoints: [{name: http, scheme: http}]\n" + spec +
			"  - {name: svc, type: ucf.k8s.service, parameters: {ports: [{name: http, port: 80}], " + parameter + "}}\n",
		}.load(t, feature.Settings{})
		render(t, loaded).expectFiles(t, deployment, "service-"+want)
		expectValue(t, parameter, returns(t, loaded, "http"), "{port: 80, protocol: TCP, scheme: http, address: "+want+"}")
	}
}

func TestImplicitParameters(t *testing.T) {
	loaded := folder{"manifest.yaml": everyComponent}.load(t, inputs(t, `
imagePullSecrets: [{name: other}, {name: registry}]
replicas: "3"
resources: {limits: {cpu: 2}}
podLabels: {team: a, app: hijacked}
podAnnotations: {scrape: true}
svcLabels: {tier: back}
svcAnnotations: {lb: inner}
ucfVisibleGpus: [0, 2]
nodeSelector: {gpu: a100}
ingress: {enabled: false}
storageClaims: {disk: {spec: {resources: {requests: {storage: 5Gi}}}}}
applicationSpecs:
  web:
    volumes: []
    securityContext: {fsGroup: 7}
    services: {svc: {ports: [{name: http, port: 81}]}}
    containers:
      main: {image: {tag: "2"}, env: [{name: ONLY, value: $params.port}], readinessProbe: null}
      helper: {image: "helper:1"}
`))
	if len(loaded.Warnings) > 0 {
		t.Error(loaded.Warnings)
	}
	o := render(t, loaded)
	o.expectFiles(t, deployment, "service-shop-web-svc", "persistentvolumeclaim-shop-disk", "configmap-shared-notes")
	o.expect(t, deployment, "spec/replicas", "3")
	o.expect(t, deployment, "spec/template/metadata/labels/app", "shop-web")
	o.expect(t, deployment, "spec/template/metadata/labels/team", "a")
	o.expect(t, deployment, "spec/template/metadata/annotations", `{scrape: "true"}`)
	o.expect(t, deployment, pod+"imagePullSecrets", "[{name: other}, {name: registry}]")
	o.expect(t, deployment, pod+"nodeSelector", "{gpu: a100}")
	o.expect(t, deployment, pod+"securityContext", "{runAsUser: 1000, runAsNonRoot: true, fsGroup: 7}")
	o.expect(t, deployment, pod+"volumes/0/name", "configs-volume")
	o.expect(t, deployment, container+"image", "shop:2")
	o.expect(t, deployment, container+"readinessProbe", "null")
	o.expect(t, deployment, container+"resources", "{limits: {cpu: 2, memory: 1Gi}}")
	o.expect(t, deployment, container+"env", `[{name: ONLY, value: $params.port}, {name: NVIDIA_VISIBLE_DEVICES, value: "0,2"}]`)
	o.expect(t, deployment, pod+"containers/1/name", "helper")
	o.expect(t, "service-shop-web-svc", "spec/ports", "[{name: http, port: 81}]")
	o.expect(t, "service-shop-web-svc", "metadata/labels/tier", "back")
	o.expect(t, "service-shop-web-svc", "metadata/annotations", `{weight: "5", lb: inner}`)
	o.expect(t, "persistentvolumeclaim-shop-disk", "spec", "{accessModes: [ReadWriteOnce], resources: {requests: {storage: 5Gi}}}")
}

func TestDeclaredParameterWithAnImplicitName(t *testing.T) {
	f := folder{"manifest.yaml": head + "params: {resources: /srv/assets, replicas: 2}\n" + spec + "      workingDir: $params.resources\n"}
	o := render(t, f.load(t, feature.Settings{}))
	o.expect(t, deployment, container+"workingDir", "/srv/assets")
	o.expect(t, deployment, container+"resources", "null")
	o.expect(t, deployment, "spec/replicas", "2")
}

func TestNameSuffixKeepsInstancesApart(t *testing.T) {
	f := folder{"manifest.yaml": everyComponent}
	first, second := render(t, f.load(t, feature.Settings{})), render(t, f.load(t, inputs(t, "nameSuffix: b")))
	for name := range second {
		if _, shared := first[name]; shared {
			t.Errorf("both instances have %s", name)
		}
	}
	second.expect(t, "deployment-shop-b-web", pod+"volumes/0/persistentVolumeClaim/claimName", "shop-b-disk")
	second.expect(t, "deployment-shop-b-web", pod+"volumes/1", "{name: notes, configMap: {name: shared-notes-b}}")
	second.expect(t, "configmap-shared-notes-b", "data/port", `"8080"`)
	second.expect(t, "service-shop-b-web-svc", "spec/selector/app", "shop-b-web")
	second.expect(t, "ingress-shop-b-ingress", "spec/rules/0/http/paths/0/backend/service/name", "shop-b-web-svc")
}

func TestIngressAddresses(t *testing.T) {
	f := folder{"manifest.yaml": head + `params: {port: 80}
ingress-endpoints:
  - {name: http, scheme: http}
  - {name: rtp, scheme: none}
  - {name: fixed, scheme: ucx, service: far.example.com, port: $params.port, protocol: udp}
  - {name: twice, scheme: resp}
  - {name: chosen, scheme: grpc, service: shop-web-b}
  - {name: lost, scheme: mongodb-wire}
` + spec + `  - name: a
    type: ucf.k8s.service
    parameters:
      ports: [{name: http, port: $params.port}, {name: rtp, port: 5000, range: 9, protocol: UDP}, {name: twice, port: 1}, {name: chosen, port: 3}]
  - {name: b, type: ucf.k8s.service, parameters: {ports: [{name: twice, port: 2}, {name: chosen, port: 4}]}}
`}
	loaded := f.load(t, inputs(t, `port: "81"`))
	for ingress, want := range map[string]string{
		"http":   "{address: shop-web-a, port: 81, protocol: TCP, scheme: http}",
		"rtp":    "{address: shop-web-a, port: 5000, protocol: UDP, scheme: none}",
		"fixed":  "{address: far.example.com, port: 81, protocol: UDP, scheme: ucx}",
		"twice":  "{address: shop-web-a, port: 1, protocol: TCP, scheme: resp}",
		"chosen": "{address: shop-web-b, port: 4, protocol: TCP, scheme: grpc}",
		"lost":   "{protocol: TCP, scheme: mongodb-wire}",
	} {
		expectValue(t, ingress, returns(t, loaded, ingress), want)
	}
	if rtp, _ := loaded.Ingress("rtp"); rtp.Protocol != "UDP" {
		t.Errorf("the protocol of rtp is %q", rtp.Protocol)
	}
	expectFault(t, loaded.Warnings, "manifest.yaml:13", "no address", `"lost"`)
	expectFault(t, loaded.Warnings, "manifest.yaml:11", "several ports")

	patched := f.load(t, feature.Settings{Namespace: "retail", Patches: value(t,
		"service-shop-web-a.yaml: [{op: replace, path: /spec/ports/0/port, value: 443}]")})
	expectValue(t, "http", returns(t, patched, "http"), "{address: shop-web-a.retail.svc.cluster.local, port: 443, protocol: TCP, scheme: http}")
	render(t, patched).expect(t, "service-shop-web-a", "spec/ports/0/port", "443")
}
