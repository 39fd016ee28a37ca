package diagram_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/patchbay/terraform-provider-patchbay/internal/diagram"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/judge"
)

func named(name, id, version string, plane *feature.Plane) *feature.Feature {
	return &feature.Feature{
		Outline:  feature.Outline{ID: id, Version: version},
		Settings: feature.Settings{Name: name, Plane: plane},
	}
}

func route(from, egress, to, ingress string) feature.Route {
	made := feature.Route{To: feature.End{Name: to, Endpoint: ingress}}
	if from != "" {
		made.From = &feature.End{Name: from, Endpoint: egress}
	}
	return made
}

func shop() feature.Graph {
	edge := &feature.Plane{Name: "edge", Type: "data"}
	payments := named("payments", "external-endpoint", "", nil)
	payments.Format = feature.BuiltinFormat
	return feature.Graph{
		Features: []*feature.Feature{
			named("web", "storefront", "2.1.0", edge), named("order-api", "order-api", "", edge), payments,
			named("logs", "loki", "3.0.0", &feature.Plane{Name: "edge", Type: "observability", Namespace: "ops"}),
		},
		Routes: []feature.Route{
			route("web", "orders", "order-api", "http"), route("", "", "web", "http"),
			route("order-api", "psp", "payments", "endpoint"), route("order-api", "sql", "db", "sql"),
			route("cron", "api", "order-api", "http"),
		},
	}
}

func TestEveryKindOfNodeAndArrow(t *testing.T) {
	want := `flowchart LR
  clients(["External clients"])
  f_cron["cron<br>outside this architecture"]:::outside
  f_db["db<br>outside this architecture"]:::outside
  classDef outside stroke-dasharray: 5 5
  f_payments{{"payments<br>external endpoint"}}
  subgraph p_data_edge["edge (data plane)"]
    f_order_api["order-api"]
    f_web["web<br>storefront 2.1.0"]
  end
  subgraph p_observability_opsX2fXedge["ops/edge (observability plane)"]
    f_logs["logs<br>loki 3.0.0"]
  end
  clients -.->|"http"| f_web
  f_cron -->|"api<br>→ http"| f_order_api
  f_order_api -->|"psp<br>→ endpoint"| f_payments
  f_order_api -->|"sql"| f_db
  f_web -->|"orders<br>→ http"| f_order_api
`
	if diff := cmp.Diff(want, diagram.Mermaid(shop())); diff != "" {
		t.Error(diff)
	}
}

func TestOrderOfTheGraphDoesNotMatter(t *testing.T) {
	want := diagram.Mermaid(shop())
	rapid.Check(t, func(t *rapid.T) {
		shuffled := feature.Graph{
			Features: rapid.Permutation(shop().Features).Draw(t, "features"),
			Routes:   rapid.Permutation(shop().Routes).Draw(t, "routes"),
		}
		if diff := cmp.Diff(want, diagram.Mermaid(shuffled)); diff != "" {
			t.Fatal(diff)
		}
	})
}

func TestANewFeatureOnlyAddsItsLine(t *testing.T) {
	graph := shop()
	before := diagram.Mermaid(graph)
	graph.Features = append(graph.Features, named("Order api", "x", "", nil))
	added := `  f_OrderX20Xapi["Order api<br>x"]` + "\n"
	if diff := cmp.Diff(before, strings.Replace(diagram.Mermaid(graph), added, "", 1)); diff != "" {
		t.Error(diff)
	}
}

// chain uses each name for a feature, its plane and its ingress, and says what a reader should see.
func chain(names []string) (feature.Graph, judge.Verdict) {
	var graph feature.Graph
	seen := judge.Verdict{Nodes: []string{"External clients"}}
	for i, name := range names {
		graph.Features = append(graph.Features, named(name, name, "", &feature.Plane{Name: name, Type: "data"}))
		seen.Nodes, seen.Groups = append(seen.Nodes, name), append(seen.Groups, name+" (data plane)")
		if i == 0 {
			graph.Routes, seen.Arrows = append(graph.Routes, route("", "", name, name)), append(seen.Arrows, name)
			continue
		}
		graph.Routes = append(graph.Routes, route(names[i-1], names[i-1], name, name))
		seen.Arrows = append(seen.Arrows, names[i-1]+"\n→ "+name)
	}
	return graph, seen
}

func TestMermaidShowsEveryNameAsItIs(t *testing.T) {
	names := judge.HardNames()
	signs := rapid.StringMatching("[a-c1 !-/:-@[-`{-~é→]{1,8}")
	for seed := range 30 {
		if name := signs.Example(seed); strings.TrimSpace(name) != "" && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	texts := map[string]string{"shop": diagram.Mermaid(shop()), "empty": diagram.Mermaid(feature.Graph{})}
	want := map[string]judge.Verdict{}
	for some := range slices.Chunk(names, 25) {
		graph, seen := chain(some)
		key := fmt.Sprintf("the names from %q", some[0])
		texts[key], want[key] = diagram.Mermaid(graph), seen
	}
	verdicts := judge.Mermaid.Accepts(t, texts)
	for key, seen := range want {
		if diff := cmp.Diff(seen, verdicts[key], cmpopts.SortSlices(strings.Compare), cmpopts.EquateEmpty()); diff != "" {
			t.Errorf("%s:\n%s", key, diff)
		}
	}
}
