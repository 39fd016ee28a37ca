package catalog_test

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"
	"sigs.k8s.io/yaml"

	"github.com/patchbay/terraform-provider-patchbay/internal/catalog"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

type object = map[string]any

func named(name string, ingresses ...string) *feature.Feature {
	made := &feature.Feature{Settings: feature.Settings{Name: name}}
	for _, id := range ingresses {
		made.Ingresses = append(made.Ingresses, feature.Ingress{Endpoint: feature.Endpoint{ID: id}})
	}
	return made
}

func route(from, to, ingress string) feature.Route {
	made := feature.Route{To: feature.End{Name: to, Endpoint: ingress}}
	if from != "" {
		made.From = &feature.End{Name: from, Endpoint: "out"}
	}
	return made
}

func shop() feature.Graph {
	web, orders, payments := named("web", "http"), named("orders", "rest"), named("payments", "endpoint")
	web.ID, web.Version, web.Format, web.Description = "storefront", "1.10", "pratexo", "The shop's pages."
	web.Categories, web.Tags, web.Ingresses[0].Scheme = []string{"E-Commerce"}, []string{"C++", "e commerce"}, "HTTP"
	orders.Settings.Owner, orders.Settings.Plane = "user:ada", &feature.Plane{Name: "edge", Type: "data"}
	orders.Ingresses[0].Definition = &feature.Definition{Type: "openapi", Text: "openapi: 3.0.0\npaths: {$ref: paths.yaml}\n"}
	payments.Format = feature.BuiltinFormat
	return feature.Graph{Name: "shop", Features: []*feature.Feature{web, orders, payments}, Routes: []feature.Route{
		route("", "web", "http"), route("web", "orders", "rest"), route("orders", "orders", "rest"),
		route("orders", "payments", "endpoint"), route("orders", "db", "sql"), route("cron", "orders", "rest"),
	}}
}

func write(t rapid.TB, graph feature.Graph, options catalog.Options) string {
	t.Helper()
	text, faults := catalog.YAML(graph, options)
	if err := faults.Err(); err != nil {
		t.Fatal(err)
	}
	return text
}

// entities reads a catalog into its entities by "Kind:name".
func entities(t rapid.TB, text string) map[string]object {
	t.Helper()
	found := map[string]object{}
	for _, part := range strings.Split("\n"+text, "\n---\n")[1:] {
		var entity object
		if err := yaml.Unmarshal([]byte(part), &entity); err != nil {
			t.Fatal(err)
		}
		found[field(entity, "kind").(string)+":"+field(entity, "metadata", "name").(string)] = entity
	}
	return found
}

func field(entity object, keys ...string) any {
	value, _ := mark.Get(entity, keys...)
	return value
}

func expectFault(t *testing.T, faults fault.List, argument, fragment string) {
	t.Helper()
	if !slices.ContainsFunc(faults, func(f fault.Fault) bool {
		return slices.Equal(f.Argument, []string{argument}) && strings.Contains(f.Error(), fragment)
	}) {
		t.Errorf("no fault on %s holds %q:\n%v", argument, fragment, faults)
	}
}

func TestEveryKindOfEntityAndRelation(t *testing.T) {
	want, err := os.ReadFile("testdata/shop.yaml")
	if err != nil {
		t.Fatal(err)
	}
	options := catalog.Options{Owner: "retail", Statuses: object{"web": object{"domain": "shop.example.com"}}}
	if diff := cmp.Diff(string(want), write(t, shop(), options)); diff != "" {
		t.Error(diff)
	}
}

func TestOrderOfTheGraphDoesNotMatter(t *testing.T) {
	graph := shop()
	graph.Features = append(graph.Features, named("Web", "http"), named("WEB", "http"), named("web ", "http"))
	want := write(t, graph, catalog.Options{})
	rapid.Check(t, func(t *rapid.T) {
		shuffled := feature.Graph{
			Name:     graph.Name,
			Features: rapid.Permutation(graph.Features).Draw(t, "features"),
			Routes:   rapid.Permutation(graph.Routes).Draw(t, "routes"),
		}
		if diff := cmp.Diff(want, write(t, shuffled, catalog.Options{})); diff != "" {
			t.Fatal(diff)
		}
	})
}

func TestAChangeReachesOnlyTheEntitiesThatItTouches(t *testing.T) {
	for name, test := range map[string]struct {
		change func(*feature.Graph)
		want   []string
	}{
		"version": {func(g *feature.Graph) { g.Features[0].Version = "2" }, []string{"Component:web"}},
		"owner":   {func(g *feature.Graph) { g.Features[0].Settings.Owner = "x" }, []string{"API:web.http", "Component:web"}},
		"route":   {func(g *feature.Graph) { g.Routes = slices.Delete(g.Routes, 1, 2) }, []string{"Component:web"}},
		"files":   {func(g *feature.Graph) { g.Features[0].Digest = "other" }, nil},
		"similar names": {func(g *feature.Graph) {
			g.Features = append(g.Features, named("wéb", "http"), named("Web", "http"), named("web "))
		}, nil},
	} {
		t.Run(name, func(t *testing.T) {
			graph := shop()
			before := entities(t, write(t, graph, catalog.Options{}))
			test.change(&graph)
			after := entities(t, write(t, graph, catalog.Options{}))
			var changed []string
			for ref, entity := range before {
				if !cmp.Equal(entity, after[ref]) {
					changed = append(changed, ref)
				}
			}
			if slices.Sort(changed); !slices.Equal(changed, test.want) {
				t.Errorf("changed %q, want %q", changed, test.want)
			}
		})
	}
}

func TestOwners(t *testing.T) {
	for _, test := range []struct{ own, catalog, manifest, namespace, want string }{
		{"a", "b", "c", "", "a"},
		{"", "b", "c", "", "b"},
		{"", "", "Café Corp.", "", "cafe-corp"},
		{"", "", "", "", "unknown"},
		{"group:ops/Site Crew", "", "", "prod", "group:ops/site-crew"},
		{"user:ada", "", "", "prod", "user:default/ada"},
		{"", "crew", "", "prod", "default/crew"},
	} {
		owned := named("web")
		owned.Settings.Owner, owned.Owner = test.own, test.manifest
		text := write(t, feature.Graph{Name: "s", Features: []*feature.Feature{owned}},
			catalog.Options{Owner: test.catalog, Namespace: test.namespace})
		if got := field(entities(t, text)["Component:web"], "spec", "owner"); got != test.want {
			t.Errorf("%+v: got %q", test, got)
		}
	}
}

func TestAllFaultsAreReportedAtOnce(t *testing.T) {
	graph := feature.Graph{
		Name: " ", Features: []*feature.Feature{named("web"), named("web")}, Routes: []feature.Route{route("a", "b", "in")},
	}
	text, faults := catalog.YAML(graph, catalog.Options{Namespace: "Prod", Statuses: object{"wbe": object{}}})
	if text != "" {
		t.Errorf("got text beside errors:\n%s", text)
	}
	expectFault(t, faults, "name", "Name is empty")
	expectFault(t, faults, "features", `"web" is listed twice`)
	expectFault(t, faults, "routes", "a/out -> b/in")
	expectFault(t, faults, "namespace", `"Prod"`)
	expectFault(t, faults, "statuses", `"wbe", but the features are: "web"`)

	_, faults = catalog.YAML(shop(), catalog.Options{Statuses: []any{}})
	expectFault(t, faults, "statuses", "it is a list")
	text, faults = catalog.YAML(shop(), catalog.Options{Statuses: object{"web": "Ready"}})
	expectFault(t, faults, "statuses", `the feature "web"`)
	if text != "" {
		t.Errorf("got text beside errors:\n%s", text)
	}
}
