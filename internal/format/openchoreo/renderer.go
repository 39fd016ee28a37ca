package openchoreo

import (
	"context"
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/expr/helper"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/manifest"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/release"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// The returns of an endpoint beyond the common ones.
const (
	returnBasePath = "basePath"
	// returnURL is what OpenChoreo's envBindings call the address. The common address is the host alone.
	returnURL = "url"
	// variableHost lets a route's mapping use the name that envBindings use.
	variableHost = "host"
)

type renderer struct {
	plan    *release.Plan
	patches any
	// reported are the warnings that the feature has shown already.
	reported fault.List
}

type rendering struct {
	*renderer
	release  *release.Release
	files    []placed
	warnings fault.List
}

// Render implements feature.Renderer.
func (r *renderer) Render(_ context.Context, wiring feature.Wiring) (feature.Rendering, error) {
	resolved, faults := r.resolve(wiring)
	if faults.Err() != nil {
		return nil, faults
	}
	rendered, renderFaults := r.plan.Render(resolved)
	if rendered == nil && wiring.Partial {
		// The templates may need a dependency whose route is not among these.
		rendered, _ = r.plan.Try()
	}
	if rendered == nil {
		return nil, renderFaults
	}
	files, err := r.patch(rendered)
	if err != nil {
		return nil, err
	}
	renderFaults = slices.DeleteFunc(renderFaults, func(f fault.Fault) bool {
		return slices.ContainsFunc(r.reported, func(shown fault.Fault) bool { return shown.Message() == f.Message() })
	})
	return &rendering{r, rendered, files, append(faults, renderFaults...)}, nil
}

// resolve turns the variables of each route into the outputs that the dependency binds.
func (r *renderer) resolve(wiring feature.Wiring) (release.Resolved, fault.List) {
	resolved := release.Resolved{}
	var faults fault.List
	for _, dependency := range r.plan.Workload.Dependencies {
		id := dependency.ID()
		i := slices.IndexFunc(wiring.Egresses, func(use feature.EgressUse) bool { return use.ID == id })
		if i < 0 {
			faults.Add(release.Unresolved(dependency, "Add a route from this egress, or name it in disabled_endpoints."))
			continue
		}
		if resolved[id] == nil {
			resolved[id] = release.Outputs{}
		}
		for _, binding := range dependency.Bindings {
			var err error
			resolved[id][binding.Output], err = output(dependency, binding, wiring.Egresses[i])
			faults.Add(err)
		}
	}
	return resolved, faults
}

func output(dependency manifest.Dependency, binding manifest.EnvBinding, use feature.EgressUse) (any, error) {
	variable := func(names ...string) any {
		for _, name := range names {
			if value, _ := mark.Get(use.Variables, name); value != nil {
				return value
			}
		}
		return nil
	}
	needed := []string{binding.Output}
	if binding.Output == variableHost || binding.Output == "address" && !dependency.IsResource {
		needed = []string{variableHost, feature.ReturnAddress}
	}
	if variable(needed...) == nil && binding.Output != returnBasePath {
		inner, marks := mark.Peel(use.Variables)
		given, _ := inner.(map[string]any)
		if marks.Has(mark.Secret) {
			given = nil
		}
		return nil, fault.New("Route lacks a variable", "%s needs the variable %q, but the route %s has only: %s. Derive it in the "+
			"route's mapping, or set it in its variables.", binding.Variable, needed[len(needed)-1], use.Route,
			fault.Choices(document.SortedKeys(given))).At(dependency.Position)
	}
	if dependency.IsResource {
		return release.AsText(variable(needed...)), nil
	}
	return release.Target{
		Scheme: variable(feature.ReturnScheme), Host: variable(variableHost, feature.ReturnAddress),
		Port: variable(feature.ReturnPort), BasePath: variable(returnBasePath),
	}.Outputs()[binding.Output], nil
}

// Returns gives the address of the Service that the Component renders, as OpenChoreo does for a dependency.
func (r *rendering) Returns(_ context.Context, ingress string) (any, error) {
	endpoint, _ := r.plan.Workload.Endpoint(ingress)
	service := r.release.Service()
	port := mark.With(endpoint.Port, service.Marks)
	if !service.Marks.Has(mark.Unknown) && !service.Lists(endpoint.Port) {
		if port = service.PortFor(endpoint, len(r.plan.Workload.Endpoints) == 1); port == nil {
			return nil, fault.New("Endpoint has no Service", "%s renders no Service that lists the port %s of the endpoint %q, "+
				"so there is no address to return.", r.plan.Type.Ref, endpoint.Port, ingress).At(endpoint.Position)
		}
		r.warnings.Add(fault.Warn("Service has another port", "The Service serves the endpoint %q on the port %s, not on %s. "+
			"Routes follow the Service, but OpenChoreo itself would leave a dependency on it unresolved.",
			ingress, mark.Show(port), endpoint.Port).At(endpoint.Position))
	}
	target := release.Target{
		Scheme: release.Scheme(endpoint.Type), Host: service.Host, Port: port, BasePath: endpoint.BasePath,
	}
	return map[string]any{
		feature.ReturnAddress: target.Host, feature.ReturnPort: target.Port, feature.ReturnScheme: target.Scheme,
		feature.ReturnProtocol: helper.Protocol(endpoint.Type), returnBasePath: target.BasePath, returnURL: target.Outputs()["address"],
	}, nil
}
