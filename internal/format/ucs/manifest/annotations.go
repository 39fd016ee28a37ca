package manifest

import (
	"slices"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
)

// Param is a parameter with its default and annotations. The root has no name, and holds them all.
type Param struct {
	Name string
	// Default is that of a parameter without children.
	Default  any
	Children []*Param
	Position fault.Position

	Type, Description string
	Minimum, Maximum  string
	Choices           []string
	Mandatory         bool

	node *document.Node
	// keywords holds the annotations that were read.
	keywords []string
}

const annotationPrefix = "#>"

func (r *reader) params(file *document.File, head *document.Node) *Param {
	root := &Param{Type: "object", Position: head.Position, Default: map[string]any{}}
	i := slices.IndexFunc(head.Members, func(member document.Member) bool { return member.Key == "params" })
	if i < 0 || !r.Is(head.Members[i].Node, document.Map, `The field "params"`) {
		return root
	}
	byLine := map[int]*Param{}
	root.Position, root.Children = head.Members[i].Position, declare(head.Members[i].Node, byLine)
	lines := strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(file.Text), "\n")
	end := len(lines)
	if i+1 < len(head.Members) {
		end = min(end, head.Members[i+1].Position.Line-1)
	}
	r.annotateAll(lines[:end], root.Position, byLine)
	r.checkDefaults(root, nil)
	return root
}

// declare reads a tree of defaults. Of several keys on one line, the outermost gets the annotations.
func declare(object *document.Node, byLine map[int]*Param) []*Param {
	var params []*Param
	for _, member := range object.Members {
		param := &Param{Name: member.Key, Position: member.Position, node: member.Node}
		if byLine[member.Position.Line] == nil {
			byLine[member.Position.Line] = param
		}
		if param.Children = declare(member.Node, byLine); param.Children == nil {
			param.Default = member.Node.Value()
		}
		params = append(params, param)
	}
	return params
}

// annotateAll gives each annotation to the key before it. Authors indent annotations in every way, so the
// indentation counts only to tell those of a list from those of its items.
func (r *reader) annotateAll(lines []string, at fault.Position, byLine map[int]*Param) {
	var current *Param
	for ; at.Line <= len(lines) && !strings.HasPrefix(lines[at.Line-1], "---"); at.Line++ {
		line := lines[at.Line-1]
		if param := byLine[at.Line]; param != nil {
			current = param
		}
		before, annotation, found := strings.Cut(line, annotationPrefix)
		switch {
		case !found, strings.Contains(before, "#"), current != nil && holdsText(current.node, annotationPrefix, annotation):
		case current == nil:
			r.Faults.Add(fault.Warn("Annotation is ignored", "An annotation comes after the key of its parameter.").At(at))
		case withinItems(current, lines, at.Line):
			r.Faults.Add(fault.Warn("Annotation is ignored", "Items of a list take no annotations. Those of the list %q "+
				"come right after its key.", current.Name).At(at))
		default:
			r.annotate(current, annotation, at)
		}
	}
}

// holdsText reports whether what looks like an annotation is part of a string in node.
func holdsText(node *document.Node, prefix, annotation string) bool {
	if _, inside, found := strings.Cut(node.Text, prefix); found {
		first, _, _ := strings.Cut(inside, "\n")
		return strings.HasPrefix(annotation, first) || strings.Contains(node.Text, prefix+annotation)
	}
	return slices.ContainsFunc(node.Items, func(item *document.Node) bool { return holdsText(item, prefix, annotation) }) ||
		slices.ContainsFunc(node.Members, func(m document.Member) bool { return holdsText(m.Node, prefix, annotation) })
}

func withinItems(param *Param, lines []string, line int) bool {
	indent := func(line int) int { return len(lines[line-1]) - len(strings.TrimLeft(lines[line-1], " \t")) }
	items, key := param.node.Items, param.Position.Line
	return len(items) > 0 && items[0].Position.Line > key && line >= items[0].Position.Line && indent(line) > indent(key)
}

func (r *reader) annotate(param *Param, annotation string, at fault.Position) {
	keyword, value, _ := strings.Cut(annotation, ":")
	keyword, value = strings.TrimSpace(keyword), strings.TrimSpace(value)
	var choices []string
	switch {
	case slices.Contains(param.keywords, keyword):
		r.Faults.Add(fault.Warn("Annotation is ignored", "The parameter %q already has the annotation %q.", param.Name,
			keyword).At(at))
		return
	case keyword == "description":
		param.Description = value
	case keyword == "enum_values":
		param.Choices = commaSeparated(value)
	default:
		choices = param.constrain(keyword, value)
	}
	if param.keywords = append(param.keywords, keyword); choices != nil {
		r.Faults.Add(fault.Warn("Annotation is ignored", "The parameter %q has the annotation %q, where this is expected: %s.",
			param.Name, strings.TrimSpace(annotation), strings.Join(choices, ", ")).At(at))
	}
}

// constrain applies an annotation, or returns what it should have said.
func (p *Param) constrain(keyword, value string) (expected []string) {
	value, _, _ = strings.Cut(value, " #")
	value = unquoted(value)
	switch types := []string{"boolean", "number", "integer", "string", "object", "array", "null"}; keyword {
	case "type":
		if !slices.Contains(types, strings.ToLower(value)) {
			return types
		}
		p.Type = strings.ToLower(value)
	case "minimum", "maximum":
		if !document.IsNumber(value) {
			return []string{"a number"}
		}
		if keyword == "minimum" {
			p.Minimum = value
		} else {
			p.Maximum = value
		}
	case "flags":
		flags := commaSeparated(value)
		p.Mandatory = slices.Contains(flags, "mandatory")
		if slices.ContainsFunc(flags, func(flag string) bool { return flag != "mandatory" }) {
			return []string{"mandatory"}
		}
	default:
		return []string{"type", "description", "minimum", "maximum", "enum_values", "flags"}
	}
	return nil
}

func commaSeparated(text string) []string {
	var values []string
	if strings.HasPrefix(text, "[") && strings.HasSuffix(text, "]") {
		text = text[1 : len(text)-1]
	}
	for value := range strings.SplitSeq(text, ",") {
		if strings.TrimSpace(value) != "" {
			values = append(values, unquoted(value))
		}
	}
	return values
}

func unquoted(text string) string {
	text = strings.TrimSpace(text)
	if last := len(text) - 1; last > 0 && text[0] == text[last] && (text[0] == '"' || text[0] == '\'') {
		return text[1:last]
	}
	return text
}

// inputs lists the parameters without children, under dotted names.
func (p *Param) inputs(path []string) []feature.Input {
	var inputs []feature.Input
	for _, child := range p.Children {
		path := append(slices.Clip(path), child.Name)
		if child.Children != nil {
			inputs = append(inputs, child.inputs(path)...)
			continue
		}
		inputs = append(inputs, feature.Input{
			Name: strings.Join(path, "."), Type: child.expectedType(), Description: child.Description,
			Default: child.Default, Required: child.needsValue(),
		})
	}
	return inputs
}
