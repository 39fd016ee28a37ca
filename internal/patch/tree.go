package patch

import (
	"maps"
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// endOfList is the key that stands after a list's last item.
const endOfList = "-"

// Lookup returns what a pointer points at, with the marks of all that lies above it. Anything can be found in an
// unknown value. When nothing is found, the value is nil with the marks that this fact carries.
func Lookup(value any, pointer Pointer) (any, error) {
	for depth := range pointer {
		container, marks := mark.Peel(value)
		if marks.Has(mark.Unknown) {
			return mark.With(nil, marks&mark.Flowing), nil
		}
		member, found := child(container, pointer[depth])
		if !found {
			return mark.With(nil, (marks|mark.Of(member))&mark.Flowing), missing(container, marks, pointer, depth)
		}
		value = mark.With(member, marks)
	}
	return value, nil
}

// child returns a member of a container. One that is only marked as absent is returned too, but not found.
func child(container any, key string) (any, bool) {
	switch container := container.(type) {
	case map[string]any:
		member, found := container[key]
		_, marks := mark.Peel(member)
		return member, found && (!marks.Has(mark.Absent) || marks.Has(mark.Unknown))
	case []any:
		if i, isIndex := index(key); isIndex && i < len(container) {
			return container[i], true
		}
	}
	return nil, false
}

const missingPath = "Path does not exist"

// IsMissing reports whether err says no more than that a pointer leads nowhere.
func IsMissing(err error) bool { return err != nil && fault.From(err)[0].Summary == missingPath }

func missing(container any, marks mark.Set, pointer Pointer, depth int) error {
	parent, key := pointer[:depth].place(), pointer[depth]
	if marks.Has(mark.Secret) {
		return fault.New(missingPath, "there is no %q in %s, which is sensitive.", key, parent)
	}
	switch container := container.(type) {
	case map[string]any:
		keys := slices.DeleteFunc(document.SortedKeys(container), func(key string) bool { return isAbsent(container[key]) })
		return fault.New(missingPath, "there is no key %q in %s. Its keys are: %s.", key, parent, fault.Choices(keys))
	case []any:
		return fault.New(missingPath, "there is no index %q in %s, a list of length %d.", key, parent, len(container))
	}
	return fault.New(missingPath, "there is no %q in %s, which is %s.", key, parent, kindOf(container))
}

func isAbsent(value any) bool {
	_, marks := mark.Peel(value)
	return marks.Has(mark.Absent)
}

func kindOf(value any) document.Kind {
	value, _ = mark.Peel(value)
	return document.KindOf(value)
}

type action int

const (
	// overwrite needs the place to exist.
	overwrite action = iota
	// insert creates missing parents, and makes room in a list.
	insert
	erase
	// annotate is overwrite for a change of marks alone. It may add a key that is marked absent.
	annotate
)

// change is one edit of a tree. It copies the containers on its way, and shares the rest.
type change struct {
	action  action
	pointer Pointer
	value   any
}

func (c change) apply(root any, trail *document.Trail) (any, error) {
	if len(c.pointer) > 0 {
		return c.within(root, 0, 0, trail)
	}
	if c.action == erase {
		return nil, fault.New("Cannot remove the document", "the whole document cannot be removed. Replace it instead.")
	}
	trail.Write()
	return c.value, nil
}

func (c change) within(value any, depth int, above mark.Set, trail *document.Trail) (any, error) {
	container, marks := mark.Peel(value)
	if marks.Has(mark.Unknown) {
		return unknownWith(value, c.value), nil
	}
	key, last := c.pointer[depth], depth == len(c.pointer)-1
	if container == nil && c.action == insert {
		if container = any(map[string]any{}); key == endOfList {
			container = []any{}
		}
	}
	member, found := child(container, key)
	switch container := container.(type) {
	case map[string]any:
		if found || c.action == insert || c.action == annotate && last {
			changed, err := c.member(container, member, depth, above|marks, trail.Member(key))
			return mark.With(changed, marks&^mark.Absent), err
		}
	case []any:
		i, isIndex := index(key)
		if key == endOfList {
			i, isIndex = len(container), true
		}
		if found || c.action == insert && last && isIndex && i == len(container) {
			changed, err := c.item(container, i, depth, above|marks, trail)
			return mark.With(changed, marks&^mark.Absent), err
		}
	}
	return nil, missing(container, above|marks, c.pointer, depth)
}

func (c change) member(object map[string]any, member any, depth int, above mark.Set, trail *document.Trail) (_ any, err error) {
	key := c.pointer[depth]
	object = maps.Clone(object)
	switch {
	case depth < len(c.pointer)-1:
		object[key], err = c.within(member, depth+1, above, trail)
	case c.action == erase:
		delete(object, key)
	default:
		object[key] = c.value
		trail.Write()
	}
	return object, err
}

func (c change) item(items []any, i, depth int, above mark.Set, trail *document.Trail) (_ any, err error) {
	length := len(items)
	items = slices.Clone(items)
	switch {
	case depth < len(c.pointer)-1:
		items[i], err = c.within(items[i], depth+1, above, trail.Item(i, length))
	case c.action == erase:
		items = slices.Delete(items, i, i+1)
		trail.Remove(i, length)
	case c.action == insert:
		items = slices.Insert(items, i, c.value)
		trail.Insert(i, length)
	default:
		items[i] = c.value
		trail.Item(i, length).Write()
	}
	return items, err
}

// unknownWith returns an unknown value that may hold any part of the given ones.
func unknownWith(values ...any) any {
	marks := mark.Unknown
	for _, value := range values {
		if mark.Of(value).Has(mark.Secret | mark.MaybeSecret) {
			marks |= mark.MaybeSecret
		}
	}
	return mark.With(nil, marks)
}
