package manifest

import (
	"regexp"
	"sync"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/expr"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/structural"
)

// ComponentWorkflow is the kind that built Components up to v0.16.
const ComponentWorkflow = "ComponentWorkflow"

// Workflow is a Workflow, a ClusterWorkflow or a ComponentWorkflow.
type Workflow struct {
	*Definition
	// SystemParameters is the schema of a ComponentWorkflow's repository.
	SystemParameters *structural.Schema
	Plane            Reference
	TTL              string
	RunTemplate      *expr.Template
	Resources        []Resource
	ExternalRefs     []ExternalRef
}

// ExternalRef makes the spec of a SecretReference a variable.
type ExternalRef struct {
	ID       string
	Name     *expr.Template
	Position fault.Position
}

// ReadWorkflow reads a workflow of any kind.
func ReadWorkflow(object *Object, report *Report) *Workflow {
	return read(object, report, func(r *reader) *Workflow {
		r.WarnOfOthers(r.spec, "parameters", "schema", "runTemplate", "resources", "externalRefs", "ttlAfterCompletion",
			"workflowPlaneRef", "buildPlaneRef")
		d := r.definition()
		d.checkTemplate(r.spec.Get("runTemplate"))
		workflow := &Workflow{
			Definition: d.Definition, TTL: r.ttl(), RunTemplate: d.objectTemplate(r.spec, "runTemplate"),
			Plane: r.reference(r.spec.Get("workflowPlaneRef"), "ClusterWorkflowPlane", "WorkflowPlane"),
		}
		var err error
		workflow.SystemParameters, err = structural.Shorthand(r.spec.Get("schema", "systemParameters"), r.spec.Get("schema", "types"))
		r.Faults.Add(err)
		for _, node := range r.Maps(r.spec, "resources") {
			r.WarnOfOthers(node, "id", "includeWhen", "template")
			d.checkTemplate(node.Get("template"))
			workflow.Resources = append(workflow.Resources, Resource{
				ID: r.Required(node, "id"), IncludeWhen: d.template(node, "includeWhen"), Template: d.objectTemplate(node, "template"),
			})
		}
		for _, node := range r.Maps(r.spec, "externalRefs") {
			r.WarnOfOthers(node, "id", "apiVersion", "kind", "name")
			r.oneOf(node, "kind", "SecretReference")
			workflow.ExternalRefs = append(workflow.ExternalRefs, ExternalRef{r.Required(node, "id"), d.template(node, "name"), node.Position})
		}
		return workflow
	})
}

var ttlSyntax = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^(\d+d)?(\d+h)?(\d+m)?(\d+s)?$`) })

func (r *reader) ttl() string {
	ttl := r.String(r.spec, "ttlAfterCompletion")
	if !ttlSyntax().MatchString(ttl) {
		r.fail(r.spec.Get("ttlAfterCompletion"), "Invalid duration", "ttlAfterCompletion has days, hours, minutes and "+
			`seconds, in that order, as in "90d" or "1h30m", but found %q.`, ttl)
	}
	return ttl
}

// Run is a WorkflowRun or a ComponentWorkflowRun.
type Run struct {
	Name, Namespace string
	Workflow        Reference
	Labels          map[string]any
	// Project and Component own the run, if it builds a Component.
	Project, Component           string
	Parameters, SystemParameters Values
	TTL                          string
	Position                     fault.Position
}

// ReadRun reads a run of either kind.
func ReadRun(object *Object, report *Report) *Run {
	return read(object, report, func(r *reader) *Run {
		r.WarnOfOthers(r.spec, "workflow", "owner", "ttlAfterCompletion")
		workflow := r.section(r.spec, "workflow")
		r.WarnOfOthers(workflow, "kind", "name", "parameters", "systemParameters")
		run := &Run{
			Name: object.Name, Namespace: object.Namespace, Position: object.Position, TTL: r.ttl(),
			Labels:     r.stringMap(object.node.Get("metadata"), "labels"),
			Parameters: r.values(workflow, "parameters"), SystemParameters: r.values(workflow, "systemParameters"),
		}
		if object.Kind == ComponentWorkflow+"Run" {
			owner := r.section(r.spec, "owner")
			run.Workflow = r.reference(workflow, ComponentWorkflow)
			run.Project, run.Component = r.Required(owner, "projectName"), r.Required(owner, "componentName")
			return run
		}
		run.Workflow = r.reference(workflow, "ClusterWorkflow", "Workflow")
		run.Project, run.Component = label(object.node, "project"), label(object.node, "component")
		return run
	})
}

func label(root *document.Node, name string) string {
	return textOf(root.Get("metadata", "labels", Prefix+name))
}
