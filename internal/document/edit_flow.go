package document

import (
	"slices"
	"strings"
)

// reshapeFlow removes and adds entries between brackets, and reports whether that can be done.
func (e *editor) reshapeFlow(n *Node, shape reshape, at place) bool {
	if len(n.entries) == 0 {
		return e.fillFlow(n, shape.added[front], at)
	}
	last := shape.lastKept()
	if last == front && slices.ContainsFunc(n.entries, func(written entry) bool { return !e.ownsLines(written) }) {
		return false
	}
	trailingComma := e.commaAfter(n.entries[len(n.entries)-1].node) >= 0
	if first := n.entries[0]; e.text.startsLine(first.start) {
		e.insert(e.text.lineStart(first.start),
			e.flowLines(n, shape.added[front], e.text.indentation(first.start), last != front || trailingComma))
	} else {
		for _, added := range shape.added[front] {
			e.insert(first.start, e.flowEntry(n, added, "", "")+e.separator(n))
		}
	}
	for i, written := range n.entries {
		if shape.kept[i] {
			e.followFlowEntry(n, written, shape.added[i], i < last || trailingComma)
		} else {
			e.removeFlowEntry(written, i > last)
		}
	}
	return true
}

// fillFlow keeps empty brackets that stand on lines of their own, since comments may lie between them.
func (e *editor) fillFlow(n *Node, additions []addition, at place) bool {
	if !e.text.startsLine(n.end - 1) {
		return false
	}
	indentation := e.text.indentation(n.start)
	if at.kind == afterKey || at.kind == afterDash {
		indentation = strings.Repeat(" ", e.text.column(at.start))
	}
	e.insert(e.text.lineStart(n.end-1), e.flowLines(n, additions, indentation+e.step, false))
	return true
}

// followFlowEntry adds entries after one that stays, and ends them all with a comma or without.
func (e *editor) followFlowEntry(n *Node, written entry, additions []addition, endWithComma bool) {
	wantsComma := endWithComma
	if e.ownsLines(written) {
		wantsComma = wantsComma || len(additions) > 0
		e.insert(e.text.nextLine(e.entryEnd(written)), e.flowLines(n, additions, e.text.indentation(written.start), endWithComma))
	} else {
		for _, added := range additions {
			e.insert(written.node.end, e.separator(n)+e.flowEntry(n, added, "", ""))
		}
	}
	switch comma := e.commaAfter(written.node); {
	case comma < 0 && wantsComma:
		e.insert(written.node.end, ",")
	case comma >= 0 && !wantsComma:
		e.splice(comma, comma+1, "")
	}
}

func (e *editor) removeFlowEntry(written entry, amongLast bool) {
	switch end := e.entryEnd(written); {
	case e.ownsLines(written):
		e.splice(e.text.lineStart(written.start), e.text.nextLine(end), "")
	case (amongLast || e.text.endsLine(end, e.syntax)) && !e.text.startsLine(written.start):
		e.splice(e.text.skipSpacesBack(written.start), end, "")
	default:
		e.splice(written.start, e.text.skipSpaces(end), "")
	}
}

// commaAfter returns the offset of the comma that follows a node, or -1.
func (e *editor) commaAfter(n *Node) int {
	if at := e.text.skipTrivia(n.end, e.syntax); e.text.is(at, ',') {
		return at
	}
	return -1
}

func (e *editor) entryEnd(written entry) int {
	return max(written.node.end, e.commaAfter(written.node)+1)
}

func (e *editor) ownsLines(written entry) bool {
	return e.text.startsLine(written.start) && e.text.endsLine(e.entryEnd(written), e.syntax)
}

func (e *editor) flowLines(n *Node, additions []addition, indentation string, endWithComma bool) string {
	var lines strings.Builder
	for i, added := range additions {
		lines.WriteString(indentation + e.flowEntry(n, added, indentation, e.step))
		if endWithComma || i < len(additions)-1 {
			lines.WriteByte(',')
		}
		lines.WriteByte('\n')
	}
	return lines.String()
}

func (e *editor) flowEntry(n *Node, added addition, indentation, step string) string {
	switch {
	case e.syntax == YAML && n.Kind == List:
		return yamlFlow(added.value, true)
	case e.syntax == YAML:
		return yamlScalar(added.key, plainStyle, true) + ": " + yamlFlow(added.value, true)
	case n.Kind == List:
		return IndentJSON(added.value, indentation, step)
	}
	return EncodeJSON(added.key) + ":" + e.gap(n) + IndentJSON(added.value, indentation, step)
}

func (e *editor) separator(n *Node) string { return "," + e.gap(n) }

// gap returns the space after a comma or colon, which compact JSON does without.
func (e *editor) gap(n *Node) string {
	switch {
	case e.syntax == YAML, len(n.entries) == 0:
	case n.Kind == Map && n.entries[0].lead == n.entries[0].node.start:
		return ""
	case n.Kind == List && len(n.entries) > 1 && n.entries[0].node.end+1 == n.entries[1].start:
		return ""
	}
	return " "
}
