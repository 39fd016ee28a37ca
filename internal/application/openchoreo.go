package application

import (
	"cmp"
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
)

const openChoreo = "openchoreo"

// readComponents makes a feature of each Component, and a route of each dependency among them.
func readComponents(loader *feature.Loader, query Query) (*Application, error) {
	if len(query.ParamsFiles) > 0 {
		return nil, doesNotApply("params_files", "OpenChoreo Components")
	}
	outlines, err := loader.Describe(query.Source)
	if err != nil {
		return nil, err
	}
	a := &Application{Format: openChoreo}
	var names, projects []string
	for _, outline := range outlines {
		name := nameOf(outline)
		if i := slices.Index(names, name); i >= 0 {
			a.Warnings.Add(fault.New("Name is repeated", "Each Component becomes a feature of its name, but %q is also at %s.",
				name, outlines[i].Position).At(outline.Position))
		}
		names, projects = append(names, name), append(projects, outline.Project)
		a.Features = append(a.Features, Feature{
			Name: name, Type: outline.ID, Version: outline.Version, Source: query.Source, Select: name,
			Library: query.Library, Environment: query.Environment,
		})
	}
	if projects = slices.Compact(projects); len(projects) == 1 {
		a.Name = projects[0]
	}
	for _, outline := range outlines {
		for _, egress := range outline.Egresses {
			a.follow(outline, egress, outlines)
		}
	}
	return a, a.Warnings.Err()
}

func nameOf(outline feature.Outline) string { return cmp.Or(outline.Select, outline.ID) }

// follow adds the route of a dependency. One that leaves the source is the user's to route, to any format.
func (a *Application) follow(client feature.Outline, egress feature.Egress, outlines []feature.Outline) {
	for _, server := range outlines {
		_, served := server.Ingress(egress.WantsIngress)
		if served && egress.Accepts(append([]string{server.ID}, server.Aliases...)) {
			a.Routes = append(a.Routes, route(nameOf(client), egress.ID, nameOf(server), egress.WantsIngress))
			return
		}
	}
	a.Warnings.Add(fault.Warn("Dependency is not in the source", "%q depends on the endpoint %q of %q, which no Component "+
		"here has, so routes leaves it out. Add a patchbay_route for its egress %q.", nameOf(client), egress.WantsIngress,
		egress.Wants, egress.ID).At(egress.Position))
}
