package manifest

import (
	"iter"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// named yields the items of a list by their names, which must differ.
func (r *reader) named(object *document.Node, key string) iter.Seq2[string, *document.Node] {
	return func(yield func(string, *document.Node) bool) {
		lines := map[string]int{}
		for _, item := range r.Maps(object, key) {
			name := r.Required(item, "name")
			if line, taken := lines[name]; taken && name != "" {
				r.Faults.Add(fault.New("Name is repeated", "Each item of %q needs its own name, but %q is also on line %d.",
					key, name, line).At(item.Position))
				continue
			}
			lines[name] = item.Position.Line
			if name != "" && !yield(name, item) {
				return
			}
		}
	}
}

// oneOf reads a field that may be left out, in any case, and returns it as the choices spell it.
func (r *reader) oneOf(object *document.Node, key string, choices ...string) string {
	found := r.String(object, key)
	for _, choice := range choices {
		if strings.EqualFold(found, choice) {
			return choice
		}
	}
	if found != "" {
		r.Faults.Add(fault.New("Invalid choice", "The field %q is %q, but must be one of: %s.", key, found,
			fault.Choices(choices)).At(object.Get(key).Position))
	}
	return ""
}

// hasPlaceholder reports whether a scalar's text depends on parameters or routes.
func hasPlaceholder(node *document.Node) bool { return node != nil && strings.Contains(node.Text, "$") }

// textOf returns a scalar as it was written, and nothing for null or nil.
func textOf(node *document.Node) string {
	if node == nil || node.Kind == document.Null {
		return ""
	}
	return node.Text
}
