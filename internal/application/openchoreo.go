package application

import (
	"cmp"
	"slices"
	"strings"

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
			Name: name, Type: outline.ID, Version: outline.Version, Source: query.Source, Select: outline.Select,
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

// nameOf is the Component's name, led by its namespace where that is needed to select it.
func nameOf(outline feature.Outline) string {
	return strings.ReplaceAll(cmp.Or(outline.Select, outline.ID), "/", "-")
}

// follow adds the route of a dependency. One that leaves the source is the user's to route, to any format.
func (a *Application) follow(client feature.Outline, egress feature.Egress, outlines []feature.Outline) {
	var servers, neighbours []string
	for _, server := range outlines {
		if _, served := server.Ingress(egress.WantsIngress); served && egress.Accepts([]string{server.ID}) {
			if servers = append(servers, nameOf(server)); server.Project == client.Project {
				neighbours = append(neighbours, nameOf(server))
			}
		}
	}
	if len(neighbours) == 1 {
		servers = neighbours
	}
	if len(servers) == 1 {
		a.Routes = append(a.Routes, route(nameOf(client), egress.ID, servers[0], egress.WantsIngress))
		return
	}
	a.Warnings.Add(fault.Warn("Dependency has no route", "The dependency %q of %q needs exactly one Component here that "+
		"serves it, and found %s. Add a patchbay_route for that egress.", egress.ID, nameOf(client), fault.Choices(servers)).
		At(egress.Position))
}
