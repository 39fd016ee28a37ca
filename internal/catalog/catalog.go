// Package catalog describes an architecture as Backstage entities.
//
// Backstage replaces an object whose only key is $text, $json or the like by the content of a file or URL. So that
// no value of a user's can ask for that, every one is written as a string, and keys only in forms that have no "$".
package catalog

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
)

// Options are what a catalog needs beyond the graph. All may be left empty.
type Options struct {
	// Owner owns the System, and whatever has no owner of its own.
	Owner     string
	Lifecycle string
	// Namespace is that of Backstage, not of Kubernetes.
	Namespace string
	// Statuses is an object that maps the names of features to status objects.
	Statuses any
}

// YAML writes one document per entity, in an order that does not depend on that of the graph. The faults are
// attached to "name", "features", "routes", "namespace" or "statuses"; if one is an error, there is no text.
func YAML(graph feature.Graph, options Options) (string, fault.List) {
	b := &builder{Options: options, graph: graph, entities: map[identity]*entity{}, features: map[string]*feature.Feature{}}
	b.check()
	b.build()
	if b.faults.Err() != nil {
		return "", b.faults
	}
	identities := slices.SortedFunc(maps.Keys(b.entities), identity.compare)
	names := assignNames(identities)
	documents := make([]string, len(identities))
	for i, id := range identities {
		documents[i] = "---\n" + document.EncodeYAML(b.entities[id].value(names, options.Namespace))
	}
	// A definition file could hold anything, and Terraform takes only UTF-8.
	return strings.ToValidUTF8(strings.Join(documents, ""), "\uFFFD"), b.faults
}

type builder struct {
	Options
	graph    feature.Graph
	features map[string]*feature.Feature
	entities map[identity]*entity
	faults   fault.List
}

func (b *builder) check() {
	if strings.TrimSpace(b.graph.Name) == "" {
		b.faults.Add(fault.New("Name is empty", "The catalog's name becomes that of its System, so it needs one.").On("name"))
	}
	if b.Namespace != "" && !isDNSLabel(b.Namespace) {
		b.faults.Add(fault.New("Invalid namespace", "A Backstage namespace has at most 63 lower-case letters, digits "+
			"and inner hyphens. Found %q.", b.Namespace).On("namespace"))
	}
	for _, listed := range b.graph.Features {
		if b.features[listed.Name()] != nil {
			b.faults.Add(fault.New("Two features have one name", "Each feature becomes an entity of its name, but "+
				"%q is listed twice.", listed.Name()).On("features"))
		}
		b.features[listed.Name()] = listed
	}
	for _, route := range b.graph.Routes {
		if b.features[route.To.Name] == nil && (route.From == nil || b.features[route.From.Name] == nil) {
			b.faults.Add(fault.New("Route touches no listed feature", "Neither end of the route %q is among the "+
				"features, which are: %s.", route.Name(), b.featureNames()).On("routes"))
		}
	}
	b.checkStatuses()
}

func (b *builder) checkStatuses() {
	statuses, isObject := b.Statuses.(map[string]any)
	if b.Statuses != nil && !isObject {
		b.faults.Add(fault.New("Invalid statuses", "This takes an object that maps the names of features to their "+
			"status objects, but it is %s.", document.KindOf(b.Statuses)).On("statuses"))
	}
	for _, name := range document.SortedKeys(statuses) {
		if b.features[name] == nil {
			b.faults.Add(fault.New("No such feature", "There is a status for %q, but the features are: %s.",
				name, b.featureNames()).On("statuses"))
		}
	}
}

func (b *builder) featureNames() string { return fault.Choices(document.SortedKeys(b.features)) }

func (b *builder) lifecycle() string { return cmp.Or(strings.TrimSpace(b.Lifecycle), "production") }
