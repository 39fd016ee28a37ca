package manifest

import (
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/expr"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// Component is a developer's use of a ComponentType.
type Component struct {
	*Object
	// Project is empty when the Component names no owner.
	Project string
	// Type has a name of the form <workloadType>/<name>.
	Type       Reference
	Parameters Values
	Traits     []TraitUse
	Workflow   Reference
}

// Reference is a Ref as it is written in a file.
type Reference struct {
	Ref
	// Defaulted is set when the kind was left out.
	Defaulted bool
	Position  fault.Position
}

// TraitUse is an instance of a trait, attached to a Component or embedded in a type.
type TraitUse struct {
	Reference
	Instance string
	// Parameters and Configs are plain for an attached trait.
	Parameters, Configs Values
	// ParametersTemplate and ConfigsTemplate are set for an embedded one.
	ParametersTemplate, ConfigsTemplate *expr.Template
}

// ReadComponent reads a Component.
func ReadComponent(object *Object, report *Report) *Component {
	return read(object, report, func(r *reader) *Component {
		r.WarnOfOthers(r.spec, "owner", "componentType", "parameters", "traits", "workflow", "autoDeploy", "autoBuild")
		component := &Component{
			Object:     object,
			Project:    r.String(r.section(r.spec, "owner"), "projectName"),
			Type:       r.reference(r.spec.Get("componentType"), "ComponentType", "ClusterComponentType"),
			Parameters: r.values(r.spec, "parameters"),
			Workflow:   r.reference(r.spec.Get("workflow"), "ClusterWorkflow", "Workflow"),
		}
		if component.Type.Kind == "" {
			r.Required(r.spec, "componentType")
		}
		for _, node := range r.Maps(r.spec, "traits") {
			r.WarnOfOthers(node, "kind", "name", "instanceName", "parameters")
			component.Traits = append(component.Traits, TraitUse{
				Reference: r.reference(node, "Trait", "ClusterTrait"), Instance: r.Required(node, "instanceName"),
				Parameters: r.values(node, "parameters"),
			})
		}
		return component
	})
}

func (r *reader) reference(node *document.Node, kinds ...string) Reference {
	if node == nil {
		return Reference{Position: r.spec.Position}
	}
	return Reference{r.ref(node, kinds...), node.Get("kind") == nil, node.Position}
}

// Listed writes an allow-list for a message.
func Listed(references []Reference) string {
	listed := make([]string, len(references))
	for i, reference := range references {
		listed[i] = reference.Kind + ":" + reference.Name
	}
	return fault.Choices(listed)
}

// TypeOf returns the type of a Component, or nil.
func (s Set) TypeOf(component *Component, report *Report) *Type {
	reference := component.Type
	workloadType, name, isQualified := strings.Cut(reference.Name, "/")
	if !isQualified {
		report.Add(fault.New("Invalid componentType", `Its name has the form <workloadType>/<name>, as in "deployment/service", `+
			"but found %q.", reference.Name).At(reference.Position))
		return nil
	}
	object := s.Need(Ref{Kind: reference.Kind, Name: name}, component.Namespace, reference.Position, report)
	if object == nil {
		return nil
	}
	found := ReadType(object, report)
	if found.WorkloadType != workloadType {
		report.Add(fault.New("WorkloadType mismatch", "The Component specifies %q, but the workloadType of %s (%s) is %q.",
			workloadType, found.Ref, found.Position, found.WorkloadType).At(reference.Position))
	}
	return found
}

// Binding is a ReleaseBinding: what one environment changes about a Component.
type Binding struct {
	Undeployed bool
	Configs    Values
	// TraitConfigs is keyed by instance name.
	TraitConfigs map[string]Values
	// Containers override the Workload's. The one container of the current shape has the name "".
	Containers []Container
}

// ReadBinding reads a ReleaseBinding.
func ReadBinding(object *Object, report *Report) *Binding {
	return read(object, report, func(r *reader) *Binding {
		r.WarnOfOthers(r.spec, "owner", "environment", "releaseName", "state", "componentTypeEnvironmentConfigs",
			"traitEnvironmentConfigs", "workloadOverrides", "componentTypeEnvOverrides", "traitOverrides")
		binding := &Binding{
			Undeployed:   r.String(r.spec, "state") == "Undeploy",
			Configs:      r.values(r.spec, "componentTypeEnvironmentConfigs", "componentTypeEnvOverrides"),
			TraitConfigs: map[string]Values{},
		}
		traits := r.section(r.spec, spelling(r.spec, "traitEnvironmentConfigs", "traitOverrides"))
		for _, instance := range traits.Members {
			binding.TraitConfigs[instance.Key] = r.values(traits, instance.Key)
		}
		overrides := r.section(r.spec, "workloadOverrides")
		r.WarnOfOthers(overrides, "container", "containers")
		binding.Containers = r.containers(overrides, "env", "files")
		return binding
	})
}
