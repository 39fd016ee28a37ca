package openchoreo

import (
	"context"
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/manifest"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/release"
)

// Load reads one Component as a feature. It renders it once with its dependencies unknown, which is quick, so that
// the faults which no route can cure are reported on the feature itself.
func (f *Format) Load(ctx context.Context, request *feature.Request) (*feature.Feature, error) {
	faults := fault.From(request.Refuse(Name, "secrets", "external_files"))
	wanted := release.Request{
		Environment: request.Environment, Namespace: request.Namespace, Inputs: request.Inputs, Disabled: request.DisabledEndpoints,
	}
	if wanted.Inputs == nil {
		// A missing parameter is then blamed on the inputs.
		wanted.Inputs = map[string]any{}
	}
	if plane := request.Plane; plane != nil {
		if wanted.Plane = plane.Object; plane.Type != "data" {
			faults.Add(fault.New("Not a data plane", "A Component runs on a data plane, but %q has the type %q.", plane.Name, plane.Type).On("plane"))
		}
	}
	var err error
	wanted.Set, err = f.read(ctx, request.OpenOnly, request.Source, request.Library)
	if faults.Add(err); len(faults) > 0 {
		return nil, faults
	}
	if wanted.Component, faults = selectComponent(wanted.Set, request.Settings); faults.Err() != nil {
		return nil, faults
	}
	plan, faults := release.Prepare(wanted)
	if plan == nil {
		return nil, faults
	}
	renderer := &renderer{plan: plan, patches: request.Patches}
	trial, trialFaults := plan.Try()
	if faults = append(faults, trialFaults...); trial == nil {
		return nil, faults
	}
	renderer.reported = trialFaults
	if _, err := renderer.patch(trial); err != nil {
		return nil, err
	}
	// The loader takes the disabled endpoints out, and checks their names against all of them.
	whole := manifest.ReadWorkload(plan.Workload.Object, &manifest.Report{})
	loaded := &feature.Feature{Outline: outline(plan.Component, whole, plan.Type), Warnings: faults, Renderer: renderer}
	for i, dependency := range distinct(whole.Dependencies) {
		loaded.Egresses[i].Check = func(to *feature.Feature, ingress feature.Ingress) fault.List {
			return checkRoute(plan, dependency, to, ingress)
		}
	}
	return loaded, nil
}

// selectComponent takes the Component that select names, or else the only one, or else the one named like the feature.
func selectComponent(set manifest.Set, settings feature.Settings) (*manifest.Object, fault.List) {
	name, names := settings.Select, manifest.Names(set[:1].All("Component"))
	switch {
	case name != "":
	case len(names) == 1:
		name = names[0]
	case slices.Contains(names, settings.Name):
		name = settings.Name
	case len(names) == 0:
		return nil, fault.List{fault.New("Component not found", "This holds no Component whose apiVersion starts with %s.",
			manifest.Prefix).At(fault.Position{File: settings.Source})}
	default:
		return nil, fault.List{fault.New("Component is ambiguous", "This holds several Components. Set select to one of: %s.",
			fault.Choices(names)).At(fault.Position{File: settings.Source}).On("select")}
	}
	return pickComponent(set, name, "select")
}
