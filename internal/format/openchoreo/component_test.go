package openchoreo_test

import (
	"fmt"
	"hash/fnv"
	"strings"
	"sync"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo"
)

func TestRendersAServiceFromManyGoroutines(t *testing.T) {
	var format openchoreo.Format
	var running sync.WaitGroup
	results := make([][]any, 8)
	for i := range results {
		running.Go(func() {
			component, faults := format.RenderComponent(t.Context(), openchoreo.ComponentRequest{
				Files: openchoreo.Files{Source: "testdata"}, Name: "default/quotes", Environment: "development",
			})
			if results[i] = component.Objects; len(faults) > 0 {
				t.Error(faults)
			}
		})
	}
	running.Wait()
	for _, objects := range results {
		if !document.Equal(objects, results[0]) {
			t.Error("the results differ")
		}
	}
	expectAt(t, results[0], "Deployment", "/spec/replicas", `2`)
	expectAt(t, results[0], "ConfigMap", "/data", `{CURRENCY: EUR, GREETING: Grüße}`)
	expectAt(t, results[0], "HTTPRoute", "/spec/hostnames", `[development.apps.example.org]`)
	expectAt(t, results[0], "ExternalSecret", "/spec/data", `[{secretKey: RATES_TOKEN, remoteRef: {key: shop/rates}}]`)
	expectAt(t, results[0], "Service", "/spec/ports", `[{name: http, port: 8080, targetPort: 8080, protocol: TCP}]`)
}

func TestOrderLoopsAndPlanes(t *testing.T) {
	component, faults := render(t, app{resources: strings.Join([]string{
		with(resource("rule", "Alert", ""), "targetPlane: observabilityplane"),
		resource("z", "Zone", ""),
		`{id: loop, forEach: '${{"b": 1, "a": 2}}', var: e, template: {apiVersion: v1, kind: Item, metadata: {name: "${e.key}${e.value}"}}}`,
		with(resource("never", "Item", `x: "${broken("`), `includeWhen: "${false}", forEach: "${absent}", var: e`),
	}, ", ")}.String(), true)
	if got := identities(component.Objects); got != "Item/a2 Item/b1 Zone/z NetworkPolicy/openchoreo-app Alert/rule" || len(faults) > 0 {
		t.Fatal(got, faults)
	}
	if got := strings.Join(component.Planes, " "); got != "dataplane dataplane dataplane dataplane observabilityplane" {
		t.Error(got)
	}
	expectAt(t, component.Objects, "Zone", "/metadata/labels/openchoreo.dev~1project", `shop`)
}

func TestContext(t *testing.T) {
	const side = `{name: %s, namespace: edge, http: {host: %[1]s.example.org, port: 80}}`
	objects := mustRender(t, app{
		probe: `gateways: '${gateway.ingress.transformMap(k, g, g.name)}', plane: "${dataplane.gateway.ingress.internal.name}",
			channel: "${environment.defaultNotificationChannel}", workload: "${workload}", envs: "${configurations.configs.envs}",
			size: "${environmentConfigs.size}", uid: "${metadata.environmentUID}"`,
		typ:       `environmentConfigs: {openAPIV3Schema: {type: object, properties: {size: {type: integer, default: 1}}}}`,
		container: `container: {image: app, args: ["", x], env: [{key: A, value: a}, {key: B}]}`,
		workload:  `endpoints: {web: {type: HTTP, port: 80, visibility: [internal, project, internal], schema: {content: x}}}`,
		siblings: object("Environment", "test, uid: u-1", "gateway: {ingress: {internal: "+fmt.Sprintf(side, "own")+"}}") +
			object("ClusterDataPlane", "default", "gateway: {ingress: {external: "+fmt.Sprintf(side, "out")+", internal: "+fmt.Sprintf(side, "in")+"}}") +
			object("ObservabilityAlertsNotificationChannel", "other", "environment: test") +
			object("ObservabilityAlertsNotificationChannel", "pager", "environment: test, isEnvDefault: true") +
			object("ReleaseBinding", "live", "owner: {componentName: app}, environment: live, componentTypeEnvironmentConfigs: {size: 9}") +
			object("ReleaseBinding", "test", `owner: {componentName: app}, environment: test, componentTypeEnvironmentConfigs: {size: 3},
				workloadOverrides: {container: {env: [{key: C, value: c}, {key: A, value: z}]}}`),
	})
	expectAt(t, objects, "Probe", "/spec", `{gateways: {external: out, internal: own}, plane: in, channel: pager, size: 3, uid: u-1,
		envs: [{name: A, value: z}, {name: B, value: ""}, {name: C, value: c}],
		workload: {container: {image: app, args: ["", x]}, endpoints: {web: {type: HTTP, port: 80, targetPort: 80, visibility: [project, internal]}}}}`)
}

func TestTraitsRunInOrderAndSeeWhatCameBefore(t *testing.T) {
	objects := mustRender(t, app{
		probe: `log: []`, resources: resource("old", "Note", ""),
		typ: `traits: [{name: log, instanceName: first, parameters: {line: "${1 + 1}"}}],
			postRenderValidations: [{rule: "${size(resource.spec.log) == 3}", message: m, target: {version: v1, kind: Probe}}]`,
		siblings: object("Trait", "log", `parameters: {openAPIV3Schema: {type: object, properties: {line: {type: integer}}}},
			patches: [{target: {kind: Probe}, operations: [{op: add, path: /spec/log/-, value: "${parameters.line / 4.0}"}]}]`),
	}.withTrait(`creates: [{template: {apiVersion: v1, kind: Note, metadata: {name: "${trait.instanceName}"}}}],
		patches: [{forEach: '${["a", "b"]}', var: x, target: {kind: Probe}, operations: [{op: add, path: /spec/log/-, value: "${x}"}]},
			{target: {kind: Note}, operations: [{op: add, path: /seen, value: true}]},
			{target: {group: other, kind: Note}, operations: [{op: replace, path: /absent, value: "${absent}"}]}],
		removes: [{target: {kind: Note, where: '${resource.metadata.name == "old"}'}}]`))
	if got := identities(objects); got != "Note/one Probe/probe NetworkPolicy/openchoreo-app" {
		t.Error(got)
	}
	expectAt(t, objects, "Probe", "/spec/log", `[0.5, a, b]`)
	expectAt(t, objects, "Note", "/seen", `true`)
}

func TestRolloutHash(t *testing.T) {
	text := strings.NewReplacer("workloadType: proxy", "workloadType: statefulset", "proxy/", "statefulset/").Replace(app{
		resources: resource("statefulset", "StatefulSet", "spec: {template: {}}") + ", " +
			resource("c", "Note", `v: [1, "${1}", 2000000, null, true, '${"a,b".split(",")}', {k: ""}]`),
	}.String())
	component, faults := render(t, text, true)
	if len(faults) > 0 {
		t.Fatal(faults)
	}
	hash := fnv.New32a()
	_, _ = hash.Write([]byte("([]map[string]interface {})[map[apiVersion:(string)v1 kind:(string)Note v:([]interface {})[(float64)1 " +
		"(int64)1 (float64)2e+06 (interface {})<nil> (bool)true ([]string)[a b] (map[string]interface {})map[k:(string)]]]]"))
	want := strings.Map(func(digit rune) rune { return rune("456789bcdf"[digit-'0']) }, fmt.Sprint(hash.Sum32()))
	expectAt(t, component.Objects, "StatefulSet", "/spec/template/metadata/annotations", `{openchoreo.dev/dp-resource-hash: "`+want+`"}`)
}

func TestNetworkPolicies(t *testing.T) {
	a := app{workload: `endpoints: {a: {type: UDP, port: 53, visibility: [namespace]}, b: {type: gRPC, port: 100, targetPort: 1, visibility: [internal, external]}}`}
	objects := mustRender(t, a)
	expectAt(t, objects, "NetworkPolicy", "/spec/ingress", `[
		{from: [{podSelector: {}}], ports: [{protocol: UDP, port: 53}, {protocol: TCP, port: 100}]},
		{from: [{namespaceSelector: {matchLabels: {openchoreo.dev/namespace: default, openchoreo.dev/environment: test}}}], ports: [{protocol: UDP, port: 53}]},
		{from: [{namespaceSelector: {}, podSelector: {matchExpressions: [{key: openchoreo.dev/system-component, operator: Exists}]}}],
			ports: [{protocol: TCP, port: 100}, {protocol: TCP, port: 100}]}]`)
	a.siblings = object("DataPlane", "default, annotations: {openchoreo.dev/networkpolicyprovider: cilium}", "")
	expectAt(t, mustRender(t, a), "CiliumNetworkPolicy", "/spec/ingress/0", `{fromEndpoints: [{}], toPorts: [
		{ports: [{protocol: TCP, port: "100"}], rules: {http: [{}]}}, {ports: [{protocol: UDP, port: "53"}]}]}`)
}

// server is a Component with a Service, which depends on "app" in turn.
func server(name, project, endpoints string) string {
	return object("ComponentType", "server", `workloadType: proxy, resources: [`+resource("decoy", "Service", "spec: {ports: [{port: 1}]}")+`,
			{id: s, template: {apiVersion: v1, kind: Service, metadata: {name: "${metadata.componentName}", namespace: "${metadata.namespace}"},
				spec: {ports: "${workload.toServicePorts()}"}}}]`) +
		object("Component", name, "owner: {projectName: "+project+"}, componentType: {name: proxy/server}") +
		object("Workload", name, "owner: {componentName: "+name+"}, container: {image: x}, endpoints: {"+endpoints+"}, "+
			"dependencies: {endpoints: [{component: app, name: web}]}")
}

func TestDependenciesAmongComponents(t *testing.T) {
	component, faults := render(t, app{
		probe: `env: '${dependencies.toContainerEnvs().map(e, e.name + "=" + e.?value.orValue("-").replace(metadata.namespace, "NS"))}'`,
		workload: `dependencies: {resources: [{ref: cache}], endpoints: [
			{component: api, name: web, envBindings: {basePath: PATH, port: PORT, host: HOST, address: URL}},
			{component: api, name: feed, envBindings: {address: FEED, basePath: NONE}}, {component: api, name: rpc, envBindings: {address: RPC}},
			{component: api, name: typo, envBindings: {address: A}}, {component: api, project: other, name: web, envBindings: {address: B}},
			{component: idle, name: web, envBindings: {address: C}}, {component: absent, name: web, envBindings: {address: D}}]}`,
		siblings: server("api", "shop", "web: {type: HTTP, port: 80, basePath: v1}, feed: {type: Websocket, port: 81}, rpc: {type: gRPC, port: 82}") +
			server("idle", "shop", "web: {type: HTTP, port: 80}") +
			object("ReleaseBinding", "idle", "owner: {componentName: idle}, environment: test, state: Undeploy"),
	}.String(), true)
	const host = "api.NS.svc.cluster.local"
	expectAt(t, component.Objects, "Probe", "/spec/env",
		`["URL=http://`+host+`:80/v1", HOST=`+host+`, PORT=80, PATH=v1, "FEED=ws://`+host+`:81", NONE=-, "RPC=`+host+`:82"]`)
	expectFault(t, faults, true, `"api.typo" is unresolved`, `"feed", "rpc", "web"`)
	expectFault(t, faults, true, `"other.api.web" is unresolved`, `belongs to the project "shop"`)
	expectFault(t, faults, true, `"idle.web" is unresolved`, "Undeploy")
	expectFault(t, faults, true, `"absent.web" is unresolved`, "not found")
	expectFault(t, faults, true, `"cache" is unresolved`, "managed Resource")
}

func TestLegacyShape(t *testing.T) {
	objects := mustRender(t, app{
		probe: `p: "${parameters}", e: "${envOverrides}", image: '${workload.containers["main"].image}', host: "${dataplane.publicVirtualHost}",
			envs: "${configurations.main.configs.envs}", selectors: "${size(metadata.podSelectors)}"`,
		typ:       `schema: {parameters: {port: "integer | default=80"}, envOverrides: {size: "string | default=s"}}`,
		component: `parameters: {stray: 1}`,
		container: `containers: {main: {image: old, env: [{key: EMPTY, value: ""}]}}`,
		workload:  `endpoints: {web: {type: REST, port: 80}}`,
		siblings: object("DataPlane", "p", "gateway: {publicVirtualHost: old.example.org}") + object("Environment", "test", "dataPlaneRef: p") +
			object("ReleaseBinding", "b", "owner: {componentName: app}, environment: test, componentTypeEnvOverrides: {size: l}"),
	})
	if len(objects) != 1 {
		t.Error(identities(objects))
	}
	expectAt(t, objects, "Probe", "/spec", `{p: {port: 80}, e: {size: l}, image: old, host: old.example.org, envs: [], selectors: 3}`)
	expectAt(t, objects, "Probe", "/metadata/labels", `{openchoreo.dev/project: shop, openchoreo.dev/component: app, openchoreo.dev/environment: test}`)
}

// The stand-ins end up in selectors, which Kubernetes never lets change.
func TestStandInsAreFixed(t *testing.T) {
	component, faults := render(t, app{probe: `uid: "${metadata.componentUID}", host: "${gateway.ingress.external.https.host}"`}.String(), true)
	expectAt(t, component.Objects, "Probe", "/spec", `{uid: 4d6f7a10-9547-8f25-9a17-624899359cc7, host: openchoreo.invalid}`)
	expectFault(t, faults, true, "Gateway is a stand-in", "Probe/probe")
}

func TestSourceAndLibrary(t *testing.T) {
	dir := t.TempDir()
	documents := strings.SplitAfter(app{probe: `from: source`}.String(), "}}\n")
	writeFile(t, dir, "app/deep/component.YML", "\ufeff"+documents[1]+"---\n{apiVersion: v1, kind: Component}\n---\n")
	writeFile(t, dir, "app/workload.yaml", "{apiVersion: v1, kind: List, items: ["+strings.TrimPrefix(documents[2], "---")+"]}")
	writeFile(t, dir, "app/chart.yaml", "{{ not: [yaml")
	writeFile(t, dir, "app/broken.yaml", object("Trait", "unused", "patches: 1"))
	library := writeFile(t, dir, "types.yaml", app{probe: `from: library`}.String())
	renderFrom := func(libraries ...string) (openchoreo.Component, error) {
		component, faults := new(openchoreo.Format).RenderComponent(t.Context(), openchoreo.ComponentRequest{
			Files: openchoreo.Files{Source: dir + "/app", Library: libraries}, Name: "app", Environment: "test",
		})
		return component, faults.Err()
	}
	component, _ := renderFrom(library, library)
	expectAt(t, component.Objects, "Probe", "/spec/from", "library")
	if _, err := renderFrom(library, writeFile(t, dir, "rival.yaml", documents[0])); err == nil || !strings.Contains(err.Error(), "defined twice") {
		t.Errorf("got %v", err)
	}
	writeFile(t, dir, "app/type.yaml", documents[0])
	component, _ = renderFrom(library)
	expectAt(t, component.Objects, "Probe", "/spec/from", "source")
}
