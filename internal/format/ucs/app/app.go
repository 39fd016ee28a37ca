// Package app reads a UCS application, and the params files that go with it.
package app

import (
	"maps"
	"path/filepath"
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
	"github.com/patchbay/terraform-provider-patchbay/internal/source"
)

// ExternalEndpoint is the type of a component that only stands for an address.
const ExternalEndpoint = "ucf.svc.external-endpoint"

// Application picks microservices, sets them up and connects them.
type Application struct {
	Name, Version string
	Components    []Component
	Connections   []Connection
	Warnings      fault.List
}

// Component is one use of a microservice.
type Component struct {
	Name, Type string
	// Version is the one that the dependencies give for the type, if any.
	Version    string
	Parameters map[string]any
	// Secrets maps the microservice's names to objects with secretName and key.
	Secrets map[string]any
	// Files maps the microservice's names to paths, which start where that of the application does.
	Files    map[string]string
	Position fault.Position
}

// Connection joins an egress to an ingress.
type Connection struct {
	From, Egress, To, Ingress string
}

type reader struct {
	document.Fields
}

// Recognizes reports whether a file is meant to be an application rather than a Kubernetes object.
func Recognizes(file *document.File) bool {
	return slices.ContainsFunc(file.Documents, func(root *document.Node) bool {
		return root.Get("kind") == nil && (root.Get("components") != nil || root.Get("specVersion") != nil)
	})
}

// Read reads an application. Each params file is laid over the application and the files before it.
func Read(file *document.File, paramsFiles []string) (*Application, error) {
	r := &reader{}
	root := r.root(file)
	if root == nil && r.Faults.Err() != nil {
		return nil, r.Faults
	}
	if root.Get("components") == nil {
		return nil, fault.New("Not an application", "An application lists its components. Found the fields: %s.",
			fault.Choices(root.Keys())).At(file.Documents[0].Position)
	}
	r.WarnOfOthers(root, "specVersion", "name", "description", "version", "doc", "dependencies", "secrets", "components",
		"connections", "label", "app-version")
	application := &Application{Name: r.String(root, "name"), Version: r.String(root, "version")}
	application.Components = r.components(root, filepath.Dir(file.Name))
	application.Connections = r.connections(root, application.Components)
	for _, location := range paramsFiles {
		params := &reader{}
		params.overlay(application.Components, location)
		r.Faults = append(r.Faults, params.Faults.On("params_files")...)
	}
	if err := r.Faults.Err(); err != nil {
		return nil, err
	}
	application.Warnings = r.Faults
	return application, nil
}

// root returns the map that is a file's one document, or nil.
func (r *reader) root(file *document.File) *document.Node {
	r.Faults = append(r.Faults, file.Warnings...)
	filled := file.Filled()
	if len(filled) > 1 {
		r.Faults.Add(fault.New("Too many documents", "This file may hold one YAML document, but a second starts here.").
			At(filled[1].Position))
	}
	if len(filled) != 1 || !r.Is(filled[0], document.Map, "The file") {
		return nil
	}
	return filled[0]
}

func (r *reader) components(root *document.Node, dir string) []Component {
	versions, secrets := r.dependencies(root), r.secrets(root)
	var components []Component
	lines := map[string]int{}
	for _, item := range r.Maps(root, "components") {
		component := r.component(item, secrets, dir)
		if line, taken := lines[component.Name]; taken && component.Name != "" {
			r.Faults.Add(fault.New("Name is repeated", "Each component needs its own name, but %q is also on line %d.",
				component.Name, line).At(item.Position))
		}
		lines[component.Name] = item.Position.Line
		version, listed := versions[component.Type]
		if !listed && component.Type != ExternalEndpoint && component.Type != "" {
			r.Faults.Add(fault.Warn("Type is not a dependency", "The component %q has the type %q, and dependencies gives "+
				"no version of it, so the newest is used.", component.Name, component.Type).At(item.Position))
		}
		component.Version = version
		components = append(components, component)
	}
	return components
}

func (r *reader) component(item *document.Node, secrets map[string]any, dir string) Component {
	r.WarnOfOthers(item, "name", "type", "parameters", "secrets", "files")
	component := Component{
		Name: r.Required(item, "name"), Type: r.Required(item, "type"), Position: item.Position,
		Parameters: r.parameters(item.Get("parameters"), `The field "parameters"`),
		Secrets:    map[string]any{}, Files: map[string]string{},
	}
	if component.Name != "" {
		for _, f := range fault.From(feature.CheckName(component.Name)) {
			r.Faults.Add(f.On().At(item.Position))
		}
	}
	for _, use := range r.Members(item, "secrets") {
		id := r.Required(item.Get("secrets"), use.Key)
		if component.Secrets[use.Key] = secrets[id]; secrets[id] == nil && id != "" {
			r.Faults.Add(fault.New("No such secret", "The component %q uses the secret %q, but the application "+
				"defines: %s.", component.Name, id, fault.Choices(slices.Collect(maps.Keys(secrets)))).At(use.Position))
		}
	}
	for _, use := range r.Members(item, "files") {
		location := r.Required(item.Get("files"), use.Key)
		if !filepath.IsAbs(location) {
			location = filepath.Join(dir, location)
		}
		component.Files[use.Key] = filepath.ToSlash(location)
	}
	return component
}

func (r *reader) parameters(node *document.Node, what string) map[string]any {
	if !r.Is(node, document.Map, what) {
		return map[string]any{}
	}
	parameters, _ := node.Value().(map[string]any)
	return parameters
}

// overlay applies a params file, which maps the names of components to parameters.
func (r *reader) overlay(components []Component, location string) {
	data, err := source.ReadFile(location)
	var file *document.File
	if err == nil {
		file, err = document.ParseLoosely(filepath.ToSlash(location), data)
	}
	if r.Faults.Add(err); err != nil {
		return
	}
	root := r.root(file)
	if root == nil {
		return
	}
	for _, entry := range root.Members {
		i := indexOf(components, entry.Key)
		if i < 0 {
			r.Faults.Add(fault.Warn("Parameters are ignored", "The application has no component %q. Its components are: %s.",
				entry.Key, fault.Choices(namesOf(components))).At(entry.Position))
			continue
		}
		given := r.parameters(entry.Node, `The entry "`+entry.Key+`"`)
		components[i].Parameters, _ = mark.Merge(components[i].Parameters, given).(map[string]any)
	}
}

func indexOf(components []Component, name string) int {
	return slices.IndexFunc(components, func(c Component) bool { return c.Name == name })
}

func namesOf(components []Component) []string {
	names := make([]string, len(components))
	for i, component := range components {
		names[i] = component.Name
	}
	return names
}
