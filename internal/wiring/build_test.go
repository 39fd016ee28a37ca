package wiring_test

import (
	"context"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	. "github.com/patchbay/terraform-provider-patchbay/internal/format/pratexo/pratexotest"
	"github.com/patchbay/terraform-provider-patchbay/internal/wiring"
)

func build(t *testing.T, features []*feature.Feature, routes ...feature.Route) (map[string]string, fault.List) {
	t.Helper()
	output, err := wiring.Build(t.Context(), feature.Graph{Features: features, Routes: routes})
	files := map[string]string{}
	for _, file := range output.Files {
		files[file.Path] = file.Content
	}
	return files, append(fault.From(err), output.Warnings...)
}

// relay returns the port that it dials, or its own while it dials none.
func relay(t *testing.T, name string, port int) *feature.Feature {
	t.Helper()
	files := Server().With(Manifest, "id: server\ningresses: [{id: in}]\nconnections: [{id: out}]",
		Egress, `{"files": `+Rule("compose.yaml", Copy("port", Env("PORT")))+"}")
	return loadWith(t, files, feature.Settings{Name: name, Inputs: object{"port": json.Number(fmt.Sprint(port))}})
}

func TestClientsGetWhatFinishedFilesSayInAnyOrder(t *testing.T) {
	var features []*feature.Feature
	var routes []feature.Route
	for i, name := range []string{"c", "a", "e", "b", "d"} {
		if features = append(features, relay(t, name, 1000+i)); i > 0 {
			routes = append(routes, connect(t, wiring.Request{From: features[i], To: features[i-1]}))
		}
	}
	want, warnings := build(t, features, routes...)
	expectFault(t, warnings, "routes", "d/out -> b/in returns 1003", "but 1000 once")
	if !strings.Contains(want["d/compose.yaml"], "PORT: 1000 #") || len(warnings) != 3 {
		t.Errorf("%s\n%v", want["d/compose.yaml"], warnings)
	}
	for seed := range uint64(20) {
		r := rand.New(rand.NewPCG(seed, 0))
		r.Shuffle(len(features), func(i, j int) { features[i], features[j] = features[j], features[i] })
		r.Shuffle(len(routes), func(i, j int) { routes[i], routes[j] = routes[j], routes[i] })
		if got, _ := build(t, features, routes...); !cmp.Equal(want, got) {
			t.Fatal(cmp.Diff(want, got))
		}
	}
}

func TestLoops(t *testing.T) {
	a, b := relay(t, "a", 1), relay(t, "b", 2)
	for mapping, want := range map[string]string{"7": "PORT: 7 #", "returns.port": "", "returns.port + 1": ""} {
		files, faults := build(t, []*feature.Feature{a, b},
			connect(t, wiring.Request{From: a, To: b, Mapping: object{"port": mapping}}), connect(t, wiring.Request{From: b, To: a}))
		if want == "" {
			expectFault(t, faults, "features", "does not settle", "a/out -> b/in", "b/out -> a/in")
		} else if !strings.Contains(files["b/compose.yaml"], want) {
			t.Errorf("%s: %v\n%s", mapping, faults, files["b/compose.yaml"])
		}
	}
}

func TestIngressIsPatchedOnceAndOnlyWhenUsed(t *testing.T) {
	server := load(t, "db", Server().With(Ingress, `{"externalVariables": ["tag"], "files": `+Rule("compose.yaml", Copy("tag", "/x-tags/-"))+
		`, "returns": {"port": `+Return(Env("PORT"))+`, "url": `+Return("/x-tags")+"}}"))
	one, two := load(t, "one", Client()), load(t, "two", Client())
	features := []*feature.Feature{server, one, two}
	files, warnings := build(t, features,
		connect(t, wiring.Request{From: one, To: server, Variables: object{"tag": "first"}}),
		connect(t, wiring.Request{From: two, To: server, Variables: object{"tag": "second"}}))
	expectFault(t, warnings, "features", "patched once", `"first"`, `"second"`)
	if unused, _ := build(t, features); !strings.HasSuffix(files["db/compose.yaml"], "x-tags:\n  - second\n") || strings.Contains(unused["db/compose.yaml"], "x-tags") {
		t.Error(files["db/compose.yaml"], unused["db/compose.yaml"])
	}
}

func TestRouteWithOneEndOutsidePatchesTheOther(t *testing.T) {
	client := load(t, "app", Client())
	files, faults := build(t, []*feature.Feature{client}, connect(t, wiring.Request{From: client, To: relay(t, "far", 9)}))
	if len(files) != 1 || !strings.Contains(files["app/compose.yaml"], "PORT: 9 #") || len(faults) > 0 {
		t.Error(files, faults)
	}
}

func TestWholeGraphIsChecked(t *testing.T) {
	client, a, b := load(t, "app", Client()), relay(t, "a", 1), relay(t, "b", 2)
	toA, toB := connect(t, wiring.Request{From: client, To: a}), connect(t, wiring.Request{From: client, To: b})
	_, faults := build(t, []*feature.Feature{client, a, b, relay(t, "A", 3)}, toA, toA, toB)
	expectFault(t, faults, "features", "Duplicate feature name")
	expectFault(t, faults, "routes", "listed twice")
	expectFault(t, faults, "routes", "not multi", "app/out -> a/in", "app/out -> b/in")
	_, faults = build(t, []*feature.Feature{b}, toA)
	expectFault(t, faults, "routes", "Neither end")
	_, faults = build(t, []*feature.Feature{load(t, "a", Server())}, toA)
	expectFault(t, faults, "routes", "not the listed one")

	mandatory := Client().With(Manifest, "id: client\nconnections: [{id: out, mandatory: True}]")
	_, faults = build(t, []*feature.Feature{load(t, "app", mandatory)})
	expectFault(t, faults, "routes", "is mandatory", "manifest.yaml:2")
	if _, faults = build(t, []*feature.Feature{loadWith(t, mandatory, feature.Settings{Name: "app", DisabledEndpoints: []string{"out"}})}); len(faults) > 0 {
		t.Error(faults)
	}
}

func TestRoutesThatOverwriteEachOtherWarn(t *testing.T) {
	for _, c := range []struct {
		path           string
		port, warnings int
	}{{Env("PORT"), 2, 1}, {Env("PORT"), 1, 0}, {"/x-ports/-", 2, 0}} {
		client := load(t, "app", Client().With(Manifest, "id: client\nconnections: [{id: out, multi: True}]",
			Egress, `{"files": `+Rule("compose.yaml", Copy("port", c.path))+"}"))
		_, warnings := build(t, []*feature.Feature{client},
			connect(t, wiring.Request{From: client, To: relay(t, "b", c.port)}), connect(t, wiring.Request{From: client, To: relay(t, "a", 1)}))
		if len(warnings) != c.warnings {
			t.Errorf("%+v: %v", c, warnings)
		} else if c.warnings > 0 {
			expectFault(t, warnings, "features", c.path, "app/out -> a/in", "writes 1", "app/out -> b/in writes 2")
		}
	}
}

func TestOutputLimit(t *testing.T) {
	large := load(t, "large", Server().With("container/large.txt", strings.Repeat("x", 1<<20)))
	var features []*feature.Feature
	for i := range wiring.MaxOutputBytes >> 20 {
		named := *large
		named.Settings.Name = fmt.Sprint("f", i)
		features = append(features, &named)
	}
	_, faults := build(t, features)
	expectFault(t, faults, "features", "64 MiB")
	if _, faults := build(t, features[1:]); len(faults) > 0 {
		t.Error(faults)
	}
}

func TestCancelledBuildGivesNoFiles(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if output, err := wiring.Build(ctx, feature.Graph{Features: []*feature.Feature{relay(t, "a", 1)}}); err == nil || len(output.Files) > 0 {
		t.Error(output, err)
	}
}

func TestFilesMustFitInOneFolder(t *testing.T) {
	faults := wiring.CheckFiles([]feature.File{{Path: "a"}, {Path: "a/b"}, {Path: "c/d"}, {Path: "c/d"}, {Path: "c/../../e"}, {Path: "f/g", Content: "e\u0301"}})
	for _, want := range []string{`"a" is a file, and also the folder`, `render to "c/d"`, "inside the output", "NFC"} {
		expectFault(t, faults, "features", want)
	}
}
