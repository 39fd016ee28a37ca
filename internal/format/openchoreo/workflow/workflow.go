// Package workflow renders a run of a Workflow, ClusterWorkflow or ComponentWorkflow, as OpenChoreo sends it to the
// workflow plane.
package workflow

import (
	"cmp"
	"maps"

	"github.com/patchbay/terraform-provider-patchbay/internal/expr"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/dialect"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/manifest"
)

// Request names either a run in the files, or a workflow for which a run is made up.
type Request struct {
	Set    manifest.Set
	Strict bool
	Run    string

	Workflow string
	// Parameters and SystemParameters are objects, or nil. They and Labels belong to the run that is made up.
	Parameters, SystemParameters any
	Labels                       map[string]any
}

// Result is a rendered run.
type Result struct {
	// Objects holds the run object, and then the extra resources.
	Objects []any
	// TTL is how long a finished run is kept, or empty.
	TTL string
}

type rendering struct {
	*dialect.Engine
	set      manifest.Set
	run      *manifest.Run
	workflow *manifest.Workflow
	era      era
	// madeUp is set when the run is not from the files.
	madeUp bool
}

// Render returns a Result unless the faults hold an error.
func Render(request Request) (Result, fault.List) {
	r := &rendering{set: request.Set}
	r.Engine = dialect.New(request.Strict, nil, r.repair)
	if request.Run != "" {
		r.findRun(request.Run)
	} else {
		r.makeUpRun(request)
	}
	var result Result
	if !r.Failed() {
		r.era = r.eraOf()
		r.admit()
	}
	if !r.Failed() {
		result = Result{r.objects(), cmp.Or(r.run.TTL, r.workflow.TTL)}
	}
	return result, r.Finish()
}

func (r *rendering) findRun(name string) {
	object, err := r.set.Pick(name, &r.Report, "WorkflowRun", manifest.ComponentWorkflow+"Run")
	if err != nil {
		r.Add(fault.From(err).On("run"))
		return
	}
	if r.run = manifest.ReadRun(object, &r.Report); r.Failed() {
		return
	}
	reference := r.run.Workflow
	found := r.set.Find(reference.Ref, r.run.Namespace, &r.Report)
	fellBack := found == nil && reference.Defaulted
	if fellBack {
		found = r.set.Find(reference.OtherScope(), r.run.Namespace, &r.Report)
	}
	missing := r.set.NotFound(reference.Ref, r.run.Namespace).At(reference.Position)
	if found == nil {
		r.Add(missing)
		return
	}
	// The runs of older releases had no kind.
	if r.workflow = manifest.ReadWorkflow(found, &r.Report); fellBack && r.eraOf() == current {
		missing.Detail = "A run without workflow.kind means a ClusterWorkflow. " + missing.Detail
		r.Refuse(missing)
	}
}

func (r *rendering) makeUpRun(request Request) {
	object, err := r.set.Pick(request.Workflow, &r.Report, "Workflow", "ClusterWorkflow", manifest.ComponentWorkflow)
	if err != nil {
		r.Add(fault.From(err).On("workflow"))
		return
	}
	r.workflow, r.madeUp = manifest.ReadWorkflow(object, &r.Report), true
	r.run = &manifest.Run{
		Name: object.Name + "-run", Namespace: cmp.Or(object.Namespace, manifest.Default), Position: object.Position,
		Workflow: manifest.Reference{Ref: object.Ref, Position: object.Position}, Labels: map[string]any{},
	}
	maps.Copy(r.run.Labels, request.Labels)
	r.run.Project, _ = r.run.Labels[manifest.Prefix+"project"].(string)
	r.run.Component, _ = r.run.Labels[manifest.Prefix+"component"].(string)
	r.run.Parameters.Value = r.workflow.Parameters.Coerced(r.argument("parameters", request.Parameters))
	system := r.argument("system_parameters", request.SystemParameters)
	if object.Kind == manifest.ComponentWorkflow {
		r.run.Project, r.run.Component = cmp.Or(r.run.Project, manifest.Default), cmp.Or(r.run.Component, object.Name)
		r.run.SystemParameters.Value, _ = r.workflow.SystemParameters.Completed(r.workflow.SystemParameters.Defaulted(system))
	} else if request.SystemParameters != nil {
		r.Add(fault.New("Argument does not apply", "Only a ComponentWorkflow has system parameters, but this is %s.", object.Ref).
			On("system_parameters"))
	}
}

func (r *rendering) argument(name string, value any) any {
	if _, isObject := value.(map[string]any); isObject {
		return expr.CanonicalNumbers(value)
	}
	if value != nil {
		r.Add(fault.New("Wrong type", "%s must be an object.", name).On(name))
	}
	return map[string]any{}
}
