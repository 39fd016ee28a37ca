// Package release renders a Component for an environment, as OpenChoreo's control plane does.
//
// Prepare finds and checks all that the Component refers to. The Plan that it returns can then be rendered with any
// resolution of the dependencies. Parameters and resolutions may carry marks, which reach only what depends on them.
package release

import (
	"cmp"
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/expr"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/manifest"
)

// Request names a Component and says how to render it.
type Request struct {
	Set       manifest.Set
	Component *manifest.Object
	// Environment may be empty when the files leave no doubt.
	Environment string
	Strict      bool
	// Programs may be nil.
	Programs *expr.Cache

	// The rest are a feature's settings, and may be left out.

	// Plane is the object of a data plane, which takes the place of the Environment's.
	Plane map[string]any
	// Namespace takes the place of the namespace that OpenChoreo would derive.
	Namespace string
	// Inputs is an object that overrides parameters.
	Inputs any
	// Disabled are the names of endpoints and the ids of dependencies to leave out.
	Disabled []string
}

// Plan is a Component with all that it refers to. It is immutable.
type Plan struct {
	Component *manifest.Component
	Type      *manifest.Type
	Workload  *manifest.Workload
	Project   string
	Site

	request Request
	binding *manifest.Binding
	values  values
	traits  []instance
	// variables holds those that the type and the traits share.
	variables map[string]any
}

// Prepare returns a Plan unless the faults hold an error.
func Prepare(request Request) (*Plan, fault.List) {
	report := &manifest.Report{Strict: request.Strict}
	p := &Plan{request: request, Component: manifest.ReadComponent(request.Component, report)}
	for _, step := range []func(*manifest.Report){p.findParts, p.findTraits, p.findValues} {
		if report.Failed() {
			break
		}
		step(report)
	}
	if report.Failed() {
		return nil, report.Distinct()
	}
	return p, report.Distinct()
}

func (p *Plan) findParts(report *manifest.Report) {
	set := p.request.Set
	p.Type = set.TypeOf(p.Component, report)
	workloads := set.Owned("Workload", p.Component, report)
	if len(workloads) != 1 {
		report.Add(fault.New("Component needs one Workload", "Exactly one Workload in the namespace %q must have %s as its "+
			"owner, by componentName and projectName, but found: %s.", p.Component.Namespace, p.Component.Ref,
			fault.Choices(manifest.Names(workloads))).At(p.Component.Position))
		return
	}
	p.Workload = without(manifest.ReadWorkload(workloads[0], report), p.request.Disabled)
	p.Project = ProjectOf(p.Component, p.Workload)
	bindings := set.Owned("ReleaseBinding", p.Component, report)
	p.findSite(bindings, report)
	bindings = slices.DeleteFunc(bindings, func(b *manifest.Object) bool { return b.Text("environment") != p.Environment })
	p.binding = &manifest.Binding{Configs: manifest.Values{Node: p.Component.Spec()}}
	if len(bindings) > 0 {
		p.binding = manifest.ReadBinding(bindings[0], report)
	}
	if len(bindings) > 1 {
		report.Add(fault.New("Component has several bindings", "One ReleaseBinding may bind %s to the environment %q, but "+
			"found: %s.", p.Component.Ref, p.Environment, fault.Choices(manifest.Names(bindings))).At(bindings[1].Position))
	}
	if p.Workload.Legacy {
		report.Add(fault.Warn("Workload has an older shape", "It has named containers, so it is rendered as OpenChoreo v0.11 "+
			`did, without a network policy. Current releases take only "container".`).At(p.Workload.Position))
	}
}

// Undeployed reports whether the binding has the state Undeploy. The Component is rendered all the same.
func (p *Plan) Undeployed() bool { return p.binding.Undeployed }

// ProjectOf names the project of a Component. The Workload may be nil.
func ProjectOf(component *manifest.Component, workload *manifest.Workload) string {
	if component.Project == "" && workload != nil {
		return cmp.Or(workload.Text("owner", "projectName"), manifest.Default)
	}
	return cmp.Or(component.Project, manifest.Default)
}

func without(workload *manifest.Workload, disabled []string) *manifest.Workload {
	if len(disabled) == 0 {
		return workload
	}
	kept := *workload
	kept.Endpoints = slices.DeleteFunc(slices.Clone(kept.Endpoints), func(e manifest.Endpoint) bool {
		return slices.Contains(disabled, e.Name)
	})
	kept.Dependencies = slices.DeleteFunc(slices.Clone(kept.Dependencies), func(d manifest.Dependency) bool {
		return slices.Contains(disabled, d.ID())
	})
	return &kept
}
