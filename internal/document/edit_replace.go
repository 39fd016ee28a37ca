package document

import "strings"

// replace writes a value in the place of a whole node. The node's anchor stays, and its tag goes.
func (e *editor) replace(n *Node, wanted any, at place) {
	anchor := ""
	if n.anchor != "" {
		anchor = "&" + n.anchor + " "
	}
	switch {
	case e.syntax == JSON:
		e.replaceJSON(n, wanted)
	case at.kind == inFlow, e.fitsInPlace(n, wanted, at):
		written := yamlFlow(wanted, true)
		if KindOf(wanted) < List {
			written = yamlScalar(wanted, n.style, at.kind == inFlow)
		}
		if n.start == at.lead && at.lead != at.start {
			anchor = " " + anchor
		}
		e.splice(n.start, n.end, anchor+written)
	case at.kind == atRoot:
		e.replaceRoot(n, wanted, anchor)
	default:
		e.replaceBlock(n, wanted, at, anchor)
	}
}

// fitsInPlace reports whether the value can be written on one line, right where the node stands.
func (e *editor) fitsInPlace(n *Node, wanted any, at place) bool {
	if at.kind == atRoot && !e.text.startsLine(n.start) {
		return n.start < n.end
	}
	if n.start == n.end || n.alias == "" && n.Kind >= List && n.style != flowStyle {
		return false
	}
	if at.kind != atRoot && e.text.column(n.start) <= e.text.column(at.start) {
		// Only the header of a block scalar may stand that far left.
		return false
	}
	if text, isString := wanted.(string); isString && strings.Contains(text, "\n") {
		return n.style == doubleQuotedStyle
	}
	return !isBlock(wanted) || n.style == flowStyle && len(n.entries) > 0
}

func (e *editor) writer() *yamlWriter { return &yamlWriter{step: len(e.step), literals: !e.cautious} }

// replaceBlock puts the first line of the value after the colon or dash, and the rest below any comment there.
func (e *editor) replaceBlock(n *Node, wanted any, at place, anchor string) {
	w := e.writer()
	if at.kind == afterDash && anchor == "" {
		w.afterDash(wanted, e.text.column(at.start))
	} else {
		w.after(wanted, e.text.column(at.start))
	}
	head, rest, _ := strings.Cut(w.text.String(), "\n")
	if anchor != "" {
		head = " " + strings.TrimSpace(anchor) + head
	}
	if n.start > e.text.lineEnd(at.lead) {
		e.insert(at.lead, head)
		e.insert(e.text.nextLine(at.lead), rest)
		e.splice(e.text.lineStart(n.start), e.text.nextLine(n.end), "")
		return
	}
	end := n.end
	if end > e.text.lineEnd(at.lead) {
		end = e.text.lineEnd(end)
	}
	e.splice(at.lead, end, head)
	e.insert(e.text.nextLine(end), rest)
}

func (e *editor) replaceRoot(n *Node, wanted any, anchor string) {
	w := e.writer()
	w.root(wanted)
	if isBlock(wanted) && anchor != "" {
		anchor = strings.TrimSpace(anchor) + "\n"
	}
	e.replaceLines(n, anchor+w.text.String())
}

// replaceLines writes whole lines for a root, which may be empty.
func (e *editor) replaceLines(root *Node, lines string) {
	switch {
	case root.start < root.end:
		e.splice(e.text.lineStart(root.start), e.text.nextLine(root.end), lines)
	case e.text.startsLine(root.start):
		e.insert(e.text.lineStart(root.start), lines)
	default:
		e.insert(e.text.nextLine(root.start), lines)
	}
}

func (e *editor) replaceJSON(n *Node, wanted any) {
	oneLineFile := e.text.nextLine(0) == len(e.text)
	after := n.end
	if comma := e.commaAfter(n); comma >= 0 {
		after = comma + 1
	}
	switch {
	case n.start == n.end:
		e.replaceLines(n, IndentJSON(wanted, "", e.step)+"\n")
	case oneLineFile, !e.text.endsLine(after, JSON), len(n.entries) > 0 && n.end <= e.text.lineEnd(n.start):
		e.splice(n.start, n.end, EncodeJSON(wanted))
	default:
		e.splice(n.start, n.end, IndentJSON(wanted, e.text.indentation(n.start), e.step))
	}
}
