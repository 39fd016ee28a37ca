package schema

import (
	"encoding/json"
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// Resolve returns the given object with titles turned into names, defaults filled in, strings converted and
// sensitive values marked, and checks the result. The Argument of each fault is the keys of the input, as given.
func (s *Schema) Resolve(given any) (any, error) {
	if given == nil {
		given = map[string]any{}
	}
	var faults fault.List
	resolved := s.complete(given, nil, &faults)
	faults = append(faults, s.validate(resolved, given)...)
	return resolved, faults.Err()
}

// Coerce turns a string into a number or a boolean if the JSON Schema type asks for one and nothing is lost.
func Coerce(value any, typeName string) any {
	inner, marks := mark.Peel(value)
	text, isString := inner.(string)
	switch {
	case !isString || marks.Has(mark.Unknown):
	case (typeName == "integer" || typeName == "number") && document.IsNumber(text):
		return mark.With(json.Number(text), marks)
	case typeName == "boolean" && (text == "true" || text == "false"):
		return mark.With(text == "true", marks)
	}
	return value
}

func (p *Property) complete(value any, keys []string, faults *fault.List) any {
	if p == nil {
		return value
	}
	inner, marks := mark.Peel(value)
	if marks.Has(mark.Unknown) {
		return p.unknown(marks)
	}
	switch inner := inner.(type) {
	case map[string]any:
		value = mark.With(p.completeMembers(inner, keys, faults), marks)
	case []any:
		value = mark.With(mark.MapMembers(inner, func(item any) any { return p.rest.complete(item, keys, faults) }), marks)
	case string:
		if !slices.Contains(p.Types, "string") {
			for _, name := range p.Types {
				value = Coerce(value, name)
			}
		}
	}
	if p.Sensitive {
		return mark.With(value, mark.Secret)
	}
	return value
}

// unknown returns what stands for a value of this property that is not known yet.
func (p *Property) unknown(marks mark.Set) any {
	switch {
	case p.Sensitive:
		marks = marks&^mark.MaybeSecret | mark.Secret
	case !marks.Has(mark.Secret) && p.holdsSensitive():
		marks |= mark.MaybeSecret
	}
	return mark.With(nil, marks)
}

func (p *Property) holdsSensitive() bool {
	return p != nil && (p.Sensitive || p.rest.holdsSensitive() || slices.ContainsFunc(p.Properties, (*Property).holdsSensitive))
}

func (p *Property) completeMembers(given map[string]any, above []string, faults *fault.List) map[string]any {
	completed, givenAs := make(map[string]any, len(p.Properties)), map[string]string{}
	for _, key := range document.SortedKeys(given) {
		keys := append(slices.Clip(above), key)
		property := p.Find(key)
		if property == nil {
			completed[key] = p.rest.complete(given[key], keys, faults)
			continue
		}
		if given[key] == nil {
			continue
		}
		if other, twice := givenAs[property.Name]; twice {
			faults.Add(fault.New("Input is given twice", "%q and %q are the name and the title of one input. Keep one.",
				other, key).At(property.Position).On(keys...))
		}
		if key != property.Name && slices.ContainsFunc(p.Properties, func(c *Property) bool { return c != property && c.Title == key }) {
			faults.Add(fault.New("Title is ambiguous", "Several inputs have the title %q. Use a name, such as %q.",
				key, property.Name).At(property.Position).On(keys...))
		}
		givenAs[property.Name], completed[property.Name] = key, property.complete(given[key], keys, faults)
	}
	for _, property := range p.Properties {
		if _, isGiven := givenAs[property.Name]; !isGiven {
			if value := property.byDefault(append(slices.Clip(above), property.Name), faults); value != nil {
				completed[property.Name] = value
			}
		}
	}
	return completed
}

// byDefault returns the value of a property that was not given, or nil. A group that was left out is made from the
// defaults of its members, unless it is optional and would then lack a required one.
func (p *Property) byDefault(keys []string, faults *fault.List) any {
	if p.Default != nil {
		return p.complete(p.Default, keys, faults)
	}
	if len(p.Properties) == 0 {
		return nil
	}
	group := p.complete(map[string]any{}, keys, faults)
	inner, _ := mark.Peel(group)
	members, _ := inner.(map[string]any)
	lacking := slices.ContainsFunc(p.Properties, func(c *Property) bool { return c.Required && members[c.Name] == nil })
	if !p.Required && (lacking || len(members) == 0) {
		return nil
	}
	return group
}
