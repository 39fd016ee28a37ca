package wiring_test

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/builtin"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/pratexo"
	. "github.com/patchbay/terraform-provider-patchbay/internal/format/pratexo/pratexotest"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
	"github.com/patchbay/terraform-provider-patchbay/internal/wiring"
)

type object = map[string]any

func loadWith(t *testing.T, files Feature, settings feature.Settings) *feature.Feature {
	t.Helper()
	if settings.Source = feature.ExternalEndpoint; files != nil {
		settings.Source = files.Write(t, t.TempDir())
	}
	loaded, err := feature.NewLoader(builtin.Format{}, pratexo.New(nil)).Load(t.Context(), settings)
	if err != nil {
		t.Fatal(err)
	}
	return loaded
}

func load(t *testing.T, name string, files Feature) *feature.Feature {
	t.Helper()
	return loadWith(t, files, feature.Settings{Name: name})
}

func connect(t *testing.T, request wiring.Request) feature.Route {
	t.Helper()
	route, faults := wiring.Connect(t.Context(), request)
	if len(faults) > 0 {
		t.Fatal(faults)
	}
	return route
}

func expectFault(t *testing.T, faults fault.List, argument string, fragments ...string) {
	t.Helper()
	if !slices.ContainsFunc(faults, func(f fault.Fault) bool {
		return f.Argument[0] == argument && !slices.ContainsFunc(fragments, func(s string) bool { return !strings.Contains(f.Error(), s) })
	}) {
		t.Errorf("no fault on %s holds %q: %#v", argument, fragments, faults)
	}
}

func serverWith(t *testing.T, ingresses string) *feature.Feature {
	t.Helper()
	return load(t, "db", Server().With(Manifest, "id: server\ningresses: "+ingresses, "container/routing/other.json", Server()[Ingress]))
}

func clientWith(t *testing.T, egresses string) *feature.Feature {
	t.Helper()
	return load(t, "app", Client().With(Manifest, "id: client\nconnections: "+egresses, "container/routing/other.json", Client()[Egress]))
}

func TestEndpointsAreChosen(t *testing.T) {
	for _, c := range []struct{ egresses, ingresses, want string }{
		{"[{id: out}]", "[{id: in}, {id: other, default: True}]", "app/out -> db/other"},
		{"[{id: out}]", "[{id: in}, {id: other, default: True, isExternal: True}]", "app/out -> db/in"},
		{"[{id: out, scheme: GRPC}]", "[{id: in, scheme: http, default: True}, {id: other, scheme: grpc}]", "app/out -> db/other"},
		{"[{id: out, featureReference: queue}, {id: other, featureReference: server}]", "[{id: in}]", "app/other -> db/in"},
		{"[{id: out}, {id: other, default: True}]", "[{id: in}]", "app/other -> db/in"},
		{"", "[{id: in, default: True}, {id: other, isExternal: True}]", "external -> db/other"},
	} {
		request := wiring.Request{To: serverWith(t, c.ingresses)}
		if c.egresses != "" {
			request.From = clientWith(t, c.egresses)
		}
		if got := connect(t, request).Name(); got != c.want {
			t.Errorf("%s to %s gives %s", c.egresses, c.ingresses, got)
		}
	}
}

func TestMisfitsAreExplained(t *testing.T) {
	client, server := load(t, "app", Client()), load(t, "db", Server())
	needy := load(t, "db", Server().With(Ingress, `{"externalVariables": ["host"]}`))
	for _, c := range []struct {
		request  wiring.Request
		argument string
		want     []string
	}{
		{wiring.Request{From: client, To: load(t, "q", Server().With(Manifest, "id: queue\ningresses: [{id: in}]"))}, "to", []string{`manifest.yaml:3) needs "server", but "q" is "queue"`}},
		{wiring.Request{From: client, To: serverWith(t, "[{id: in, isExternal: True}, {id: other}]"), Ingress: "in"}, "ingress", []string{"is external", `are: "other"`}},
		{wiring.Request{To: server}, "to", []string{"is internal"}},
		{wiring.Request{From: clientWith(t, "[{id: out, scheme: a}]"), To: serverWith(t, "[{id: in, scheme: b}]")}, "to", []string{`scheme "a"`, `"b"`}},
		{wiring.Request{From: clientWith(t, "[{id: out, protocol: TCP}]"), To: serverWith(t, "[{id: in, protocol: UDP}]")}, "to", []string{"Protocols differ"}},
		{wiring.Request{From: client, To: serverWith(t, "[{id: in}, {id: other}]")}, "ingress", []string{"ambiguous", `"in", "other"`}},
		{wiring.Request{From: clientWith(t, "[{id: out}, {id: other}]"), To: server}, "egress", []string{`"other", "out"`}},
		{wiring.Request{From: client, To: server, Egress: "x"}, "egress", []string{`choices are: "out"`}},
		{wiring.Request{From: server, To: server}, "from", []string{"declares no egress"}},
		{wiring.Request{From: client, To: loadWith(t, Server(), feature.Settings{DisabledEndpoints: []string{"in"}}), Ingress: "in"}, "ingress", []string{"is disabled"}},
		{wiring.Request{From: client, To: needy}, "variables", []string{`needs the variable "host"`}},
		{wiring.Request{From: client, To: loadWith(t, nil, feature.Settings{Inputs: object{"host": "h"}})}, "to", []string{`variable "port"`, `returns: "host"`}},
		{wiring.Request{From: client, To: server, Mapping: object{"a": "returns.none"}}, "mapping", []string{"none", `"address"`}},
		{wiring.Request{From: client, To: server, Mapping: object{"a": "1"}, Variables: object{"a": "1"}}, "mapping", []string{"Keep one"}},
		{wiring.Request{To: serverWith(t, "[{id: in, isExternal: True}]"), Egress: "out"}, "egress", []string{"without from"}},
	} {
		_, faults := wiring.Connect(t.Context(), c.request)
		expectFault(t, faults, c.argument, c.want...)
	}
}

func TestProvidesAndMappingLetAnythingStandIn(t *testing.T) {
	client := load(t, "app", Client())
	standIn := loadWith(t, Server().With(Manifest, "id: fork\ningresses: [{id: in, scheme: db}]"), feature.Settings{Provides: []string{"server"}})
	if scheme, _ := mark.Get(connect(t, wiring.Request{From: client, To: standIn}).Returns, "scheme"); scheme != "db" {
		t.Errorf("the scheme is %v", scheme)
	}
	outside := loadWith(t, nil, feature.Settings{Name: "cloud", Inputs: object{"service": "db.example.com", "port": "5432"}})
	route := connect(t, wiring.Request{
		From: client, To: outside, Mapping: object{"url": "variables.prefix + returns.address", "port": "returns.port + 1"},
		Variables: object{"prefix": "${db}://", "unused": json.Number("1")},
	})
	files, _ := build(t, []*feature.Feature{client, outside}, route)
	if got := files["app/compose.yaml"]; !strings.HasSuffix(got, "PORT: 5433 # dials\n      URL: $${db}://db.example.com\n") {
		t.Error(got)
	}
}
