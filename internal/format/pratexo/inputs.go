package pratexo

import (
	"maps"
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
	"github.com/patchbay/terraform-provider-patchbay/internal/patch"
	"github.com/patchbay/terraform-provider-patchbay/internal/schema"
)

// inputSet is all that a feature says about its inputs.
type inputSet struct {
	// schema is nil when the feature has none.
	schema *schema.Schema
	// unchecked are the inputs that only the midlayer knows.
	unchecked []string
	// bindings are in the order in which they apply: "path" properties, and then the midlayer.
	bindings []binding
	position fault.Position
}

// binding says what one input does to the files.
type binding struct {
	keys []string
	// property is nil for an unchecked input.
	property *schema.Property
	written  *valuesPlace
	rules    []rule
}

type valuesPlace struct {
	path    string
	pointer patch.Pointer
}

func (s *inputSet) properties() []*schema.Property {
	if s.schema == nil {
		return nil
	}
	return s.schema.Properties
}

// resolve returns the inputs by name, complete and checked, and any warnings.
func (s *inputSet) resolve(settings feature.Settings) (any, fault.List) {
	given := s.members(settings.Inputs)
	checked, resolved := map[string]any{}, map[string]any{}
	var faults fault.List
	for _, key := range document.SortedKeys(given) {
		switch property := s.find(key); {
		case property != nil:
			checked[key] = given[key]
			if property.Sensitive && mark.Of(given[key]) == 0 {
				faults.Add(fault.Warn("Secret is among the readable inputs", "The schema calls %q sensitive. It is masked in "+
					"the files, but plans show inputs. Move it to sensitive_inputs.", key).At(property.Position).On("inputs"))
			}
		case slices.Contains(s.unchecked, key):
			resolved[key] = given[key]
		default:
			faults.Add(fault.New("Unknown input", "The feature has no input %q. The choices are: %s.",
				key, fault.Choices(s.choices())).At(s.position).On(settings.InputArgument(key)...))
		}
	}
	if s.schema != nil {
		completed, err := s.schema.Resolve(checked)
		for _, f := range fault.From(err) {
			faults.Add(f.On(settings.InputArgument(f.Argument...)...))
		}
		members, _ := completed.(map[string]any)
		maps.Copy(resolved, members)
	}
	return resolved, faults
}

// members returns the given inputs by key. While they are unknown as a whole, so is each that the feature has.
func (s *inputSet) members(inputs any) map[string]any {
	inner, marks := mark.Peel(inputs)
	given, _ := inner.(map[string]any)
	if marks.Has(mark.Unknown) {
		given = map[string]any{}
		for _, key := range s.unchecked {
			given[key] = mark.With(nil, marks)
		}
		for _, property := range s.properties() {
			given[property.Name] = mark.With(nil, marks)
		}
	}
	return given
}

func (s *inputSet) find(key string) *schema.Property {
	if s.schema == nil {
		return nil
	}
	return s.schema.Find(key)
}

func (s *inputSet) choices() []string {
	choices := slices.Clone(s.unchecked)
	for _, property := range s.properties() {
		if choices = append(choices, property.Name); property.Title != "" {
			choices = append(choices, property.Title)
		}
	}
	return choices
}

func (r *rendering) applyInputs() error {
	_, marks := mark.Peel(r.settings.Inputs)
	var faults fault.List
	for _, b := range r.definition.inputs.bindings {
		value, _ := mark.Get(r.inputs, b.keys...)
		if value == nil {
			continue
		}
		given := verdict{holds: true}
		if certain := b.property != nil && (b.property.Required || b.property.Default != nil); !certain {
			given.marks = marks & mark.Unknown
		}
		err := r.applyBinding(b, given, map[string]any{"userInput": value})
		faults.Add(fault.From(err).Within("While applying the input %q.", b.keys[len(b.keys)-1]).On("source").Err())
	}
	return faults.Err()
}

func (r *rendering) applyBinding(b binding, given verdict, variables any) error {
	if b.written == nil {
		return r.applyRules(b.rules, given, variables, "")
	}
	file, err := r.open(b.written.path)
	if err != nil {
		return err
	}
	write := patch.Operation{
		Verb: patch.Replace, Path: patch.Reference{Pointer: b.written.pointer}, Position: b.property.Path.Position,
		From: &patch.Reference{Pointer: patch.Pointer{"userInput"}, ToVariables: true},
	}
	if _, err := file.Get(write.Path, nil, nil); err != nil {
		write.Verb = patch.Add
	}
	return file.ApplyIf(true, given.marks, []patch.Operation{write}, variables)
}
