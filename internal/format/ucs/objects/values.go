package objects

import (
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// get follows keys through maps, and gives nil where there is none.
func get(value any, keys ...string) any {
	found, _ := mark.Get(value, keys...)
	return found
}

// overlay merges each layer over those before it. A layer that is nil changes nothing.
func overlay(base any, layers ...any) any {
	for _, layer := range layers {
		if layer != nil {
			base = mark.Merge(base, layer)
		}
	}
	return base
}

// either returns the first value that is set.
func either(values ...any) any {
	for _, value := range values {
		if value != nil {
			return value
		}
	}
	return nil
}

// editMap calls change on a copy of a map, whose members then carry the map's marks too. Nil is an empty map.
func editMap(value any, change func(map[string]any)) any {
	inner, marks := mark.Peel(value)
	if marks.Has(mark.Unknown) {
		return value
	}
	object, _ := inner.(map[string]any)
	edited := make(map[string]any, len(object))
	for key, member := range object {
		edited[key] = mark.With(member, marks)
	}
	change(edited)
	return mark.With(edited, marks)
}

// editList is editMap for a list. Nil stays nil unless something is added.
func editList(value any, change func([]any) []any) any {
	inner, marks := mark.Peel(value)
	if marks.Has(mark.Unknown) {
		// What change would add stays in the list, whatever that turns out to be.
		return mark.With(value, doubt(mark.Of(change(nil))))
	}
	items, _ := inner.([]any)
	edited := slices.Clone(items)
	for i, item := range items {
		edited[i] = mark.With(item, marks)
	}
	if edited = change(edited); edited == nil {
		return value
	}
	return mark.With(edited, marks)
}

// doubt turns the marks of a value into those of an unknown that may come to hold it.
func doubt(marks mark.Set) mark.Set {
	if marks.Has(mark.Secret | mark.MaybeSecret) {
		return mark.Unknown | mark.MaybeSecret
	}
	return marks & mark.Unknown
}

func appended(list any, more ...any) any {
	return editList(list, func(items []any) []any { return append(items, more...) })
}

// withoutNulls drops the null members of maps. So null in an override takes a field away, as it does in Helm.
func withoutNulls(value any) any {
	if marked, isMarked := value.(mark.Marked); isMarked {
		return mark.With(withoutNulls(marked.Value), marked.Marks)
	}
	value = mark.MapMembers(value, withoutNulls)
	if object, isMap := value.(map[string]any); isMap {
		for key, member := range object {
			if member == nil {
				delete(object, key)
			}
		}
	}
	return value
}

// dashed joins the parts of a name.
func dashed(first any, more ...any) any {
	for _, part := range more {
		first = mark.Concat(first, "-", part)
	}
	return first
}
