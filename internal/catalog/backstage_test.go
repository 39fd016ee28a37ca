package catalog_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/patchbay/terraform-provider-patchbay/internal/catalog"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/judge"
)

// everywhere puts each name in every place that takes a user's text.
func everywhere(names []string) (feature.Graph, catalog.Options) {
	graph, statuses := feature.Graph{Name: "s" + names[0]}, object{}
	for i, name := range names {
		made, previous := named(name, name, "in"), names[max(0, i-1)]
		made.ID, made.Version, made.Description, made.Tags = name, name, name, []string{name}
		made.Ingresses[0].Definition = &feature.Definition{Type: name, Text: "---\n" + name}
		made.Settings.Owner, made.Settings.Plane = name, &feature.Plane{Name: name, Type: "data", Namespace: previous}
		made.Settings.Info = object{
			name: name, "title": name, "labels": object{name: name}, "annotations": object{name: name, "a.b/" + name: name},
			"links": []any{name, object{"url": "example.com/" + name, "title": name, "icon": name}},
		}
		statuses[name] = object{"fqdn": name, "url": "http://" + name, "hostname": name + ".example.com"}
		graph.Features = append(graph.Features, made)
		graph.Routes = append(graph.Routes, route(previous, name, name), route(name, "not "+name, name))
	}
	return graph, catalog.Options{Owner: names[0], Lifecycle: names[0], Statuses: statuses}
}

func placeholders() (feature.Graph, catalog.Options) {
	trigger := func() object { return object{"$text": "./notes.md"} }
	return described(object{
			"$text": "./notes.md", "title": trigger(), "description": trigger(), "type": trigger(), "lifecycle": trigger(),
			"tags": []any{trigger()}, "labels": trigger(), "annotations": object{"$json": "x", "note": trigger()},
			"homepage": trigger(), "other": trigger(),
			"links": []any{trigger(), object{"url": "example.com", "title": trigger(), "icon": trigger()}},
		}), catalog.Options{Statuses: object{"web": object{
			"url": trigger(), "endpoint": object{"url": "example.com", "title": trigger()},
		}}}
}

func addresses() (feature.Graph, catalog.Options) {
	parts := rapid.SliceOfN(rapid.SampledFrom([]string{
		"http://", "tcp://", "jdbc:", "mailto:", "//", "a", "é", "xn--", "0x", "1", "999", "1.2.3.4", "::1", "[", "]", ".", ":",
		"@", "/", "?", "#", "%", "%2f", "%20", " ", "_", "-", `\`, "<", "^", "|", "\u200d", "א", "①",
	}), 1, 6)
	urls := []any{"%9991", "é.xn--"}
	for seed := range 3000 {
		urls = append(urls, strings.Join(parts.Example(seed), ""))
	}
	return described(nil), catalog.Options{Statuses: object{"web": object{"urls": urls}}}
}

func TestBackstageAcceptsAnyText(t *testing.T) {
	texts := map[string]string{
		"shop":       write(t, shop(), catalog.Options{}),
		"namespaced": write(t, shop(), catalog.Options{Namespace: "prod"}),
		"empty":      write(t, feature.Graph{Name: "日本語"}, catalog.Options{}),
	}
	add := func(name string) func(feature.Graph, catalog.Options) {
		return func(graph feature.Graph, options catalog.Options) { texts[name] = write(t, graph, options) }
	}
	add("hard names")(everywhere(judge.HardNames()))
	add("placeholders")(placeholders())
	add("addresses")(addresses())
	for seed := range 20 {
		add(fmt.Sprint("seed ", seed))(everywhere(rapid.SliceOfNDistinct(rapid.StringN(1, 12, -1), 1, 5, rapid.ID).Example(seed)))
	}
	judge.Backstage.Accepts(t, texts)
}

func TestEveryFeatureAndIngressKeepsAnEntityOfItsOwn(t *testing.T) {
	names := rapid.SliceOfNDistinct(rapid.StringMatching(`[aA.é -]{1,3}`), 1, 8, rapid.ID)
	rapid.Check(t, func(t *rapid.T) {
		graph, want := feature.Graph{Name: "s"}, 1
		for _, name := range names.Draw(t, "features") {
			graph.Features = append(graph.Features, named(name, names.Draw(t, "ingresses")...))
			want += 1 + len(graph.Features[len(graph.Features)-1].Ingresses)
		}
		refs := map[string]bool{}
		for ref := range entities(t, write(t, graph, catalog.Options{})) {
			refs[strings.ToLower(ref)] = true
		}
		if len(refs) != want {
			t.Fatalf("want %d entities, got %q", want, slices.Sorted(maps.Keys(refs)))
		}
	})
}

// Renaming an entity breaks the links to it in Backstage, so these hold for every later release.
func TestChangedNamesAreStable(t *testing.T) {
	graph := feature.Graph{Name: "s", Features: []*feature.Feature{
		named("Café (EU)", "http"), named("Web"), named("web"), named("Search"), named("日本語"),
	}}
	got := slices.Sorted(maps.Keys(entities(t, write(t, graph, catalog.Options{}))))
	want := []string{
		"API:cafe-eu.http-fbee4c1d", "Component:Search", "Component:cafe-eu-ebd459e4", "Component:e2a7a718",
		"Component:web", "Component:web-393c988a", "System:s",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %#v", got)
	}
}
