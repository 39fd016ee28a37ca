package app

import (
	"slices"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// dependencies maps each type to its version.
func (r *reader) dependencies(root *document.Node) map[string]string {
	versions := map[string]string{}
	for _, item := range r.List(root, "dependencies") {
		if !r.Is(item, document.String, `Each dependency, written NAME:VERSION without a space,`) {
			continue
		}
		name, version, _ := strings.Cut(item.Text, ":")
		name, version = strings.TrimSpace(name), strings.TrimSpace(version)
		if earlier, listed := versions[name]; listed && earlier != version {
			r.Faults.Add(fault.New("Dependency is repeated", "A component's type has no version, so an application can "+
				"have only one of %q. Found %q and %q.", name, earlier, version).At(item.Position))
		}
		versions[name] = version
	}
	return versions
}

// secrets maps each id, which is opaque, to the place of the secret in the cluster.
func (r *reader) secrets(root *document.Node) map[string]any {
	secrets := map[string]any{}
	for _, entry := range r.Members(root, "secrets") {
		place := map[string]any{}
		secrets[entry.Key] = place
		node := entry.Node.Get("k8sSecret")
		if node == nil || node.Kind != document.Map {
			r.Faults.Add(fault.New("Unsupported secret", "The secret %q needs a map k8sSecret with secretName and key; no "+
				"other source of secrets is supported. Found the fields: %s.", entry.Key, fault.Choices(entry.Node.Keys())).
				At(entry.Position))
			continue
		}
		r.WarnOfOthers(node, "secretName", "key")
		place["secretName"] = r.Required(node, "secretName")
		if key := r.String(node, "key"); key != "" {
			place["key"] = key
		}
	}
	return secrets
}

func (r *reader) connections(root *document.Node, components []Component) []Connection {
	var connections []Connection
	for _, entry := range r.Members(root, "connections") {
		from, egress := r.endpoint(entry.Key, entry.Position, components)
		targets := entry.Node.Items
		if entry.Node.Kind != document.List {
			targets = []*document.Node{entry.Node}
		}
		for _, target := range targets {
			connection := Connection{From: from, Egress: egress}
			connection.To, connection.Ingress = r.endpoint(target.Text, target.Position, components)
			if connection.To != "" && slices.Contains(connections, connection) {
				r.Faults.Add(fault.New("Connection is repeated", "%s is already connected to %s.", entry.Key, target.Text).
					At(target.Position))
			}
			connections = append(connections, connection)
		}
	}
	return connections
}

// endpoint reads COMPONENT/ENDPOINT.
func (r *reader) endpoint(text string, at fault.Position, components []Component) (component, endpoint string) {
	component, endpoint, _ = strings.Cut(text, "/")
	component, endpoint = strings.TrimSpace(component), strings.TrimSpace(endpoint)
	switch {
	case component == "" || endpoint == "":
		r.Faults.Add(fault.New("Invalid connection", "Each end of a connection is written COMPONENT/ENDPOINT, but found %q.",
			text).At(at))
	case indexOf(components, component) < 0:
		r.Faults.Add(fault.New("No such component", "The connection names %q, but the components are: %s.", component,
			fault.Choices(namesOf(components))).At(at))
	}
	return component, endpoint
}
