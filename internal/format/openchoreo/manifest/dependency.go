package manifest

import (
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// Dependency is an endpoint of another Component, or a managed Resource, that a Workload needs.
type Dependency struct {
	// Target is the name of the Component or of the Resource.
	Target     string
	IsResource bool
	// Project is empty for the consumer's own.
	Project, Endpoint, Visibility string
	Bindings                      []EnvBinding
	Position                      fault.Position
}

// EnvBinding puts one output of a dependency, such as "host", into an environment variable.
type EnvBinding struct {
	Output, Variable string
}

// ID names the dependency within its Workload: [project.]component.endpoint, or the Resource.
func (d Dependency) ID() string {
	switch {
	case d.IsResource:
		return d.Target
	case d.Project != "":
		return d.Project + "." + d.Target + "." + d.Endpoint
	}
	return d.Target + "." + d.Endpoint
}

func (r *reader) dependencies() []Dependency {
	section := r.section(r.spec, "dependencies")
	r.WarnOfOthers(section, "endpoints", "resources")
	var dependencies []Dependency
	for _, node := range r.Maps(section, "endpoints") {
		r.WarnOfOthers(node, "project", "component", "name", "visibility", "envBindings")
		bindings := r.section(node, "envBindings")
		outputs := []string{"address", "host", "port", "basePath"}
		r.WarnOfOthers(bindings, outputs...)
		dependency := Dependency{
			Target: r.Required(node, "component"), Project: r.String(node, "project"), Endpoint: r.Required(node, "name"),
			Visibility: r.oneOf(node, "visibility", VisibleInProject, VisibleInNamespace),
			Bindings:   r.envBindings(bindings, outputs), Position: node.Position,
		}
		if dependency.Project == r.object.Text("owner", "projectName") {
			dependency.Project = ""
		}
		dependencies = append(dependencies, dependency)
	}
	for _, node := range r.Maps(section, "resources") {
		r.WarnOfOthers(node, "ref", "envBindings")
		bindings := r.section(node, "envBindings")
		dependencies = append(dependencies, Dependency{
			Target: r.Required(node, "ref"), IsResource: true, Position: node.Position,
			Bindings: r.envBindings(bindings, slices.Sorted(slices.Values(bindings.Keys()))),
		})
	}
	return dependencies
}

func (r *reader) envBindings(node *document.Node, outputs []string) []EnvBinding {
	var bindings []EnvBinding
	for _, output := range outputs {
		if variable := r.String(node, output); variable != "" {
			bindings = append(bindings, EnvBinding{output, variable})
		}
	}
	return bindings
}
