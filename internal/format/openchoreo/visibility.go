package openchoreo

import (
	"cmp"
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/manifest"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/release"
)

// checkRoute refuses a route between two Components that the server's endpoint is not visible for.
func checkRoute(client *release.Plan, dependency manifest.Dependency, to *feature.Feature, ingress feature.Ingress) fault.List {
	target, isComponent := to.Renderer.(*renderer)
	if !isComponent {
		return nil
	}
	server := target.plan
	var faults fault.List
	if project := cmp.Or(dependency.Project, client.Project); !dependency.IsResource && project != server.Project {
		faults.Add(fault.Warn("Dependency names another project", "The dependency %q looks in the project %q, but %q belongs to "+
			"%q. OpenChoreo itself would leave it unresolved.", dependency.ID(), project, to.Name(), server.Project).At(dependency.Position))
	}
	if server.Undeployed() {
		faults.Add(fault.Warn("Dependency is undeployed", "The binding of %q has the state Undeploy, so OpenChoreo itself "+
			"would leave the dependency %q unresolved. The route gives its address all the same.", to.Name(), dependency.ID()).
			At(dependency.Position))
	}
	visible := func(visibility string) bool { return slices.Contains(ingress.Visibility, visibility) }
	needed := manifest.VisibleInternally
	if client.Component.Namespace == server.Component.Namespace && client.Environment == server.Environment {
		needed = manifest.VisibleInNamespace
		if client.Project == server.Project || visible(needed) {
			return faults
		}
	}
	const sides = "The endpoint %q of %q (%s) has the visibility %s, and the client %q is in %s. "
	args := []any{ingress.ID, to.Name(), whereabouts(server), fault.Choices(ingress.Visibility), client.Component.Name, whereabouts(client)}
	if visible(manifest.VisibleInternally) || visible(manifest.VisibleExternally) {
		faults.Add(fault.Warn("Network policy may block this route", sides+"The route gives the address of the Service, but from "+
			"there the network policy admits only gateways.", args...).At(ingress.Position))
	} else {
		faults.Add(fault.New("Endpoint is not visible", sides+"Add %q to its visibility.", append(args, needed)...).At(ingress.Position))
	}
	return faults
}

func whereabouts(plan *release.Plan) string {
	return "project " + plan.Project + ", namespace " + plan.Component.Namespace + ", environment " + plan.Environment
}
