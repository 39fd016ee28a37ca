package document

import (
	"slices"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// Fields reads typed fields out of maps and collects every fault, so that a file's mistakes are reported at once.
// A field that is missing, null or wrong gives the zero value.
type Fields struct {
	Faults fault.List
}

// Is reports whether node has this kind, and records a fault if it is something else but null. What names the node.
func (f *Fields) Is(node *Node, kind Kind, what string) bool {
	if node == nil || node.Kind == Null {
		return false
	}
	if node.Kind != kind {
		f.Faults.Add(fault.New("Wrong type", "%s must be %s, but found %s.", what, kind, node.Kind).At(node.Position))
	}
	return node.Kind == kind
}

// String reads text. A number or boolean counts as it was written, so that version: 1.10 stays "1.10".
func (f *Fields) String(object *Node, key string) string { return f.text(object.Get(key), key) }

func (f *Fields) text(node *Node, key string) string {
	if node != nil && (node.Kind == Number || node.Kind == Bool) || f.Is(node, String, quoted(key)) {
		return node.Text
	}
	return ""
}

// Required is String for a field that may not be missing or empty.
func (f *Fields) Required(object *Node, key string) string {
	node := object.Get(key)
	if node == nil || node.Kind == Null || node.Kind == String && node.Text == "" {
		f.Faults.Add(fault.New("Field is missing", "The field %q needs a value. Found the fields: %s.",
			key, fault.Choices(object.Keys())).At(object.Position))
	}
	return f.text(node, key)
}

// Bool reads a boolean in any spelling of YAML 1.1, quoted or not.
func (f *Fields) Bool(object *Node, key string) bool {
	node := object.Get(key)
	if node != nil && node.Kind == String {
		if truth, isBoolean := oldBoolean(node.Text); isBoolean {
			return truth
		}
		if word := strings.ToLower(node.Text); word == "true" || word == "false" {
			return word == "true"
		}
	}
	return f.Is(node, Bool, quoted(key)) && node.scalar == true
}

// List reads the items of a list.
func (f *Fields) List(object *Node, key string) []*Node {
	if node := object.Get(key); f.Is(node, List, quoted(key)) {
		return node.Items
	}
	return nil
}

// Maps reads a list of maps.
func (f *Fields) Maps(object *Node, key string) []*Node {
	return slices.DeleteFunc(slices.Clone(f.List(object, key)), func(item *Node) bool {
		return !f.Is(item, Map, "Each item of "+quoted(key))
	})
}

// Strings reads a list of text.
func (f *Fields) Strings(object *Node, key string) []string {
	var texts []string
	for _, item := range f.List(object, key) {
		if text := f.text(item, key); text != "" {
			texts = append(texts, text)
		}
	}
	return texts
}

// Members reads the members of a map.
func (f *Fields) Members(object *Node, key string) []Member {
	if node := object.Get(key); f.Is(node, Map, quoted(key)) {
		return node.Members
	}
	return nil
}

// WarnOfOthers records a warning for each key of object that is not among the known ones.
func (f *Fields) WarnOfOthers(object *Node, known ...string) {
	for _, member := range object.Members {
		if !slices.Contains(known, member.Key) {
			f.Faults.Add(fault.Warn("Field is ignored", "The field %q means nothing here. The fields are: %s.",
				member.Key, fault.Choices(known)).At(member.Position))
		}
	}
}

func quoted(key string) string { return `The field "` + key + `"` }
