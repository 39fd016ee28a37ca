package document

import "slices"

// Trail records where a value was changed, which the new value alone cannot tell: which of two equal items was
// removed, or that a bare yes was overwritten with the string "yes". A nil Trail records nothing.
type Trail struct {
	written bool
	members map[string]*Trail
	// items follows the list as it is now, once any item has been visited.
	items []trailItem
}

type trailItem struct {
	// origin is the item's index in the file, or newItem.
	origin int
	trail  *Trail
}

const newItem = -1

// Write records that the whole value here was set.
func (t *Trail) Write() {
	if t != nil {
		*t = Trail{written: true}
	}
}

// Member returns the trail of a key.
func (t *Trail) Member(key string) *Trail {
	if t == nil || t.written {
		return t.below()
	}
	if t.members == nil {
		t.members = map[string]*Trail{}
	}
	if t.members[key] == nil {
		t.members[key] = &Trail{}
	}
	return t.members[key]
}

// Item returns the trail of an item in a list that now has this length.
func (t *Trail) Item(index, length int) *Trail {
	if !t.follows(length) {
		return t.below()
	}
	if t.items[index].trail == nil {
		t.items[index].trail = &Trail{}
	}
	return t.items[index].trail
}

// Insert records a new item in a list that had this length.
func (t *Trail) Insert(index, length int) {
	if t.follows(length) {
		t.items = slices.Insert(t.items, index, trailItem{origin: newItem})
	}
}

// Remove records that an item left a list that had this length.
func (t *Trail) Remove(index, length int) {
	if t.follows(length) {
		t.items = slices.Delete(t.items, index, index+1)
	}
}

func (t *Trail) follows(length int) bool {
	if t == nil || t.written {
		return false
	}
	if t.items == nil {
		t.items = make([]trailItem, length)
		for i := range t.items {
			t.items[i].origin = i
		}
	}
	return len(t.items) == length
}

// below returns the trail of a part that has none of its own.
func (t *Trail) below() *Trail {
	if t != nil && t.written {
		return &Trail{written: true}
	}
	return nil
}

func (t *Trail) member(key string) *Trail {
	if t == nil || t.written {
		return t
	}
	return t.members[key]
}

// align pairs the wanted items with those of the list. Without a record, items pair up from both ends.
func (t *Trail) align(list *Node, wanted []any) []trailItem {
	if t != nil && t.items != nil && len(t.items) == len(wanted) {
		return t.items
	}
	shared, tail := min(len(list.Items), len(wanted)), 0
	for tail < shared && list.Items[len(list.Items)-1-tail].holds(wanted[len(wanted)-1-tail]) {
		tail++
	}
	items := make([]trailItem, len(wanted))
	for i := range items {
		items[i] = trailItem{newItem, t.below()}
		if i >= len(wanted)-tail {
			items[i].origin = i + len(list.Items) - len(wanted)
		} else if i < shared-tail {
			items[i].origin = i
		}
	}
	return items
}
