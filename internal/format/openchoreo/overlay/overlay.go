// Package overlay applies the patch operations of OpenChoreo's traits.
//
// They look like JSON Patch but are not: paths have filters and wildcards, add creates missing parents, and an index
// must exist. Values may carry marks, and are copied along the path rather than changed.
package overlay

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// Verb is the op of an operation.
type Verb string

// The verbs.
const (
	Add          Verb = "add"
	Replace      Verb = "replace"
	Remove       Verb = "remove"
	MergeShallow Verb = "mergeShallow"
)

// Operation is one change, with its expressions already evaluated.
type Operation struct {
	Verb  Verb
	Path  string
	Value any
}

// Result is a patched object.
type Result struct {
	Object any
	// Matches counts the places that the path led to. It is at least 1 while that depends on an unknown value.
	Matches int
	// Shifted is set when several items of one list were removed. OpenChoreo then removes by stale indexes.
	Shifted bool
}

// Apply returns the object with one operation applied. Its errors quote the path, but nothing of the object.
func Apply(object any, operation Operation) (Result, error) {
	steps, err := parsePath(operation.Path)
	if err != nil {
		return Result{}, err
	}
	if inner, marks := mark.Peel(operation.Value); operation.Verb == MergeShallow && !marks.Has(mark.Unknown) {
		if _, isMap := inner.(map[string]any); !isMap {
			return Result{}, errors.New("the value of mergeShallow must be a map")
		}
	}
	walk := walk{Operation: operation}
	if walk.Object, err = walk.into(object, steps); err != nil {
		return Result{}, err
	}
	if walk.Matches == 0 && operation.Verb != MergeShallow {
		return Result{}, errNoMatch
	}
	return walk.Result, nil
}

var errNoMatch = errors.New("it contains a filter or wildcard, but matched 0 elements")

// Pending gives the marks of something that an unknown value decides, and that these values may go into.
func Pending(values ...any) mark.Set {
	if mark.Of(values).Has(mark.Secret | mark.MaybeSecret) {
		return mark.Unknown | mark.MaybeSecret
	}
	return mark.Unknown
}

type walk struct {
	Operation
	Result
}

// into returns container, which is nil where it is missing, with the operation applied at the end of steps.
func (w *walk) into(container any, steps []step) (any, error) {
	inner, marks := mark.Peel(container)
	if marks.Has(mark.Unknown) {
		w.Matches++
		return w.pending(container, marks), nil
	}
	marks &^= mark.Absent
	var changed any
	var err error
	switch next := steps[0]; {
	case next.kind == byKey:
		changed, err = w.member(inner, steps)
	case next.selects():
		items, isList := inner.([]any)
		if !isList {
			return container, nil
		}
		changed, err = w.selection(items, steps)
	default:
		changed, err = w.item(inner, steps)
	}
	return mark.With(changed, marks), err
}

func (w *walk) pending(container any, marks mark.Set) any {
	if marks.Has(mark.Secret) {
		return mark.With(nil, mark.Secret|mark.Unknown)
	}
	return mark.With(nil, Pending(container, w.Value))
}

func (w *walk) creates() bool { return w.Verb == Add || w.Verb == MergeShallow }

func (w *walk) member(container any, steps []step) (any, error) {
	key, rest := steps[0].key, steps[1:]
	members, isMap := container.(map[string]any)
	switch {
	case !isMap && container != nil:
		return nil, fmt.Errorf("the key %q is looked up in something that is not a map", key)
	case !isMap && slices.ContainsFunc(rest, step.selects):
		return nil, nil
	case !isMap && !w.creates():
		return nil, fmt.Errorf("the parent of %q does not exist", key)
	}
	member, exists := members[key]
	if marked, _ := member.(mark.Marked); marked.Marks.Has(mark.Absent) {
		exists = false
	}
	changed := make(map[string]any, len(members)+1)
	maps.Copy(changed, members)
	if len(rest) > 0 {
		patched, err := w.into(member, rest)
		if patched != nil {
			changed[key] = patched
		}
		return changed, err
	}
	w.Matches++
	switch {
	case w.Verb == Remove:
		delete(changed, key)
	case w.Verb == Replace && !exists:
		return nil, fmt.Errorf("the key %q does not exist, so it cannot be replaced; use add", key)
	default:
		changed[key] = w.written(member)
	}
	return changed, nil
}

// written returns what takes the place of old.
func (w *walk) written(old any) any {
	if w.Verb != MergeShallow {
		return w.Value
	}
	base, baseMarks := mark.Peel(old)
	layer, layerMarks := mark.Peel(w.Value)
	marks := (baseMarks | layerMarks) & mark.Flowing
	if marks.Has(mark.Unknown) {
		return w.pending(old, marks)
	}
	merged := map[string]any{}
	for _, source := range []any{base, layer} {
		members, _ := source.(map[string]any)
		maps.Copy(merged, members)
	}
	return mark.With(merged, marks)
}
