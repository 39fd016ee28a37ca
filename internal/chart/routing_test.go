package chart

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/patchbay/terraform-provider-patchbay/internal/chart/charttest"
	"github.com/patchbay/terraform-provider-patchbay/internal/chart/trace"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

func TestFindsTheRoutingConfigMap(t *testing.T) {
	const own, console = "templates/routing.yaml", "charts/console/templates/r.yaml"
	named := func(name string) string { return "kind: ConfigMap\nmetadata: {name: " + name + "}\ndata: {a: found}" }
	found := map[string]any{"a": "found"}
	for name, test := range map[string]struct {
		files charttest.Files
		want  any
	}{
		"none":             {charttest.Files{own: ""}, nil},
		"switched off":     {charttest.Files{own: "{{ if false }}" + named("x-pratexo-routing") + "{{ end }}"}, nil},
		"among others":     {charttest.Files{own: "", "templates/all.yaml": "kind: Pod\n---\n" + named("x-pratexo-routing") + "\n---\nkind: Job"}, found},
		"name in a helper": {charttest.Files{own: named(`{{ include "n" . }}`), "templates/_n.tpl": `{{ define "n" }}x-pratexo-routing{{ end }}`}, found},
		"name in a value":  {charttest.Files{own: named(`{{ .Values.console.name }}`), "charts/console/values.yaml": "name: x-pratexo-routing"}, found},
		"in a sub-chart":   {charttest.Files{own: "", console: routingTemplate("\n  a: {{ .Values.port }}")}, map[string]any{"a": "5601"}},
		"parent first":     {charttest.Files{own: named("x-pratexo-routing"), console: routingTemplate("\n  a: below")}, found},
		"as written":       {charttest.Files{own: routingTemplate("\n  a: 010\n  b: True\n  c:")}, map[string]any{"a": "010", "b": "True", "c": ""}},
		"no data":          {charttest.Files{own: routingTemplate("")}, map[string]any{}},
	} {
		t.Run(name, func(t *testing.T) {
			resolved, release := resolve(t, charttest.Search(t).With(test.files)), releaseWith("console.enabled", true)
			routing, err := resolved.Routing(t.Context(), release)
			if err != nil || !cmp.Equal(routing.Data, test.want) {
				t.Fatalf("got %v, %v; want %v", routing, err, test.want)
			}
			if _, err := resolved.Check(t.Context(), release, routing); err != nil {
				t.Error(err)
			}
		})
	}
}

func TestRoutingRunsNoOtherTemplate(t *testing.T) {
	broken := resolve(t, charttest.Search(t).With(charttest.Files{"templates/a.yaml": `{{ fail "no" }}`, "templates/b.yaml": "{{ if }}"}))
	if routing, err := broken.Routing(t.Context(), releaseWith()); err != nil || routing.Data == nil {
		t.Errorf("got %v, %v", routing, err)
	}
}

func TestRoutingFaults(t *testing.T) {
	given := releaseWith("security.password", secret(password))
	for data, want := range map[string][]string{
		"\n  a: {{ .Values.coordinating.service.port }}": {"feature/routing/routing.yaml:6", "coordinating is not set"},
		"\n  a: {{ if }}": {"feature/routing/routing.yaml:6", "missing value for if"},
		"\n  a: {{ include \"toolbox.password\" 1 }}":       {"feature/chart/charts/toolbox/templates/_toolbox.tpl:18", "can't evaluate field context"},
		"\n  a: [x]\n  b: {y: z}":                           {`"a" holds a list`, `"b" holds a map`},
		" text":                                             {"is a map, but this is"},
		"\n  a: 'x":                                         {"invalid YAML"},
		"\n  a: *{{ .Values.security.password }}":           {"invalid YAML", "not shown"},
		"\n  a: x\n---\n" + routingTemplate("\n  a: y"):     {"several routing ConfigMaps"},
		"\n  {{ .Values.security.password }}: {{ uuidv4 }}": {"A key with a sensitive name"},
	} {
		_, err := routedBy(t, data).Routing(t.Context(), given)
		expectError(t, err, want...)
	}
	search := resolve(t, charttest.Search(t))
	_, err := search.WithRouting("kind: ConfigMap\nmetadata: {name: other}", "routing.yaml").Routing(t.Context(), given)
	expectError(t, err, "routing.yaml", `ends in "-pratexo-routing"`)
	_, err = search.Routing(t.Context(), Release{Name: "Main_DB"})
	expectError(t, err, "cannot be a Helm release", `"Main_DB"`)
}

func TestCheckFailsWhereHelmWould(t *testing.T) {
	given := releaseWith("security.password", secret(password))
	for name, test := range map[string]struct {
		template string
		release  Release
		want     []string
	}{
		"fail in notes": {"", releaseWith("security.enabled", true), []string{"refuses these values", "feature/chart/templates/NOTES.txt:2: security needs certificates"}},
		"required in a sub-chart": {
			"", releaseWith("console.enabled", true, "global.domain", ""), []string{"charts/console/templates/service.yaml:6: the console needs global.domain"},
		},
		"beside a secret":    {"", releaseWith("security.enabled", true, "security.password", secret(password)), []string{"NOTES.txt:2: security needs certificates"}},
		"quoting a secret":   {`{{ fail (.Values.security.password | b64enc) }}`, given, []string{"templates/x.yaml:1", "not shown"}},
		"unknown function":   {`{{ if false }}{{ nosuch }}{{ end }}`, releaseWith(), []string{"templates/x.yaml:1", `"nosuch" not defined`}},
		"so, with a secret":  {`{{ if false }}{{ nosuch }}{{ end }}`, given, []string{"templates/x.yaml:1", `"nosuch" not defined`}},
		"endless include":    {`{{ define "x" }}{{ include "x" . }}{{ end }}{{ include "x" . }}`, releaseWith(), []string{"templates/x.yaml:1", "nested reference"}},
		"endless tpl":        {`{{ tpl .Values.x . }}`, releaseWith("x", "{{ tpl .Values.x . }}"), []string{"templates/x.yaml:1", "nested more than"}},
		"in a helper":        {`{{ include "toolbox.password" 1 }}`, releaseWith(), []string{"_toolbox.tpl:18", "can't evaluate field context"}},
		"nil pointer":        {"\n{{ .Values.a.b }}", releaseWith(), []string{"templates/x.yaml:2", "nil pointer"}},
		"invalid YAML":       {"a: b: {{ .Values.security.password }}", given, []string{"templates/x.yaml", "mapping values are not allowed"}},
		"secret in the YAML": {"a: *{{ .Values.security.password }}", given, []string{"templates/x.yaml", "not shown"}},
		"schema":             {"", releaseOf(t, "{replicas: 0, service: {port: x}}"), []string{"values.schema.json: At /replicas: minimum", "At /service/port: got string"}},
		"schema and secret":  {"", releaseWith("security.password", secret(password+" ")), []string{"sensitive value at /security/password", "pattern"}},
		"sub-chart values":   {"", releaseWith("console", secret(password)), []string{"must be a map", "console"}},
		"values are a list":  {"", releaseOf(t, "[1]"), []string{"must be a map", "[1]"}},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := resolve(t, charttest.Search(t).With(charttest.Files{"templates/x.yaml": test.template})).Check(t.Context(), test.release, nil)
			if expectError(t, err, test.want...); len(err.Error()) > 1000 {
				t.Errorf("the error has %d bytes", len(err.Error()))
			}
		})
	}
}

func TestCheckWaitsForUnknownValues(t *testing.T) {
	release := releaseWith("security.enabled", true, "security.tls.autoGenerated", later)
	if _, err := resolve(t, charttest.Search(t)).Check(t.Context(), release, nil); err != nil {
		t.Error(err)
	}
}

func TestCheckConfirmsTheReturns(t *testing.T) {
	meddling := resolve(t, charttest.Search(t).With(charttest.Files{
		"templates/zz.yaml": `{{ $_ := set .Values.security "username" (.Values.security.password | default "root") }}`,
	}))
	for want, release := range map[string]Release{
		`is "admin" when the routing template is rendered alone, but "root"`: releaseWith(),
		"has another value": releaseWith("security.password", secret(password)),
	} {
		routing, err := meddling.Routing(t.Context(), release)
		if err != nil {
			t.Fatal(err)
		}
		_, err = meddling.Check(t.Context(), release, routing)
		expectError(t, err, "feature/chart/templates/routing.yaml", `"username"`, want)
	}
}

func TestSchemaReferencesAreNotFetched(t *testing.T) {
	server := charttest.NewServer(t)
	schema := fmt.Sprintf(`{"properties": {"service": {"$ref": %q}, "replicas": {"type": "integer"}}}`, server.URL+"/s.json#/definitions/io.k8s.Service/properties/spec")
	resolved := resolve(t, charttest.Search(t).With(charttest.Files{"values.schema.json": schema}))
	warnings, err := resolved.Check(t.Context(), releaseWith(), nil)
	if expectError(t, warnings, "not followed", server.URL); err != nil || server.Requests.Load() != 0 {
		t.Errorf("got %v after %d requests", err, server.Requests.Load())
	}
	_, err = resolved.Check(t.Context(), releaseWith("replicas", "x"), nil)
	expectError(t, err, "At /replicas")
}

func TestCapabilities(t *testing.T) {
	template := routingTemplate("\n  a: {{ .Capabilities.KubeVersion }} {{ .Capabilities.APIVersions.Has \"x.io/v1\" }} {{ .Capabilities.APIVersions.Has \"apps/v1\" }}")
	for want, options := range map[string]Options{
		"v" + DefaultKubeVersion + " false true": {},
		"v1.29.3 true true":                      {KubeVersion: "v1.29.3-gke.1", APIVersions: []string{"x.io/v1"}},
	} {
		routing, err := resolveWith(t, options, charttest.Search(t)).WithRouting(template, "r").Routing(t.Context(), releaseWith())
		if err != nil || !cmp.Equal(routing.Data, map[string]any{"a": want}) {
			t.Errorf("got %v, %v; want %q", routing, err, want)
		}
	}
	_, err := resolveWith(t, Options{KubeVersion: "1.20"}, charttest.Search(t)).Routing(t.Context(), releaseWith())
	expectError(t, err, "feature/manifest.yaml:7", ">=1.28.0-0", "v1.20", "helm.kube_version")
}

func TestCancelledCheckReturns(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := resolve(t, charttest.Search(t)).check(ctx, releaseWith(), nil)
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestManyReleasesShareOneChart(t *testing.T) {
	search := resolve(t, charttest.Search(t))
	var running sync.WaitGroup
	for i := range 16 {
		release := releaseOf(t, fmt.Sprintf("{service: {port: %d}, console: {enabled: %t}, security: {tls: {autoGenerated: true}}}", i, i%2 == 0))
		running.Go(func() {
			routing, err := search.Routing(t.Context(), release)
			if err == nil {
				_, err = search.Check(t.Context(), release, routing)
			}
			if err != nil {
				t.Error(err)
			} else if port, _ := mark.Get(routing.Data, "servicePort"); port != fmt.Sprint(i) {
				t.Errorf("release %d has the port %v", i, port)
			}
		})
	}
	running.Wait()
}

func FuzzSecretTextStaysMarked(f *testing.F) {
	head := "kind: ConfigMap\nmetadata:\n  name: a-pratexo-routing\ndata:\n"
	for _, around := range [][2]string{{"  a: ", "\n  b: x"}, {"  a: &x '", "'\n  b: *x"}, {"  {a: x,\n  b: ", "}"}, {"  a: |\n    ", "\n---\n"}, {"  ? ", "\n  : x"}} {
		f.Add(head+around[0], around[1])
	}
	f.Fuzz(func(t *testing.T, before, after string) {
		readable := func(text string) string {
			routings := readOutput(trace.Text{{Text: before}, {Text: text, Taint: trace.Secret | trace.Exposed}, {Text: after}}, fault.Position{}).routings
			if len(routings) == 0 {
				return ""
			}
			return fmt.Sprint(mark.Redact(routings[0].Data))
		}
		if one, other := readable("QQQQ"), readable("ZZZZ"); one != "" && other != "" && one != other {
			t.Errorf("readable: %s or %s", one, other)
		}
	})
}
