package workflow

import (
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/manifest"
)

// era is the range of OpenChoreo's releases that a workflow was written for. The files carry no version, so it is
// told from their shape.
type era int

const (
	current era = iota
	// namespaces is v0.14 to v0.17: the shorthand, a BuildPlane, and metadata.namespaceName.
	namespaces
	// organizations is v0.11, which has metadata.orgName and little else.
	organizations
)

func (r *rendering) eraOf() era {
	w := r.workflow
	hasOldPlane := r.hasBuildPlane() && len(r.set.All("WorkflowPlane"))+len(r.set.All("ClusterWorkflowPlane")) == 0
	isOld := w.Shorthand || w.Kind == manifest.ComponentWorkflow || w.Kind == "Workflow" && w.Parameters == nil && hasOldPlane
	later := []string{"metadata.namespace", "metadata.labels", "externalRefs"}
	if w.Kind == manifest.ComponentWorkflow {
		later = append(later, "secretRef")
	}
	switch {
	case !isOld:
		return current
	case w.Mentions("metadata.orgName") && !slices.ContainsFunc(later, w.Mentions):
		return organizations
	}
	return namespaces
}

func (r *rendering) hasBuildPlane() bool {
	return len(r.set.All("BuildPlane"))+len(r.set.All("ClusterBuildPlane")) > 0
}

// admit makes the checks that come before rendering.
func (r *rendering) admit() {
	const older = "%s has a shape that OpenChoreo v1 no longer takes (%s), and is rendered as the older releases did."
	switch w := r.workflow; {
	case r.era == current:
		r.Refuse(w.Refusals...)
		r.admitBuild()
	case w.Kind == manifest.ComponentWorkflow:
		r.Add(fault.Warn("Workflow has an older shape", older, w.Ref, "its kind").At(w.Position))
	case r.hasBuildPlane():
		r.Add(fault.Warn("Workflow has an older shape", older, w.Ref, "the shorthand schema, or a BuildPlane").At(w.Position))
	default:
		r.Refuse(manifest.Refusal(w.Position, "%s has the shorthand schema, which is gone from OpenChoreo v1. Write "+
			"spec.parameters.openAPIV3Schema. Without strict, or with a BuildPlane among the files, it is rendered as the "+
			"older releases did.", w.Ref))
	}
}

// admitBuild checks a run that is labelled as the build of a Component.
func (r *rendering) admitBuild() {
	run := r.run
	if run.Project == "" && run.Component == "" {
		return
	}
	if run.Project == "" || run.Component == "" {
		r.Add(fault.New("Run needs both labels", "A run that has one of the labels %sproject and %scomponent must have both.",
			manifest.Prefix, manifest.Prefix).At(run.Position))
		return
	}
	// The files of a build often leave the Component and its type out.
	lookups := manifest.Report{}
	ref := manifest.Ref{Kind: "Component", Name: run.Component}
	var componentType *manifest.Type
	var component *manifest.Component
	if object := r.set.Need(ref, run.Namespace, run.Position, &lookups); object != nil {
		component = manifest.ReadComponent(object, &lookups)
		componentType = r.set.TypeOf(component, &lookups)
	}
	r.Refuse(slices.DeleteFunc(lookups.Faults, func(f fault.Fault) bool { return f.Warning })...)
	if component == nil {
		return
	}
	if component.Project != run.Project {
		r.Add(fault.New("Component is of another project", "The run is labelled with the project %q, but %s belongs to %q.",
			run.Project, ref, component.Project).At(run.Position))
	}
	if component.Workflow.Name != "" && !r.isAmong(component.Workflow) {
		r.Add(fault.New("Workflow does not match the Component", "The run uses %s, but the workflow of %s is %s.",
			r.workflow.Ref, ref, component.Workflow.Ref).At(run.Workflow.Position))
	}
	if componentType != nil && !r.isAmong(componentType.AllowedWorkflows...) {
		r.Add(fault.New("Workflow is not allowed", "%s is not allowed by the allowedWorkflows of %s, which are: %s.",
			r.workflow.Ref, componentType.Ref, manifest.Listed(componentType.AllowedWorkflows)).At(run.Workflow.Position))
	}
}

// isAmong reports whether one of the references means the run's workflow.
func (r *rendering) isAmong(references ...manifest.Reference) bool {
	if slices.ContainsFunc(references, func(reference manifest.Reference) bool { return reference.Ref == r.workflow.Ref }) {
		return true
	}
	for _, reference := range references {
		if reference.Defaulted && reference.OtherScope() == r.workflow.Ref {
			r.Refuse(manifest.Refusal(reference.Position, "Without a kind this means %s, so the run's %s is not allowed. "+
				"Set kind: Workflow.", reference.Ref, r.workflow.Ref))
			return true
		}
	}
	return false
}
