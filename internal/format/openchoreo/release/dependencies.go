package release

import (
	"cmp"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/manifest"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// Outputs is what a dependency gives, by the names that envBindings use. Each is a string, which may carry marks.
type Outputs map[string]any

// Resolved maps the ID of a dependency to its outputs. A dependency that is not in it is unresolved.
type Resolved map[string]Outputs

// Target is an endpoint as its clients dial it. Each field is a document value, or nil.
type Target struct {
	Scheme, Host, Port, BasePath any
}

// Outputs gives the four outputs of an endpoint.
func (t Target) Outputs() Outputs {
	scheme, host, port, path := plainText(t.Scheme), plainText(t.Host), plainText(t.Port), plainText(t.BasePath)
	address := host
	if strings.Count(host, ":") > 1 && !strings.ContainsAny(host, "[/") {
		address = "[" + host + "]"
	}
	if port != "" {
		address += ":" + port
	}
	switch scheme = strings.ToLower(scheme); scheme {
	case "http", "https", "ws", "wss":
		if !strings.Contains(host, "://") {
			address = scheme + "://" + address
		}
	}
	if path != "" {
		address += "/" + strings.TrimPrefix(path, "/")
	}
	return Outputs{
		"address": mark.With(address, mark.Of([]any{t.Scheme, t.Host, t.Port, t.BasePath})),
		"host":    AsText(t.Host), "port": AsText(t.Port), "basePath": AsText(t.BasePath),
	}
}

// AsText writes a value as an environment variable holds it.
func AsText(value any) any { return mark.With(plainText(value), mark.Of(value)) }

func plainText(value any) string {
	if value = mark.Strip(value); value == nil {
		return ""
	}
	return mark.TextOf(value).String()
}

// Scheme is what clients speak to an endpoint of this type.
func Scheme(endpointType string) string {
	switch endpointType {
	case "HTTP", "REST", "GraphQL":
		return "http"
	case "Websocket":
		return "ws"
	}
	return strings.ToLower(endpointType)
}

// dependencies builds the variable of that name.
func (p *Plan) dependencies(resolved Resolved) map[string]any {
	items, resources, all := []any{}, []any{}, []any{}
	for _, dependency := range p.Workload.Dependencies {
		outputs, isResolved := resolved[dependency.ID()]
		variables := []any{}
		for _, binding := range dependency.Bindings {
			if !isResolved {
				break
			}
			variable := map[string]any{"name": binding.Variable}
			if value := outputs[binding.Output]; value != "" {
				variable["value"] = value
			}
			variables = append(variables, variable)
		}
		all = append(all, variables...)
		if !dependency.IsResource {
			items = append(items, map[string]any{
				"namespace": p.Component.Namespace, "project": cmp.Or(dependency.Project, p.Project), "component": dependency.Target,
				"endpoint": dependency.Endpoint, "visibility": dependency.Visibility, "envVars": variables,
			})
		} else if isResolved {
			resources = append(resources, map[string]any{"ref": dependency.Target, "envVars": variables})
		}
	}
	return map[string]any{"items": items, "resources": resources, "envVars": all, "volumeMounts": []any{}, "volumes": []any{}}
}

// Resolve finds each dependency among the Components of the same files, and warns of those that it cannot.
func (p *Plan) Resolve() (Resolved, fault.List) {
	resolved, providers := Resolved{}, map[string]*provider{}
	var warnings fault.List
	for _, dependency := range p.Workload.Dependencies {
		if dependency.IsResource {
			warnings.Add(Unresolved(dependency, "A managed Resource has its outputs only in a cluster."))
			continue
		}
		if providers[dependency.Target] == nil {
			providers[dependency.Target] = p.provider(dependency.Target)
		}
		target, obstacle := providers[dependency.Target].target(cmp.Or(dependency.Project, p.Project), dependency.Endpoint)
		if obstacle != "" {
			warnings.Add(Unresolved(dependency, obstacle))
			continue
		}
		resolved[dependency.ID()] = target.Outputs()
	}
	return resolved, warnings
}

// Unresolved warns that a dependency sets no variables. The obstacle is a sentence.
func Unresolved(dependency manifest.Dependency, obstacle string) fault.Fault {
	variables := make([]string, len(dependency.Bindings))
	for i, binding := range dependency.Bindings {
		variables[i] = binding.Variable
	}
	return fault.Warn("Dependency is unresolved", "The dependency %q is unresolved, so its variables (%s) are not set. %s",
		dependency.ID(), fault.Choices(variables), obstacle).At(dependency.Position)
}

// provider is a Component that others depend on. It is rendered without its own dependencies, so cycles are harmless.
type provider struct {
	release  *Release
	obstacle string
}

func (p *Plan) provider(name string) *provider {
	set, ref := p.request.Set, manifest.Ref{Kind: "Component", Name: name}
	object := set.Find(ref, p.Component.Namespace, &manifest.Report{})
	if object == nil {
		return &provider{obstacle: set.NotFound(ref, p.Component.Namespace).Detail}
	}
	plan, faults := Prepare(Request{
		Set: set, Component: object, Environment: p.Environment, Strict: p.request.Strict, Programs: p.request.Programs,
	})
	var rendered *Release
	if plan != nil {
		rendered, faults = plan.Render(nil)
	}
	for _, f := range faults {
		if !f.Warning {
			return &provider{obstacle: ref.String() + " does not render: " + f.Message()}
		}
	}
	if plan.binding.Undeployed {
		return &provider{obstacle: "The binding of " + ref.String() + " has the state Undeploy."}
	}
	return &provider{release: rendered}
}

func (p *provider) target(project, name string) (target Target, obstacle string) {
	if p.obstacle != "" {
		return Target{}, p.obstacle
	}
	plan := p.release.plan
	if plan.Project != project {
		return Target{}, plan.Component.String() + ` belongs to the project "` + plan.Project + `", not to "` + project + `".`
	}
	endpoint, exists := plan.Workload.Endpoint(name)
	if !exists {
		var names []string
		for _, endpoint := range plan.Workload.Endpoints {
			names = append(names, endpoint.Name)
		}
		return Target{}, "The endpoints of " + plan.Component.String() + " are: " + fault.Choices(names) + "."
	}
	service := p.release.Service()
	if !service.Lists(endpoint.Port) {
		return Target{}, plan.Component.String() + " renders no Service that lists the port " + string(endpoint.Port) + "."
	}
	return Target{Scheme(endpoint.Type), service.Host, endpoint.Port, endpoint.BasePath}, ""
}
