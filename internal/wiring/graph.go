package wiring

import (
	"cmp"
	"slices"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
)

// node is a listed feature with the routes that touch it, in the order in which they apply.
type node struct {
	*feature.Feature
	incoming, outgoing []*link

	rendering feature.Rendering
	output    feature.Output
	faults    fault.List
}

// link is a route. Its from or to is nil when that end is not listed.
type link struct {
	feature.Route
	name     string
	from, to *node
	// received is what the client gets. It starts as the route's own returns.
	received any
}

// connectAll returns the graph's nodes by name.
func connectAll(graph feature.Graph) ([]*node, error) {
	nodes, byName, faults := listFeatures(graph.Features)
	seen := make(map[string]bool, len(graph.Routes))
	for _, route := range graph.Routes {
		l := &link{Route: route, name: route.Name(), to: byName[route.To.Name], received: route.Returns}
		if route.From != nil {
			l.from = byName[route.From.Name]
		}
		if err := l.check(seen[l.name]); err != nil {
			faults = append(faults, fault.From(err).On("routes")...)
			continue
		}
		seen[l.name] = true
		if l.to != nil {
			l.to.incoming = append(l.to.incoming, l)
		}
		if l.from != nil {
			l.from.outgoing = append(l.from.outgoing, l)
		}
	}
	for _, n := range nodes {
		n.sortLinks()
		faults = append(faults, n.checkEgresses().On("routes")...)
	}
	return nodes, faults.Err()
}

func listFeatures(features []*feature.Feature) ([]*node, map[string]*node, fault.List) {
	var faults fault.List
	nodes := make([]*node, 0, len(features))
	byName, byFolder := make(map[string]*node, len(features)), make(map[string]*node, len(features))
	for _, f := range features {
		// Some file systems take names that differ only in case for one folder.
		folder := strings.ToLower(f.Name())
		if other := byFolder[folder]; other != nil {
			faults.Add(fault.New("Duplicate feature name", "%q (%s) and %q (%s) would share a folder. List each feature once, "+
				"under a name of its own.", other.Name(), other.Settings.Source, f.Name(), f.Settings.Source).On("features"))
			continue
		}
		n := &node{Feature: f}
		nodes, byName[f.Name()], byFolder[folder] = append(nodes, n), n, n
	}
	slices.SortFunc(nodes, func(a, b *node) int { return strings.Compare(a.Name(), b.Name()) })
	return nodes, byName, faults
}

func (l *link) check(repeated bool) error {
	switch {
	case repeated:
		return fault.New("Duplicate route", "The route %s is listed twice. Keep one.", l.name)
	case l.from == nil && l.to == nil:
		return fault.New("Route is outside the architecture", "Neither end of the route %s is among the features. "+
			"List one of them, or take the route out.", l.name)
	case l.from != nil && (l.from.Digest != l.From.Digest || egressIndex(l) < 0):
		return l.otherFeature(l.from)
	case l.to != nil && (l.to.Digest != l.To.Digest || ingressIndex(l) < 0):
		return l.otherFeature(l.to)
	}
	return nil
}

func (l *link) otherFeature(listed *node) error {
	return fault.New("Route belongs to another feature", "The route %s was made for a feature named %q that is not the "+
		"listed one (%s): its source or its endpoints differ. Give the two different names.", l.name, listed.Name(), listed.Settings.Source)
}

func egressIndex(l *link) int {
	return slices.IndexFunc(l.from.Egresses, func(e feature.Egress) bool { return e.ID == l.From.Endpoint })
}

func ingressIndex(l *link) int {
	return slices.IndexFunc(l.to.Ingresses, func(i feature.Ingress) bool { return i.ID == l.To.Endpoint })
}

// sortLinks follows the order of the feature's endpoints and then names, so the order of the lists never matters.
func (n *node) sortLinks() {
	by := func(index func(*link) int) func(a, b *link) int {
		return func(a, b *link) int { return cmp.Or(index(a)-index(b), strings.Compare(a.name, b.name)) }
	}
	slices.SortFunc(n.incoming, by(ingressIndex))
	slices.SortFunc(n.outgoing, by(egressIndex))
}

func (n *node) checkEgresses() fault.List {
	var faults fault.List
	for _, egress := range n.Egresses {
		routes := keep(n.outgoing, func(l *link) bool { return l.From.Endpoint == egress.ID })
		switch {
		case len(routes) == 0 && egress.Mandatory:
			faults.Add(fault.New("Mandatory egress has no route", "Egress %q (%s) of %q is mandatory. Add a route from it, "+
				"or name it in the feature's disabled_endpoints.", egress.ID, egress.Position, n.Name()))
		case len(routes) > 1 && !egress.Multi:
			faults.Add(fault.New("Egress takes one route", "Egress %q (%s) of %q is not multi, but it has %d routes: %s.",
				egress.ID, egress.Position, n.Name(), len(routes), fault.Choices(distinct(routes, linkName))))
		}
	}
	return faults
}

func linkName(l *link) string { return l.name }
