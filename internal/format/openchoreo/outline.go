package openchoreo

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/expr/helper"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/manifest"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/release"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/structural"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// Describe gives an outline for each Component. One whose type is elsewhere has no inputs, and one that has no
// Workload yet has no endpoints. One that cannot be read gives its faults instead.
func (f *Format) Describe(location string) ([]feature.Outline, error) {
	set, err := f.read(context.Background(), f.open, location, nil)
	if err != nil {
		return nil, err
	}
	objects := set.All("Component")
	namesakes := map[string]int{}
	for _, object := range objects {
		namesakes[object.Name]++
	}
	var faults fault.List
	var outlines []feature.Outline
	for _, object := range objects {
		var report manifest.Report
		component := manifest.ReadComponent(object, &report)
		var workload *manifest.Workload
		if workloads := set.Owned("Workload", component, &report); len(workloads) > 0 {
			workload = manifest.ReadWorkload(workloads[0], &report)
		}
		if faults = append(faults, report.Faults...); report.Failed() {
			continue
		}
		described := outline(component, workload, set.TypeOf(component, &manifest.Report{}))
		if namesakes[object.Name] > 1 {
			described.Select = object.Qualified()
		}
		outlines = append(outlines, described)
	}
	return outlines, faults.Err()
}

// outline describes a Component. Its Workload and type may be nil.
func outline(component *manifest.Component, workload *manifest.Workload, componentType *manifest.Type) feature.Outline {
	described := feature.Outline{
		ID: component.Name, Select: component.Name, Project: release.ProjectOf(component, workload), Position: component.Position,
		Title: component.Annotation("display-name"), Description: component.Annotation("description"),
		Categories: []string{component.Type.Name},
	}
	if componentType != nil {
		described.Inputs = inputs(nil, componentType.Parameters, component.Parameters.Value)
		for _, input := range inputs(nil, componentType.Configs, nil) {
			if name, _, _ := strings.Cut(input.Name, "."); componentType.Parameters.Property(name) == nil {
				described.Inputs = append(described.Inputs, input)
			}
		}
	}
	if workload == nil {
		return described
	}
	for _, endpoint := range workload.Endpoints {
		described.Ingresses = append(described.Ingresses, ingress(endpoint))
	}
	for _, dependency := range distinct(workload.Dependencies) {
		described.Egresses = append(described.Egresses, feature.Egress{
			Endpoint: feature.Endpoint{ID: dependency.ID(), Position: dependency.Position},
			Wants:    dependency.Target, WantsInstance: true, WantsIngress: dependency.Endpoint,
		})
	}
	return described
}

// distinct drops a dependency that names an endpoint again, for further variables. One route serves both.
func distinct(dependencies []manifest.Dependency) []manifest.Dependency {
	seen := map[string]bool{}
	return slices.DeleteFunc(slices.Clone(dependencies), func(dependency manifest.Dependency) bool {
		repeated := seen[dependency.ID()]
		seen[dependency.ID()] = true
		return repeated
	})
}

// inputs lists the properties below a schema. What the Component sets counts as the default.
func inputs(above []string, schema *structural.Schema, written any) []feature.Input {
	var listed []feature.Input
	for _, name := range schema.Names() {
		property, keys := schema.Property(name), append(slices.Clip(above), name)
		value, _ := mark.Get(written, name)
		if len(property.Properties) > 0 {
			listed = append(listed, inputs(keys, property, property.Defaulted(value))...)
			continue
		}
		value = property.Defaulted(value)
		listed = append(listed, feature.Input{
			Name: strings.Join(keys, "."), Title: property.Title, Type: property.Type, Description: property.Description,
			Default: value, Required: schema.Requires(name) && value == nil,
		})
	}
	return listed
}

func ingress(endpoint manifest.Endpoint) feature.Ingress {
	described := feature.Ingress{
		Endpoint: feature.Endpoint{
			ID: endpoint.Name, Description: endpoint.DisplayName, Protocol: helper.Protocol(endpoint.Type), Position: endpoint.Position,
		},
		Internal: true, External: slices.Contains(endpoint.Visibility, manifest.VisibleExternally), Visibility: endpoint.Visibility,
	}
	// A bare port says nothing of what is spoken on it, so it fits a client of any scheme.
	if endpoint.Type != described.Protocol {
		described.Scheme = release.Scheme(endpoint.Type)
	}
	if endpoint.SchemaContent != "" {
		format := cmp.Or(helper.SchemaFormat(endpoint.SchemaType, endpoint.Type), strings.ToLower(cmp.Or(endpoint.SchemaType, endpoint.Type)))
		described.Definition = &feature.Definition{Type: format, Text: endpoint.SchemaContent, Position: endpoint.Position}
	}
	return described
}
