package catalog

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

func (b *builder) build() {
	b.add(b.system(), "").title = b.graph.Name
	for _, name := range document.SortedKeys(b.features) {
		b.addFeature(b.features[name])
	}
	for _, route := range b.graph.Routes {
		b.addRoute(route)
	}
}

// add returns the entity of this identity, which it makes if need be.
func (b *builder) add(id identity, specType string) *entity {
	if b.entities[id] == nil {
		b.entities[id] = &entity{
			identity: id, system: b.system(), specType: specType, lifecycle: b.lifecycle(), owner: b.Owner,
			labels: map[string]any{}, annotations: map[string]any{},
		}
	}
	return b.entities[id]
}

func (b *builder) system() identity { return identity{kind: system, name: b.graph.Name} }

// identityOf makes a Resource of an external endpoint, since it is nothing that the architecture deploys.
func identityOf(listed *feature.Feature) identity {
	if listed.Format == feature.BuiltinFormat {
		return identity{kind: resource, name: listed.Name()}
	}
	return identity{kind: component, name: listed.Name()}
}

func (b *builder) addFeature(listed *feature.Feature) {
	added := b.add(identityOf(listed), "service")
	if added.kind == resource {
		added.specType = "external-endpoint"
	}
	added.title, added.description = listed.Name(), cmp.Or(listed.Description, listed.Title)
	// A manifest often names its vendor, so what the user says counts for more.
	added.owner = cmp.Or(listed.Settings.Owner, b.Owner, listed.Owner)
	added.annotate("feature", listed.Name())
	added.annotate("feature-id", listed.ID)
	added.annotate("format", listed.Format)
	added.annotate("version", listed.Version)
	added.annotate("project", listed.Project)

	described := describer{entity: added}
	described.addTags(slices.Concat(listed.Categories, listed.Tags))
	described.addInfo(mark.Strip(mark.Redact(listed.Settings.Info)))
	b.faults = append(b.faults, described.warnings.On("features").Within("This concerns the feature %q.", listed.Name())...)

	status, _ := mark.Get(b.Statuses, listed.Name())
	links, faults := StatusLinks(status)
	added.links = append(added.links, links...)
	b.faults = append(b.faults, faults.On("statuses").Within("This concerns the feature %q.", listed.Name())...)

	if plane := listed.Settings.Plane; plane != nil {
		added.dependsOn = append(added.dependsOn, b.addPlane(plane))
	}
	if added.kind == component {
		for _, ingress := range listed.Ingresses {
			added.provides = append(added.provides, b.addAPI(added, ingress))
		}
	}
}

func (b *builder) addPlane(plane *feature.Plane) identity {
	added := b.add(identity{resource, plane.Name, plane.Type + "-plane", plane.Namespace}, plane.Type+"-plane")
	added.title = fmt.Sprintf("%s (%s plane)", plane.Name, plane.Type)
	added.annotate("plane", plane.Name)
	added.annotate("plane-namespace", plane.Namespace)
	return added.identity
}

func (b *builder) addAPI(provider *entity, ingress feature.Ingress) identity {
	added := b.add(identity{kind: api, name: provider.name, part: ingress.ID},
		strings.ToLower(cmp.Or(ingress.Scheme, ingress.Protocol, "unspecified")))
	added.title, added.description = provider.name+": "+ingress.ID, ingress.Description
	added.owner, added.lifecycle = provider.owner, provider.lifecycle
	added.annotate("feature", provider.name)
	added.annotate("ingress", ingress.ID)
	// Backstage refuses an API without a definition.
	added.definition = fmt.Sprintf("The ingress %s of %s has no definition file.", ingress.ID, provider.name)
	if file := ingress.Definition; file != nil && strings.TrimSpace(file.Text) != "" {
		added.specType, added.definition = cmp.Or(file.Type, added.specType), file.Text
	}
	return added.identity
}

func (b *builder) addRoute(route feature.Route) {
	served := b.entities[identity{kind: api, name: route.To.Name, part: route.To.Endpoint}]
	if route.From == nil {
		if served != nil {
			served.tags = append(served.tags, "external")
		}
		return
	}
	from := b.features[route.From.Name]
	if from == nil {
		return // A relation is declared by its client, so it belongs in the catalog that lists the client.
	}
	client := b.entities[identityOf(from)]
	if served != nil {
		client.consumes = append(client.consumes, served.identity)
	}
	switch to := b.features[route.To.Name]; to {
	case nil:
		client.dependsOn = append(client.dependsOn, b.addUnlisted(route.To.Name))
	case from: // It uses its own API, but does not depend on itself.
	default:
		client.dependsOn = append(client.dependsOn, identityOf(to))
	}
}

// addUnlisted makes a stand-in for a server that the catalog does not list. A reference to its Component might not
// resolve, and a second Component would clash with that of the catalog which does list it.
func (b *builder) addUnlisted(name string) identity {
	added := b.add(identity{resource, name, "outside", b.graph.Name}, "external-feature")
	added.title, added.description = name, "A feature outside "+b.graph.Name+"."
	added.annotate("feature", name)
	return added.identity
}
