package provider

import (
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// unknownValue is what a computed attribute is set to when it cannot be known yet.
var unknownValue = mark.With(nil, mark.Unknown)

// arguments reads a configuration that was converted to a document value.
type arguments struct {
	values map[string]any
	// unknown is set once an argument has been read that must be known, and is not.
	unknown bool
	faults  fault.List
}

func argumentsOf(config any) *arguments {
	values, _ := config.(map[string]any)
	return &arguments{values: values}
}

// known returns an argument that is of use only when all of it is known, or else nil.
func (a *arguments) known(name string) any {
	if mark.Of(a.values[name]).Has(mark.Unknown) {
		a.unknown = true
		return nil
	}
	return a.values[name]
}

func (a *arguments) text(name string) string {
	text, _ := a.known(name).(string)
	return text
}

// texts reads a list of strings, or one string.
func (a *arguments) texts(name string) []string {
	value := a.known(name)
	items, isList := value.([]any)
	if !isList && value != nil {
		items = []any{value}
	}
	var texts []string
	for _, item := range items {
		text, isString := item.(string)
		if !isString {
			a.faults.Add(fault.New("Wrong type", "The argument %s takes strings, but found %s.", name, document.KindOf(item)).On(name))
		}
		texts = append(texts, text)
	}
	return texts
}

// items reads a list whose items may be unknown.
func (a *arguments) items(name string) []any {
	items, isList := a.values[name].([]any)
	a.unknown = a.unknown || !isList && a.values[name] != nil
	return items
}

// object reads a dynamic argument that must be an object, and may be unknown in part or as a whole.
func (a *arguments) object(name string) any {
	inner, _ := mark.Peel(a.values[name])
	if kind := document.KindOf(inner); kind != document.Null && kind != document.Map {
		a.faults.Add(fault.New("Wrong type", "The argument %s takes an object, as in { key = value }, but found %s.", name, kind).On(name))
		return nil
	}
	if nesting(inner) > document.MaxDepth {
		a.faults.Add(fault.New("Nesting is too deep", "Values may nest %d levels deep, and this one nests deeper.", document.MaxDepth).On(name))
		return nil
	}
	return a.values[name]
}

func nesting(value any) int {
	depths := []int{0}
	mark.MapMembers(value, func(member any) any {
		depths = append(depths, 1+nesting(member))
		return nil
	})
	return slices.Max(depths)
}

// unknownAttributes returns the value of each named attribute when nothing is known.
func unknownAttributes(names ...string) map[string]any {
	attributes := make(map[string]any, len(names))
	for _, name := range names {
		attributes[name] = unknownValue
	}
	return attributes
}

// orNull turns an empty string into null.
func orNull(text string) any {
	if text == "" {
		return nil
	}
	return text
}

// listOf converts the items of a list to document values.
func listOf[T any](items []T, convert func(T) any) []any {
	list := make([]any, len(items))
	for i, item := range items {
		list[i] = convert(item)
	}
	return list
}
