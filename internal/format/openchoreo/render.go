package openchoreo

import (
	"context"
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/expr"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/manifest"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/release"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/workflow"
	"github.com/patchbay/terraform-provider-patchbay/internal/telemetry"
)

// Files says where the YAML is. Each place is a file or a folder.
type Files struct {
	Source  string
	Library []string
}

// ComponentRequest names a Component of the source, as "name" or "namespace/name".
type ComponentRequest struct {
	Files
	Name, Environment string
	Strict            bool
	// Programs may be nil, for the cache that the process shares.
	Programs *expr.Cache
}

// Component is a rendered Component.
type Component struct {
	// Objects are in OpenChoreo's order, and Planes says where each goes.
	Objects []any
	Planes  []string
}

// RenderComponent renders a Component, with its dependencies resolved among the others in the same files. The faults
// may be warnings only.
func (f *Format) RenderComponent(ctx context.Context, request ComponentRequest) (component Component, faults fault.List) {
	step := telemetry.Render(Name, request.Name)
	defer func() { step.End(ctx, faults.Err()) }()
	set, err := f.read(ctx, f.open, request.Source, request.Library)
	if err != nil {
		return Component{}, fault.From(err)
	}
	object, faults := pickComponent(set, request.Name, "name")
	if faults.Err() != nil {
		return Component{}, faults
	}
	plan, faults := release.Prepare(release.Request{
		Set: set, Component: object, Environment: request.Environment, Strict: request.Strict, Programs: request.Programs,
	})
	if plan == nil {
		return Component{}, faults
	}
	resolved, unresolved := plan.Resolve()
	rendered, renderFaults := plan.Render(resolved)
	if faults = slices.Concat(faults, unresolved, renderFaults); rendered == nil {
		return Component{}, faults
	}
	faults = append(faults, rendered.Seal()...)
	component.Objects = make([]any, 0, len(rendered.Objects))
	for _, object := range rendered.Objects {
		component.Objects, component.Planes = append(component.Objects, object.Value()), append(component.Planes, object.Plane)
	}
	return component, faults
}

// pickComponent looks in the source alone. Argument is the one that gave the name.
func pickComponent(set manifest.Set, name, argument string) (*manifest.Object, fault.List) {
	var report manifest.Report
	object, err := set[:1].Pick(name, &report, "Component")
	return object, append(report.Faults, fault.From(err).On(argument)...)
}

// RenderWorkflow renders a run. It fills in the request's Set. The faults may be warnings only.
func (f *Format) RenderWorkflow(ctx context.Context, files Files, request workflow.Request) (result workflow.Result, faults fault.List) {
	step := telemetry.Render(Name, request.Run+request.Workflow)
	defer func() { step.End(ctx, faults.Err()) }()
	var err error
	if request.Set, err = f.read(ctx, f.open, files.Source, files.Library); err != nil {
		return workflow.Result{}, fault.From(err)
	}
	return workflow.Render(request)
}
