package release

import (
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/manifest"
)

// instance is a use of a trait. One that is embedded gets its values during rendering.
type instance struct {
	manifest.TraitUse
	trait  *manifest.Trait
	values values
}

func (i instance) String() string { return i.trait.String() + ` (instance "` + i.Instance + `")` }

func (p *Plan) findTraits(report *manifest.Report) {
	p.admit(p.Type.Definition, report)
	first := map[string]fault.Position{}
	for _, use := range slices.Concat(p.Type.Traits, p.Component.Traits) {
		if earlier, taken := first[use.Instance]; taken {
			report.Add(fault.New("Trait instance names collide", "The instanceName %q is also used at %s. It must be unique "+
				"across embedded and attached traits.", use.Instance, earlier).At(use.Position))
		}
		first[use.Instance] = use.Position
		if use.ParametersTemplate == nil && !p.allows(use.Ref) {
			report.Add(fault.New("Trait is not allowed", "%s is not in the allowed list (allowedTraits) of %s, which holds: %s.",
				use.Ref, p.Type.Ref, manifest.Listed(p.Type.AllowedTraits)).At(use.Position))
			continue
		}
		if object := p.request.Set.Need(use.Ref, p.Component.Namespace, use.Position, report); object != nil {
			trait := manifest.ReadTrait(object, report)
			p.admit(trait.Definition, report)
			p.traits = append(p.traits, instance{TraitUse: use, trait: trait})
		}
	}
	workflow := p.Component.Workflow
	if workflow.Name != "" && !slices.ContainsFunc(p.Type.AllowedWorkflows, func(r manifest.Reference) bool { return r.Name == workflow.Name }) {
		report.Add(fault.Warn("Workflow is not allowed", "%s is not among the allowedWorkflows of %s (%s), so OpenChoreo "+
			"would not build this Component.", workflow.Ref, p.Type.Ref, manifest.Listed(p.Type.AllowedWorkflows)).At(workflow.Position))
	}
}

// admit applies the checks that came after the shorthand and the named containers had gone.
func (p *Plan) admit(definition *manifest.Definition, report *manifest.Report) {
	if !p.Workload.Legacy {
		report.Refuse(definition.Refusals...)
	}
}

func (p *Plan) allows(trait manifest.Ref) bool {
	if len(p.Type.AllowedTraits) == 0 {
		// The list came later than these shapes.
		return p.Workload.Legacy || p.Type.Shorthand && !p.request.Strict
	}
	return slices.ContainsFunc(p.Type.AllowedTraits, func(allowed manifest.Reference) bool { return allowed.Ref == trait })
}
