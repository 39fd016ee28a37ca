package document

// reshapeBlock removes and adds the lines of whole entries, and reports whether that can be done.
func (e *editor) reshapeBlock(n *Node, shape reshape) bool {
	first := n.entries[0]
	// In "- - a" the first item has no line of its own to put another above.
	crowded := len(shape.added[front]) > 0 && shape.kept[0] && !e.text.startsLine(first.start)
	if crowded || len(shape.added) == 0 && shape.lastKept() == front {
		return false
	}
	indent := e.text.column(first.start)
	if shape.kept[0] {
		e.insert(e.text.lineStart(first.start), e.blockLines(n.Kind, shape.added[front], indent))
	} else {
		e.insert(e.text.nextLine(first.node.end), e.blockLines(n.Kind, shape.added[front], indent))
	}
	for i, written := range n.entries {
		switch end := written.node.end; {
		case shape.kept[i]:
			e.insert(e.text.nextLine(end), e.blockLines(n.Kind, shape.added[i], indent))
		case e.text.startsLine(written.start):
			e.splice(e.text.lineStart(written.start), e.text.nextLine(end), "")
		default:
			// The dash of the item around it stays.
			e.splice(e.text.skipSpacesBack(written.start), e.text.lineEnd(end), "")
		}
	}
	return true
}

func (e *editor) blockLines(kind Kind, additions []addition, indent int) string {
	w := e.writer()
	for _, added := range additions {
		w.pad(indent)
		if kind == Map {
			w.member(added.key, added.value, indent)
		} else {
			w.item(added.value, indent)
		}
	}
	return w.text.String()
}
