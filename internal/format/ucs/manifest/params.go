package manifest

import (
	"encoding/json"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
	"github.com/patchbay/terraform-provider-patchbay/internal/schema"
)

// Values lays a feature's inputs over the defaults, and checks them against the annotations. Inputs that the manifest
// does not declare pass through, and null stands for the default.
func (m *Manifest) Values(settings feature.Settings) (any, error) {
	r := resolver{settings: settings}
	values := r.resolve(m.Params, settings.Inputs, nil)
	return values, r.faults.Err()
}

// Child returns the parameter of this name directly below p, or nil.
func (p *Param) Child(name string) *Param {
	if i := slices.IndexFunc(p.Children, func(child *Param) bool { return child.Name == name }); i >= 0 {
		return p.Children[i]
	}
	return nil
}

type resolver struct {
	settings feature.Settings
	faults   fault.List
}

func (r *resolver) resolve(p *Param, given any, path []string) any {
	inner, marks := mark.Peel(given)
	object, isObject := inner.(map[string]any)
	switch {
	case marks.Has(mark.Unknown):
		return given
	case p.Children != nil && (isObject || inner == nil):
		values := make(map[string]any, len(p.Children))
		maps.Copy(values, object)
		for _, child := range p.Children {
			values[child.Name] = r.resolve(child, mark.With(object[child.Name], marks), append(slices.Clip(path), child.Name))
		}
		return mark.With(values, marks)
	case inner == nil:
		if p.needsValue() {
			r.faults.Add(fault.New("Parameter is mandatory", "The parameter %q is mandatory and has no default. Give "+
				"it in inputs.", strings.Join(path, ".")).At(p.Position).On("inputs"))
		}
		return mark.With(p.Default, marks)
	}
	value := schema.Coerce(given, p.expectedType())
	if rule := p.brokenRule(value); rule != "" {
		r.faults.Add(fault.New("Invalid parameter", "The parameter %q must be %s, but found %s.",
			strings.Join(path, "."), rule, mark.Show(value)).At(p.Position).On(r.settings.InputArgument(path...)...))
	}
	return value
}

// needsValue is set for a mandatory parameter whose default is only a blank.
func (p *Param) needsValue() bool {
	return p.Mandatory && p.Children == nil && (p.Default == nil || p.Default == "")
}

// expectedType is the annotated type, or else that of the default.
func (p *Param) expectedType() string {
	switch {
	case p.Type != "":
		return p.Type
	case p.Children != nil:
		return "object"
	}
	return typeOf(p.Default)
}

func typeOf(value any) string {
	return [...]string{"", "boolean", "number", "string", "array", "object"}[document.KindOf(value)]
}

// brokenRule says what the value should have been, or nothing if it is fine.
func (p *Param) brokenRule(value any) string {
	inner, marks := mark.Peel(value)
	number, isNumber := inner.(json.Number)
	items, isList := inner.([]any)
	switch {
	case marks.Has(mark.Unknown):
	case (p.Type != "" || p.Children != nil) && !hasType(inner, p.expectedType()):
		return "of the type " + p.expectedType()
	case isNumber && p.Minimum != "" && exact(string(number)).Cmp(exact(p.Minimum)) < 0:
		return "at least " + p.Minimum
	case isNumber && p.Maximum != "" && exact(string(number)).Cmp(exact(p.Maximum)) > 0:
		return "at most " + p.Maximum
	case isList && slices.ContainsFunc(items, p.rulesOut):
		return "a list of these: " + fault.Choices(p.Choices)
	case !isList && p.rulesOut(inner):
		return "one of " + fault.Choices(p.Choices)
	}
	return ""
}

func hasType(value any, name string) bool {
	if number, isNumber := value.(json.Number); isNumber && name == "integer" {
		return exact(string(number)).IsInt()
	}
	return typeOf(value) == name
}

// exact reads a number with the precision that Terraform has.
func exact(number string) *big.Float {
	parsed, _, err := big.ParseFloat(number, 10, 512, big.ToNearestEven)
	if err != nil {
		return new(big.Float).SetInf(strings.HasPrefix(number, "-")) // Only the exponent can be at fault.
	}
	return parsed
}

func (p *Param) rulesOut(value any) bool {
	inner, marks := mark.Peel(value)
	return len(p.Choices) > 0 && !marks.Has(mark.Unknown) && !slices.ContainsFunc(p.Choices, func(choice string) bool {
		if truth, isBoolean := inner.(bool); isBoolean {
			return strings.EqualFold(choice, mark.TextOf(truth).String())
		}
		return inner == any(choice) || document.IsNumber(choice) && document.Equal(json.Number(choice), inner)
	})
}

// checkDefaults gives each default its annotated type where nothing is lost, and warns of those that break a rule.
func (r *reader) checkDefaults(parent *Param, path []string) {
	for _, p := range parent.Children {
		path := append(slices.Clip(path), p.Name)
		r.checkDefaults(p, path)
		switch {
		case p.Default == nil, p.needsValue():
			continue
		case p.Type == "string" && p.node.Kind < document.List:
			p.Default = p.node.Text
		case p.Type == "boolean":
			p.Default = schema.Coerce(p.node.KubernetesValue(), p.Type)
		default:
			p.Default = schema.Coerce(p.Default, p.expectedType())
		}
		if rule := p.brokenRule(p.Default); rule != "" {
			r.Faults.Add(fault.Warn("Default breaks its annotation", "The parameter %q must be %s, but its default is %s.",
				strings.Join(path, "."), rule, mark.Show(p.Default)).At(p.Position))
		}
	}
}
