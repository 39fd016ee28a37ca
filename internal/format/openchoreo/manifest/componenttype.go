package manifest

import (
	"fmt"
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/expr"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/overlay"
)

// Type is a ComponentType or a ClusterComponentType.
type Type struct {
	*Definition
	WorkloadType                    string
	Resources                       []Resource
	Before, After                   []Rule
	Traits                          []TraitUse
	AllowedTraits, AllowedWorkflows []Reference
}

// WorkloadKind is the kind of the primary object, or "" for a proxy, which has none.
func (t *Type) WorkloadKind() string { return workloadKinds()[t.WorkloadType] }

func workloadKinds() map[string]string {
	return map[string]string{"deployment": "Deployment", "statefulset": "StatefulSet", "cronjob": "CronJob", "job": "Job"}
}

// ReadType reads a ComponentType or a ClusterComponentType.
func ReadType(object *Object, report *Report) *Type {
	return read(object, report, func(r *reader) *Type {
		r.WarnOfOthers(r.spec, "workloadType", "parameters", "environmentConfigs", "schema", "resources", "traits",
			"allowedTraits", "allowedWorkflows", "validations", "preRenderValidations", "postRenderValidations")
		r.Required(r.spec, "workloadType")
		d := r.definition()
		t := &Type{Definition: d.Definition, WorkloadType: r.oneOf(r.spec, "workloadType", "proxy", "deployment", "statefulset", "cronjob", "job")}
		t.Before, t.After = d.rules()
		for _, node := range r.Maps(r.spec, "resources") {
			t.Resources = append(t.Resources, d.resource(node, r.Required(node, "id")))
		}
		traitKinds, workflowKinds := []string{"Trait", "ClusterTrait"}, []string{"ClusterWorkflow", "Workflow"}
		if object.IsClusterScoped() {
			traitKinds, workflowKinds = traitKinds[1:], workflowKinds[:1]
		}
		for _, node := range r.Maps(r.spec, "traits") {
			t.Traits = append(t.Traits, d.embeddedTrait(node, traitKinds))
		}
		t.AllowedTraits = r.references("allowedTraits", traitKinds)
		t.AllowedWorkflows = r.references("allowedWorkflows", workflowKinds)
		d.checkType(t)
		d.checkExpressions()
		return t
	})
}

func (r *reader) references(key string, kinds []string) []Reference {
	var references []Reference
	for _, node := range r.List(r.spec, key) {
		references = append(references, r.reference(node, kinds...))
	}
	return references
}

func (d definitionReader) embeddedTrait(node *document.Node, kinds []string) TraitUse {
	d.WarnOfOthers(node, "kind", "name", "instanceName", "parameters", "environmentConfigs", "envOverrides")
	parameters := d.section(node, "parameters")
	configs := d.section(node, spelling(node, "environmentConfigs", "envOverrides"))
	return TraitUse{
		Reference: d.reference(node, kinds...), Instance: d.Required(node, "instanceName"),
		Parameters: Values{Node: parameters}, Configs: Values{Node: configs},
		ParametersTemplate: d.parse(parameters), ConfigsTemplate: d.parse(configs),
	}
}

// Trait is a Trait or a ClusterTrait.
type Trait struct {
	*Definition
	Creates       []Resource
	Patches       []Patch
	Removes       []Selection
	Before, After []Rule
}

// Patch is a list of operations on each object that it selects.
type Patch struct {
	Selection
	Operations []Operation
}

// Operation is one step of a Patch. Its Value is nil for a remove.
type Operation struct {
	Verb        overlay.Verb
	Path, Value *expr.Template
}

// ReadTrait reads a Trait or a ClusterTrait.
func ReadTrait(object *Object, report *Report) *Trait {
	return read(object, report, func(r *reader) *Trait {
		r.WarnOfOthers(r.spec, "parameters", "environmentConfigs", "schema", "creates", "patches", "removes",
			"validations", "preRenderValidations", "postRenderValidations")
		d := r.definition()
		trait := &Trait{Definition: d.Definition}
		trait.Before, trait.After = d.rules()
		for i, node := range r.Maps(r.spec, "creates") {
			trait.Creates = append(trait.Creates, d.resource(node, fmt.Sprintf("creates[%d]", i)))
		}
		for _, node := range r.Maps(r.spec, "patches") {
			r.WarnOfOthers(node, "target", "targetPlane", "forEach", "var", "operations")
			patch := Patch{Selection: d.selection(node)}
			for _, operation := range r.Maps(node, "operations") {
				patch.Operations = append(patch.Operations, d.operation(operation))
			}
			trait.Patches = append(trait.Patches, patch)
		}
		for _, node := range r.Maps(r.spec, "removes") {
			r.WarnOfOthers(node, "target", "targetPlane", "where", "forEach", "var")
			trait.Removes = append(trait.Removes, d.selection(node))
		}
		d.checkWorkloads(trait.Creates, "")
		d.checkExpressions()
		return trait
	})
}

func (d definitionReader) operation(node *document.Node) Operation {
	d.WarnOfOthers(node, "op", "path", "value")
	d.Required(node, "op")
	d.Required(node, "path")
	verb := overlay.Verb(d.oneOf(node, "op", string(overlay.Add), string(overlay.Replace), string(overlay.Remove), string(overlay.MergeShallow)))
	operation := Operation{Verb: verb, Path: d.template(node, "path")}
	if verb == overlay.MergeShallow {
		d.Faults.Add(fault.Warn("A cluster would not admit this", "OpenChoreo's renderer knows mergeShallow, but its "+
			"Trait CRD admits only add, replace and remove.").At(node.Position))
	}
	if verb != overlay.Remove {
		if !slices.Contains(node.Keys(), "value") {
			d.Required(node, "value")
		}
		operation.Value = d.parse(node.Get("value"))
	}
	return operation
}
