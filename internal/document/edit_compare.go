package document

import (
	"maps"
	"reflect"
	"slices"
)

// place is where a node stands in its parent.
type place struct {
	kind placeKind
	// start and lead are those of the node's entry.
	start, lead int
}

type placeKind uint8

const (
	atRoot placeKind = iota
	afterKey
	afterDash
	inFlow
)

// reshape says which entries of a collection stay, and which are new.
type reshape struct {
	kept []bool
	// added is keyed by the index of the kept entry that they follow, or by front.
	added map[int][]addition
}

const front = -1

type addition struct {
	key   string
	value any
}

func (r reshape) changes() bool { return len(r.added) > 0 || slices.Contains(r.kept, false) }

// lastKept returns the index of the last entry that stays, or front.
func (r reshape) lastKept() int {
	last := len(r.kept) - 1
	for last > front && !r.kept[last] {
		last--
	}
	return last
}

func (e *editor) node(n *Node, wanted any, trail *Trail, at place) {
	switch {
	case n.alias != "":
		if named, found := e.anchors[n.alias]; !found || !reflect.DeepEqual(named, wanted) || misread(n, trail) {
			e.replace(n, respell(n, wanted, trail), at)
		}
		return
	case !n.linked && trail == nil && n.holds(wanted):
	case n.Kind >= List && n.Kind == KindOf(wanted):
		e.collection(n, wanted, trail, at)
	case !n.holds(wanted) || misread(n, trail):
		e.replace(n, wanted, at)
	}
	if n.anchor != "" {
		e.anchors[n.anchor] = wanted
	}
}

// misread reports whether a string was written where bare text stands that some reader takes for another type.
func misread(n *Node, trail *Trail) bool {
	return trail != nil && trail.written && n.Kind == String && n.style == plainStyle && !n.tagged && looksTyped(n.Text)
}

// bareText is a string that is written without quotes although it looks like something else.
type bareText string

// respell keeps bare what was bare in a node that must be written out, and that no operation has set. A yes that
// Helm reads as true must not turn into a string because the value beside it changed.
func respell(was *Node, wanted any, trail *Trail) any {
	if was == nil || trail != nil && trail.written {
		return wanted
	}
	switch wanted := wanted.(type) {
	case string:
		if was.holds(wanted) && misread(was, &Trail{written: true}) {
			return bareText(wanted)
		}
	case map[string]any:
		object := maps.Clone(wanted)
		for _, member := range was.Members {
			if value, stays := object[member.Key]; stays {
				object[member.Key] = respell(member.Node, value, trail.member(member.Key))
			}
		}
		return object
	case []any:
		items := slices.Clone(wanted)
		for i, item := range trail.align(was, wanted) {
			if item.origin >= 0 && item.origin < len(was.Items) {
				items[i] = respell(was.Items[item.origin], items[i], item.trail)
			}
		}
		return items
	}
	return wanted
}

func (e *editor) collection(n *Node, wanted any, trail *Trail, at place) {
	splices, anchors := len(e.splices), e.anchors
	if n.linked {
		e.anchors = maps.Clone(anchors)
	}
	var shape reshape
	if object, isMap := wanted.(map[string]any); isMap {
		shape = e.members(n, object, trail)
	} else {
		items, _ := wanted.([]any)
		shape = e.items(n, items, trail)
	}
	switch editable := !n.irregular || !e.cautious; {
	case !shape.changes() && (editable || len(e.splices) == splices):
	case editable && n.style == flowStyle && e.reshapeFlow(n, shape, at):
	case editable && n.style != flowStyle && e.reshapeBlock(n, shape):
	default:
		e.splices, e.anchors = e.splices[:splices], anchors
		e.replace(n, respell(n, wanted, trail), at)
	}
}

func placeOf(parent *Node, written entry) place {
	at := place{afterKey, written.start, written.lead}
	if parent.style == flowStyle {
		at.kind = inFlow
	} else if parent.Kind == List {
		at.kind = afterDash
	}
	return at
}

func (e *editor) items(list *Node, wanted []any, trail *Trail) reshape {
	shape, previous := reshape{make([]bool, len(list.entries)), map[int][]addition{}}, front
	for i, item := range trail.align(list, wanted) {
		if item.origin <= previous || item.origin >= len(list.entries) {
			shape.added[previous] = append(shape.added[previous], addition{value: wanted[i]})
			continue
		}
		previous = item.origin
		shape.kept[previous] = true
		e.node(list.Items[previous], wanted[i], item.trail, placeOf(list, list.entries[previous]))
	}
	return shape
}

func (e *editor) members(object *Node, wanted map[string]any, trail *Trail) reshape {
	shape := reshape{make([]bool, len(object.entries)), map[int][]addition{}}
	own, inherited := make(map[string]bool, len(object.entries)), map[string]any{}
	for i, written := range object.entries {
		value, stays := wanted[written.key]
		if written.merge {
			value = e.afterEdit(written.node)
			if stays = inheritWithin(inherited, value, wanted); stays {
				e.node(written.node, value, nil, placeOf(object, written))
			}
		} else if stays {
			own[written.key] = true
			e.node(written.node, value, trail.member(written.key), placeOf(object, written))
		}
		shape.kept[i] = stays
	}
	last := shape.lastKept()
	for _, key := range SortedKeys(wanted) {
		if own[key] {
			continue
		}
		value, supplied := inherited[key]
		if was := object.Get(key); !supplied || !reflect.DeepEqual(value, wanted[key]) || was != nil && misread(was, trail.member(key)) {
			shape.added[last] = append(shape.added[last], addition{key, respell(object.Get(key), wanted[key], trail.member(key))})
		}
	}
	return shape
}

// afterEdit returns what the value of a merge key will be if its text stays.
func (e *editor) afterEdit(n *Node) any {
	switch {
	case n.alias != "":
		return e.anchors[n.alias]
	case n.Kind == List:
		items := make([]any, len(n.Items))
		for i, item := range n.Items {
			items[i] = e.afterEdit(item)
		}
		return items
	}
	return n.Value()
}

// inheritWithin adds what a merge supplies, unless that holds a key which is not wanted: no line can take one away.
func inheritWithin(inherited map[string]any, merge any, wanted map[string]any) bool {
	sources, isList := merge.([]any)
	if !isList {
		sources = []any{merge}
	}
	supplied := map[string]any{}
	for _, source := range slices.Backward(sources) {
		object, isMap := source.(map[string]any)
		if !isMap {
			return false
		}
		maps.Copy(supplied, object)
	}
	for key := range supplied {
		if _, found := wanted[key]; !found {
			return false
		}
	}
	maps.Copy(supplied, inherited)
	maps.Copy(inherited, supplied)
	return true
}
