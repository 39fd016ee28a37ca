package manifest

import (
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
		return Reference{}
	}
	return Reference{r.ref(node, kinds...), node.Get("kind") == nil, node.Position}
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
