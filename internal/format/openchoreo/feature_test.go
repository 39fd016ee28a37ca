package openchoreo_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/builtin"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo"
	"github.com/patchbay/terraform-provider-patchbay/internal/wiring"
)

func tryLoad(t *testing.T, text string, settings feature.Settings) (*feature.Feature, error) {
	t.Helper()
	if settings.Source == "" {
		settings.Source = writeFile(t, t.TempDir(), "app.yaml", text)
	}
	if settings.Name == "" {
		settings.Name = "app"
	}
	return feature.NewLoader(builtin.Format{}, new(openchoreo.Format)).Load(t.Context(), settings)
}

func load(t *testing.T, text string, settings feature.Settings) *feature.Feature {
	t.Helper()
	loaded, err := tryLoad(t, text, settings)
	if err != nil {
		t.Fatal(err)
	}
	return loaded
}

func build(t *testing.T, only *feature.Feature, routes ...feature.Route) (feature.Output, error) {
	t.Helper()
	return wiring.Build(t.Context(), feature.Graph{Name: "a", Features: []*feature.Feature{only}, Routes: routes})
}

func objectsOf(t *testing.T, only *feature.Feature, routes ...feature.Route) (objects []any, output feature.Output) {
	t.Helper()
	output, err := build(t, only, routes...)
	if err != nil {
		t.Fatal(err)
	}
	for _, file := range output.Files {
		objects = append(objects, yamlValue(t, file.Content))
	}
	return objects, output
}

func connect(t *testing.T, request wiring.Request) feature.Route {
	t.Helper()
	route, faults := wiring.Connect(t.Context(), request)
	if len(faults) > 0 {
		t.Fatal(faults)
	}
	return route
}

func client(dependencies string) app {
	return app{probe: `env: '${dependencies.toContainerEnvs().map(e, e.name + "=" + e.value)}'`, workload: "dependencies: {" + dependencies + "}"}
}

func TestDescribe(t *testing.T) {
	a := client(`resources: [{ref: cache}], endpoints: [{component: api, name: web}, {component: api, name: web, project: shop},
		{component: api, name: web, project: far}]`)
	a.typ, a.component = countSchema, "parameters: {count: 2}"
	a.siblings = server("api", "shop", "web: {type: HTTP, port: 80, visibility: [external], schema: {content: x}}, dns: {type: UDP, port: 53}")
	dir := t.TempDir()
	writeFile(t, dir, "deep/app.yaml", a.String())
	var format openchoreo.Format
	if !format.Recognizes(dir) || format.Recognizes(writeFile(t, t.TempDir(), "types.yaml", object("ComponentType", "a", ""))) {
		t.Error("only what holds a Component is recognized")
	}
	outlines, err := format.Describe(dir)
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, outline := range outlines {
		got = append(got, fmt.Sprint(outline.Select, " of ", outline.Project, outline.Inputs))
		for _, in := range outline.Ingresses {
			got = append(got, fmt.Sprintf("%s %s/%s external=%t defined=%t", in.ID, in.Scheme, in.Protocol, in.External, in.Definition != nil))
		}
		for _, out := range outline.Egresses {
			got = append(got, out.ID+">"+out.Wants+"/"+out.WantsIngress)
		}
	}
	want := []string{
		"app of shop[{count  integer  2 false false}]", "api.web>api/web", "far.api.web>api/web", "cache>cache/",
		"api of shop[]", "dns /UDP external=false defined=false", "web http/TCP external=true defined=true", "app.web>app/web",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestDescribeLeavesOutABrokenComponent(t *testing.T) {
	file := writeFile(t, t.TempDir(), "app.yaml", object("Component", "bad", "componentType: 5")+app{}.String())
	outlines, err := new(openchoreo.Format).Describe(file)
	if len(outlines) != 1 || outlines[0].ID != "app" {
		t.Errorf("got %v", outlines)
	}
	expectFault(t, fault.From(err), false, "app.yaml:2", `"bad"`)
}

func TestFeatureHasTheObjectsOfTheDataSource(t *testing.T) {
	objects, output := objectsOf(t, load(t, "", feature.Settings{Source: "testdata"}))
	component, _ := new(openchoreo.Format).RenderComponent(t.Context(), openchoreo.ComponentRequest{
		Files: openchoreo.Files{Source: "testdata"}, Name: "quotes", Environment: "development",
	})
	if !document.Equal(objects, component.Objects) || output.Files[4].Path != "app/manifests/service-quotes.yaml" {
		t.Errorf("got %v", output.Files)
	}
}

func TestSettings(t *testing.T) {
	a := app{
		probe: `count: "${parameters.count}", tier: "${environmentConfigs.tier}", text: "x${parameters.text}", where: "${metadata.namespace}",
			store: "${dataplane.secretStore}", endpoints: "${workload.endpoints.map(e, e)}", stage: "${metadata.environmentName}"`,
		resources: with(resource("a", "Alert", ""), "targetPlane: observabilityplane"),
		typ:       countSchema + `, environmentConfigs: {openAPIV3Schema: {properties: {tier: {type: string}}}}`,
		component: `parameters: {count: 1}`, workload: `endpoints: {web: {type: HTTP, port: 80}, debug: {type: TCP, port: 81}}`,
		siblings: object("Environment", "only", ""),
	}
	objects, output := objectsOf(t, load(t, a.String(), feature.Settings{
		Inputs: yamlValue(t, `{count: "7", tier: gold, text: "${1}"}`), Namespace: "own", DisabledEndpoints: []string{"debug"},
		Patches: yamlValue(t, `{probe-probe.yaml: [{op: add, path: /spec/patched, value: true}]}`),
		Plane:   &feature.Plane{Type: "data", Object: yamlValue(t, `{kind: DataPlane, spec: {secretStoreRef: {name: vault}}}`).(map[string]any)},
	}))
	expectAt(t, objects, "Probe", "/spec", `{count: 7, tier: gold, text: "x${1}", where: own, store: vault, endpoints: [web], stage: only, patched: true}`)
	if last := output.Files[2]; last.Path != "app/observability/alert-a.yaml" || last.Manifest || !output.Files[0].Manifest {
		t.Errorf("got %v", output.Files)
	}
}

func TestLoadErrors(t *testing.T) {
	counted := app{typ: countSchema + `, validations: [{rule: "${parameters.count < 9}", message: too many}]`, component: "parameters: {count: 1}"}.String()
	for _, c := range []struct {
		text      string
		settings  feature.Settings
		fragments []string
	}{
		{counted, feature.Settings{Inputs: yamlValue(t, `{cuont: 1}`)}, []string{`"count"`, "on inputs.cuont"}},
		{counted, feature.Settings{Inputs: yamlValue(t, `{count: 0}`)}, []string{"minimum", "on inputs.count"}},
		{counted, feature.Settings{Inputs: yamlValue(t, `{count: 9}`)}, []string{"too many"}},
		{counted, feature.Settings{Plane: &feature.Plane{Type: "workflow"}}, []string{"on plane"}},
		{counted, feature.Settings{Library: []string{"absent"}}, []string{"on library"}},
		{counted, feature.Settings{Patches: yamlValue(t, `{typo.yaml: []}`)}, []string{"networkpolicy-openchoreo-app.yaml", "on patches"}},
		{counted + server("api", "shop", ""), feature.Settings{Name: "other"}, []string{`"api", "app"`, "on select"}},
		{counted + object("Environment", "a", "") + object("Environment", "b", ""), feature.Settings{}, []string{`"a", "b"`, "on environment"}},
		{app{resources: resource("a", "A", "") + ", " + strings.Replace(resource("a", "A", ""), "id: a", "id: b", 1)}.String(), feature.Settings{},
			[]string{`resource "a"`, `resource "b"`, "manifests/a-a.yaml"}},
		{app{resources: resource("a/../../b", "A", "")}.String(), feature.Settings{}, []string{"cannot hold a slash"}},
	} {
		_, err := tryLoad(t, c.text, c.settings)
		expectFault(t, fault.From(err), false, c.fragments...)
	}
}

func TestRoutesBecomeVariables(t *testing.T) {
	from := load(t, client(`resources: [{ref: cache, envBindings: {token: TOKEN}}], endpoints: [
		{component: api, name: web, envBindings: {address: API}}, {component: db, name: sql, envBindings: {address: DB, port: PORT}},
		{component: spare, name: web, envBindings: {address: SPARE}}]`).String(), feature.Settings{})
	api := load(t, server("api", "shop", "web: {type: HTTP, port: 80, basePath: /v1}, rpc: {type: gRPC, port: 81}"), feature.Settings{Name: "api", Namespace: "ns"})
	outside := load(t, "", feature.Settings{Name: "x", Source: feature.ExternalEndpoint, Inputs: yamlValue(t, `{address: "::1", port: 5432}`)})

	toAPI := connect(t, wiring.Request{From: from, To: api})
	const host = "api.ns.svc.cluster.local"
	want := `{address: ` + host + `, port: 80, protocol: TCP, scheme: http, basePath: /v1, url: "http://` + host + `:80/v1"}`
	if !document.Equal(toAPI.Returns, yamlValue(t, want)) {
		t.Errorf("returns %v", toAPI.Returns)
	}
	objects, output := objectsOf(t, from, toAPI, connect(t, wiring.Request{From: from, To: outside, Egress: "db.sql"}),
		connect(t, wiring.Request{From: from, To: outside, Egress: "cache", Mapping: map[string]any{"token": "returns.port + 1"}}))
	expectAt(t, objects, "Probe", "/spec/env", `["API=http://`+host+`:80/v1", "DB=[::1]:5432", PORT=5432, TOKEN=5433]`)
	expectFault(t, output.Warnings, true, `"spare.web" is unresolved`, "SPARE")

	_, err := build(t, from, connect(t, wiring.Request{From: from, To: outside, Egress: "cache"}))
	expectFault(t, fault.From(err), false, `TOKEN needs the variable "token"`, `"address", "port"`)
}

func TestReturnsFollowTheFinishedService(t *testing.T) {
	text := app{resources: resource("s", "Service", `spec: {ports: "${workload.toServicePorts()}"}`), workload: webEndpoint}.String()
	patched := load(t, text, feature.Settings{Patches: yamlValue(t, `{service-s.yaml: [{op: replace, path: /spec/ports/0/port, value: 81}]}`)})
	route, err := wiring.Offer(t.Context(), patched, "", nil)
	if err != nil || !strings.Contains(document.EncodeJSON(route.Returns), `"port":81`) {
		t.Errorf("got %v, %v", route.Returns, err)
	}
	_, err = wiring.Offer(t.Context(), load(t, app{workload: webEndpoint}.String(), feature.Settings{}), "", nil)
	expectFault(t, fault.From(err), false, "no Service")
}

func TestRouteToAnUndeployedComponentWarns(t *testing.T) {
	binding := object("ReleaseBinding", "api", "owner: {componentName: api}, environment: development, state: Undeploy")
	_, faults := wiring.Connect(t.Context(), wiring.Request{
		From: load(t, client(`endpoints: [{component: api, name: web}]`).String(), feature.Settings{}),
		To:   load(t, server("api", "shop", "web: {type: HTTP, port: 80}")+binding, feature.Settings{Name: "api"}),
	})
	expectFault(t, faults, true, "Undeploy", `"api.web"`)
}

func TestVisibility(t *testing.T) {
	from := load(t, client(`endpoints: [{component: api, project: far, name: web, visibility: namespace}]`).String(), feature.Settings{})
	to := func(visibility, environment string) *feature.Feature {
		return load(t, server("api", "far", "web: {type: HTTP, port: 80, visibility: ["+visibility+"]}"), feature.Settings{Name: "api", Environment: environment})
	}
	connect(t, wiring.Request{From: from, To: to("namespace", "")})
	connect(t, wiring.Request{To: to("external", "")})
	for _, c := range []struct {
		request  wiring.Request
		warning  bool
		fragment string
	}{
		{wiring.Request{From: from, To: to("", "")}, false, `Add "namespace" to its visibility`},
		{wiring.Request{From: from, To: to("namespace", "live")}, false, "environment live"},
		{wiring.Request{From: from, To: to("internal", "")}, true, "admits only gateways"},
		{wiring.Request{To: to("namespace", "")}, false, "Ingress is internal"},
	} {
		_, faults := wiring.Connect(t.Context(), c.request)
		expectFault(t, faults, c.warning, c.fragment)
	}
}
