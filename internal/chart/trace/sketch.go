package trace

import (
	"strings"
	"text/template/parse"
)

// sketch gives the fixed text that a list writes, with Placeholder for the rest.
func (f *frame) sketch(list *parse.ListNode, entered map[string]bool) string {
	if list == nil {
		return ""
	}
	var text strings.Builder
	for _, node := range list.Nodes {
		switch node := node.(type) {
		case *parse.TextNode:
			text.Write(node.Text)
		case *parse.ActionNode:
			text.WriteString(f.sketchAction(node.Pipe, entered))
		case *parse.TemplateNode:
			text.WriteString(f.sketchTemplate(node.Name, entered))
		case *parse.IfNode:
			text.WriteString(f.sketch(node.List, entered) + f.sketch(node.ElseList, entered))
		case *parse.WithNode:
			text.WriteString(f.sketch(node.List, entered) + f.sketch(node.ElseList, entered))
		case *parse.RangeNode:
			text.WriteString(f.sketch(node.List, entered) + f.sketch(node.ElseList, entered))
		}
	}
	return text.String()
}

func (f *frame) sketchAction(pipe *parse.PipeNode, entered map[string]bool) string {
	const deepest = 100
	last := pipe.Cmds[len(pipe.Cmds)-1]
	if len(pipe.Decl) > 0 || functionOf(last) == "fail" {
		return ""
	}
	if name, isLiteral := includedName(last); isLiteral {
		return f.sketchTemplate(name, entered)
	}
	if lead, indents := map[string]string{"indent": "", "nindent": "\n"}[functionOf(last)]; indents && len(last.Args) > 1 {
		width := 0
		if number, ok := last.Args[1].(*parse.NumberNode); ok {
			width = int(min(max(number.Int64, 0), deepest))
		}
		return lead + strings.Repeat(" ", width) + Placeholder
	}
	return Placeholder
}

func (f *frame) sketchTemplate(name string, entered map[string]bool) string {
	tree, _ := f.library(name)
	if tree == nil || entered[name] {
		return Placeholder
	}
	entered[name] = true
	return f.sketch(tree.Root, entered)
}
