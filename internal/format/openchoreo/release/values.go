package release

import (
	"slices"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/expr"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/manifest"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/structural"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// The variables that hold the values of a type or a trait.
const (
	parametersVariable    = "parameters"
	configsVariable       = "environmentConfigs"
	legacyConfigsVariable = "envOverrides"
	// The rest are hidden from expressions. Repairs read them.
	dependenciesVariable = "@dependencies"
	definitionVariable   = "@definition"
	givenVariable        = "@given"
)

// values are the parameters and environment configs of a type or a trait, complete and checked.
type values struct {
	parameters, configs any
	// given holds the parameters before any were dropped.
	given any
}

// section is one of the two on its way there.
type section struct {
	variable string
	owner    *manifest.Definition
	schema   *structural.Schema
	written  manifest.Values
	// inputs override what is written, and may be nil.
	inputs any
}

func (p *Plan) findValues(report *manifest.Report) {
	parameters, configs := p.sections(p.Type.Definition, p.Component.Parameters, p.binding.Configs)
	parameters.inputs, configs.inputs = p.splitInputs(report)
	p.values = p.resolveBoth(parameters, configs, report)
	p.warnOfRequiredDefaults(parameters, report)
	var attached []string
	for i, use := range p.traits {
		if use.ParametersTemplate == nil {
			attached = append(attached, use.Instance)
			written, isBound := p.binding.TraitConfigs[use.Instance]
			if !isBound {
				written.Node = use.Parameters.Node
			}
			parameters, configs := p.sections(use.trait.Definition, use.Parameters, written)
			p.traits[i].values = p.resolveBoth(parameters, configs, report)
		}
	}
	for _, name := range document.SortedKeys(p.binding.TraitConfigs) {
		if !slices.Contains(attached, name) {
			report.Add(fault.Warn("Values are ignored", "A binding configures only the traits that the Component attaches (%s), "+
				"and %q is not among them.", fault.Choices(attached), name).At(p.binding.TraitConfigs[name].Position(nil)))
		}
	}
	p.variables = p.sharedVariables(report)
}

func (p *Plan) sections(owner *manifest.Definition, parameters, configs manifest.Values) (section, section) {
	return section{parametersVariable, owner, owner.Parameters, parameters, nil},
		section{p.configsVariable(owner), owner, owner.Configs, configs, nil}
}

func (p *Plan) configsVariable(owner *manifest.Definition) string {
	if owner.Shorthand || p.Workload.Legacy && owner.Configs == nil {
		return legacyConfigsVariable
	}
	return configsVariable
}

// splitInputs sends each input to the section that declares it.
func (p *Plan) splitInputs(report *manifest.Report) (parameters, configs any) {
	inner, marks := mark.Peel(p.request.Inputs)
	if inner == nil || marks.Has(mark.Unknown) {
		return p.request.Inputs, p.request.Inputs
	}
	inputs, _ := inner.(map[string]any)
	toParameters, toConfigs := map[string]any{}, map[string]any{}
	for _, name := range document.SortedKeys(inputs) {
		value := expr.CanonicalNumbers(mark.With(inputs[name], marks))
		switch {
		case p.Type.Parameters.Property(name) == nil && p.Type.Configs.Property(name) != nil:
			toConfigs[name] = value
		case p.Type.Parameters.Declares(name) || p.Type.Mentions(parametersVariable+"."+name):
			toParameters[name] = value
		default:
			choices := slices.Concat(p.Type.Parameters.Names(), p.Type.Configs.Names())
			report.Add(fault.New("Unknown input", "%s has no parameter %q. The choices are: %s.", p.Type.Ref, name,
				fault.Choices(choices)).At(p.Type.Position).On(p.inputArgument(name)...))
		}
	}
	return p.Type.Parameters.Coerced(toParameters), p.Type.Configs.Coerced(toConfigs)
}

func (p *Plan) inputArgument(keys ...string) []string {
	return feature.Settings{Inputs: p.request.Inputs}.InputArgument(keys...)
}

func (p *Plan) resolveBoth(parameters, configs section, report *manifest.Report) values {
	return values{p.resolve(parameters, report), p.resolve(configs, report), parameters.given()}
}

func (s section) given() any {
	written := s.written.Value
	if written == nil {
		written = map[string]any{}
	}
	if s.inputs == nil {
		return written
	}
	return mark.Merge(written, s.inputs)
}

// resolve applies defaults, and then validates.
func (p *Plan) resolve(s section, report *manifest.Report) any {
	value := s.given()
	if s.schema == nil {
		if written, _ := s.written.Value.(map[string]any); len(written) > 0 {
			report.Add(fault.Warn("Values are ignored", "%s has no schema for %s, so OpenChoreo discards %s.",
				s.owner.Ref, s.variable, fault.Choices(document.SortedKeys(written))).At(s.written.Position(nil)))
		}
		return map[string]any{}
	}
	s.warnOfUndeclared(p.Workload.Legacy, report)
	if p.Workload.Legacy {
		value = s.schema.Pruned(value)
	}
	value = s.schema.Defaulted(value)
	if s.owner.Shorthand {
		var added [][]string
		value, added = s.schema.Completed(value)
		for _, keys := range added {
			report.Refuse(manifest.Refusal(s.written.Position(keys), "%s.%s is required by %s, since it has no default of its "+
				`own. Without strict, it is made from the defaults of its fields. Add "$default: {}" to it in the schema.`,
				s.variable, strings.Join(keys, "."), s.owner.Ref))
		}
	}
	for _, violation := range s.schema.Validate(value) {
		p.reportViolation(s, violation, report)
	}
	return value
}

func (p *Plan) reportViolation(s section, violation structural.Violation, report *manifest.Report) {
	invalid := fault.New("Invalid "+s.variable, "%s The schema is that of %s, at %s.", violation.Sentence(s.variable),
		s.owner.Ref, violation.Rule).At(s.written.Position(violation.Keys))
	top := violation.Keys[:min(1, len(violation.Keys))]
	if _, isInput := mark.Get(s.inputs, top...); s.inputs != nil && (isInput || violation.Missing) {
		invalid = invalid.On(p.inputArgument(top...)...)
	}
	if path := strings.Join(violation.Keys, "."); violation.Missing && s.owner.Shorthand &&
		(s.owner.Mentions("has("+s.variable+"."+path+")") || s.owner.Mentions(".?"+violation.Keys[len(violation.Keys)-1])) {
		invalid.Detail += " Without strict it may be left out, since the templates test for it."
		report.Refuse(invalid)
		return
	}
	report.Add(invalid)
}

// warnOfUndeclared catches a misspelt name, which OpenChoreo takes without a word.
func (s section) warnOfUndeclared(pruned bool, report *manifest.Report) {
	written, _ := s.written.Value.(map[string]any)
	fate := "keeps it unchecked"
	if pruned {
		fate = "drops it"
	}
	for _, name := range document.SortedKeys(written) {
		if !s.schema.Declares(name) {
			report.Add(fault.Warn("Value is not in the schema", "%s does not declare %s.%s, so OpenChoreo %s. It declares: %s.",
				s.owner.Ref, s.variable, name, fate, fault.Choices(s.schema.Names())).At(s.written.Position([]string{name})))
		}
	}
}

func (p *Plan) warnOfRequiredDefaults(s section, report *manifest.Report) {
	if s.owner.Shorthand || report.Failed() {
		return
	}
	for _, violation := range s.schema.Validate(s.given()) {
		if violation.Missing {
			report.Add(fault.Warn("A cluster would not admit this", "parameters.%s has a default, but is also required. A cluster "+
				"checks a Component before it applies defaults, so set it.", strings.Join(violation.Keys, ".")).
				At(s.written.Position(violation.Keys)))
		}
	}
}
