// Package diagram draws an architecture as a Mermaid flowchart.
//
// The text depends only on names, ids, versions, planes and routes. It is therefore known whenever they are, holds
// no secret, and does not change with the order in which features and routes are listed.
package diagram

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
)

const (
	indent = "  "
	// clients is the node where external routes start. No feature's node has this id: see nodeID.
	clients = "clients"
)

// Mermaid returns the flowchart of a graph. An arrow points from the feature that dials to the one that serves.
func Mermaid(graph feature.Graph) string {
	lines := slices.Concat(outsideNodes(graph), featureNodes(graph.Features), arrows(graph.Routes))
	var text strings.Builder
	text.WriteString("flowchart LR\n")
	for _, line := range lines {
		text.WriteString(indent + line + "\n")
	}
	return text.String()
}

// outsideNodes draws the ends of routes that are not among the features.
func outsideNodes(graph feature.Graph) []string {
	unlisted := map[string]bool{}
	var lines []string
	for _, route := range graph.Routes {
		unlisted[route.To.Name] = true
		if route.From != nil {
			unlisted[route.From.Name] = true
		} else {
			lines = []string{clients + `(["External clients"])`}
		}
	}
	for _, listed := range graph.Features {
		delete(unlisted, listed.Name())
	}
	for _, name := range slices.Sorted(maps.Keys(unlisted)) {
		lines = append(lines, fmt.Sprintf("%s[%s]:::outside", nodeID("f", name), label(name, "outside this architecture")))
	}
	if len(unlisted) > 0 {
		lines = append(lines, "classDef outside stroke-dasharray: 5 5")
	}
	return lines
}

func featureNodes(features []*feature.Feature) []string {
	byName := func(a, b *feature.Feature) int { return strings.Compare(a.Name(), b.Name()) }
	var lines []string
	planes := map[string][]*feature.Feature{}
	for _, member := range slices.SortedFunc(slices.Values(features), byName) {
		if plane := member.Settings.Plane; plane != nil {
			// Planes of different types or namespaces may share a name.
			id := nodeID("p", plane.Type+"-"+planeName(plane))
			planes[id] = append(planes[id], member)
		} else {
			lines = append(lines, featureNode(member))
		}
	}
	for _, id := range slices.Sorted(maps.Keys(planes)) {
		plane := planes[id][0].Settings.Plane
		lines = append(lines, fmt.Sprintf("subgraph %s[%s]", id, label(planeName(plane)+" ("+plane.Type+" plane)")))
		for _, member := range planes[id] {
			lines = append(lines, indent+featureNode(member))
		}
		lines = append(lines, "end")
	}
	return lines
}

func planeName(plane *feature.Plane) string {
	if plane.Namespace == "" {
		return plane.Name
	}
	return plane.Namespace + "/" + plane.Name
}

func featureNode(drawn *feature.Feature) string {
	id := nodeID("f", drawn.Name())
	if drawn.Format == feature.BuiltinFormat {
		return id + "{{" + label(drawn.Name(), "external endpoint") + "}}"
	}
	kind := drawn.ID
	if kind == drawn.Name() {
		kind = ""
	}
	return id + "[" + label(drawn.Name(), strings.TrimSpace(kind+" "+drawn.Version)) + "]"
}

func arrows(routes []feature.Route) []string {
	lines := make([]string, len(routes))
	for i, route := range routes {
		to := nodeID("f", route.To.Name)
		if route.From == nil {
			lines[i] = fmt.Sprintf("%s -.->|%s| %s", clients, label(route.To.Endpoint), to)
			continue
		}
		ends := label(route.From.Endpoint, "→ "+route.To.Endpoint)
		if route.From.Endpoint == route.To.Endpoint {
			ends = label(route.To.Endpoint)
		}
		lines[i] = fmt.Sprintf("%s -->|%s| %s", nodeID("f", route.From.Name), ends, to)
	}
	slices.Sort(lines)
	return lines
}
