package expr

import (
	"iter"
	"slices"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// Template is a value whose strings and keys may hold ${…} expressions. It is immutable. Expressions are compiled
// when they are first evaluated, so a part that is never rendered costs nothing and cannot fail.
type Template struct {
	Position fault.Position

	// dynamic is set if there is an expression anywhere below. Otherwise constant is the whole value.
	dynamic  bool
	constant any
	parts    []part
	scanErr  error
	items    []*Template
	entries  []entry
}

type entry struct{ key, value *Template }

// Parse reads a template as Kubernetes reads YAML. It gives nil for a missing node.
func Parse(node *document.Node) *Template {
	if node == nil {
		return nil
	}
	template := &Template{Position: node.Position}
	switch node.Kind {
	case document.Map:
		template.entries = make([]entry, len(node.Members))
		for i, member := range node.Members {
			template.entries[i] = entry{scalarTemplate(member.Key, member.Position), Parse(member.Node)}
		}
		return template.foldMap()
	case document.List:
		template.items = make([]*Template, len(node.Items))
		for i, item := range node.Items {
			template.items[i] = Parse(item)
		}
		return template.foldList()
	}
	return scalarTemplate(CanonicalNumbers(node.KubernetesValue()), node.Position)
}

func templateOf(value any) *Template {
	template := &Template{}
	switch value := value.(type) {
	case map[string]any:
		for _, key := range document.SortedKeys(value) {
			template.entries = append(template.entries, entry{templateOf(key), templateOf(value[key])})
		}
		return template.foldMap()
	case []any:
		for _, item := range value {
			template.items = append(template.items, templateOf(item))
		}
		return template.foldList()
	}
	return scalarTemplate(value, fault.Position{})
}

func scalarTemplate(value any, position fault.Position) *Template {
	template := &Template{Position: position, constant: value}
	if text, _ := value.(string); strings.Contains(text, "${") {
		template.parts, template.scanErr = scan(text)
		template.dynamic = template.scanErr != nil ||
			slices.ContainsFunc(template.parts, func(p part) bool { return p.isExpression })
	}
	return template
}

func (t *Template) foldMap() *Template {
	if t.dynamic = slices.ContainsFunc(t.entries, func(e entry) bool { return e.key.dynamic || e.value.dynamic }); t.dynamic {
		return t
	}
	members := make(map[string]any, len(t.entries))
	for _, entry := range t.entries {
		members[entry.key.Text()] = entry.value.constant
	}
	t.constant, t.entries = members, nil
	return t
}

func (t *Template) foldList() *Template {
	if t.dynamic = slices.ContainsFunc(t.items, func(item *Template) bool { return item.dynamic }); t.dynamic {
		return t
	}
	items := make([]any, len(t.items))
	for i, item := range t.items {
		items[i] = item.constant
	}
	t.constant, t.items = items, nil
	return t
}

// Text returns a template that is a string as it was written, and "" for any other.
func (t *Template) Text() string {
	text, _ := t.constant.(string)
	return text
}

// Expressions yields every expression in the template with its position. It may be called on nil.
func (t *Template) Expressions() iter.Seq2[string, fault.Position] {
	return func(yield func(string, fault.Position) bool) { t.walk(yield) }
}

func (t *Template) walk(yield func(string, fault.Position) bool) bool {
	if t == nil || !t.dynamic {
		return true
	}
	return !slices.ContainsFunc(t.parts, func(p part) bool { return p.isExpression && !yield(p.text, t.Position) }) &&
		!slices.ContainsFunc(t.items, func(item *Template) bool { return !item.walk(yield) }) &&
		!slices.ContainsFunc(t.entries, func(e entry) bool { return !e.key.walk(yield) || !e.value.walk(yield) })
}
