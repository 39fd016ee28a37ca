// Package mark lets secrets, and values that Terraform does not know yet, travel inside document values.
//
// A document value is a map[string]any, []any, string, bool, json.Number or nil. Anywhere in it, a Marked may stand
// for a subtree and a Text for a string. Marks hold for everything below them and are never pushed down into the
// leaves, because the shape of a secret is secret too. No function here changes its arguments.
package mark

import (
	"maps"
	"slices"
)

// Set holds what is known about the origin of a value.
type Set uint8

const (
	// Secret values derive from a sensitive input.
	Secret Set = 1 << iota
	// Unknown values are not known until apply. What stands in their place is only a placeholder.
	Unknown
	// MaybeSecret values are unknown, and may turn out to be secret. It always comes with Unknown.
	MaybeSecret
	// Literal text was inserted from an input or a return, so it is never searched for placeholders again.
	Literal
	// Absent marks a key that is not there, where a secret or unknown condition might have added it.
	Absent
)

// Flowing are the marks that pass to whatever is computed from a value.
const Flowing = Secret | Unknown | MaybeSecret

// Has reports whether s holds any of the given marks.
func (s Set) Has(marks Set) bool { return s&marks != 0 }

// Marked is a document value with marks on the whole of it.
type Marked struct {
	Value any
	Marks Set
}

// With adds marks to the whole of value.
func With(value any, marks Set) any {
	if marks == 0 {
		return value
	}
	if marked, ok := value.(Marked); ok {
		return Marked{marked.Value, marked.Marks | marks}
	}
	return Marked{value, marks}
}

// Peel takes the marks off the top of value. A Text comes back as a string, with the marks of all its spans.
// The members of a map or list keep their own marks.
func Peel(value any) (any, Set) {
	switch value := value.(type) {
	case Marked:
		inner, marks := Peel(value.Value)
		return inner, marks | value.Marks
	case Text:
		return value.String(), value.Marks()
	}
	return value, 0
}

// Of returns the flowing marks found anywhere in value.
func Of(value any) Set {
	var marks Set
	switch value := value.(type) {
	case Marked:
		marks = value.Marks | Of(value.Value)
	case Text:
		marks = value.Marks()
	case map[string]any:
		for _, member := range value {
			marks |= Of(member)
		}
	case []any:
		for _, item := range value {
			marks |= Of(item)
		}
	}
	return marks & Flowing
}

// Strip returns a copy of value without marks. Check Of first: unknown parts come out as their placeholders.
func Strip(value any) any {
	value, _ = Peel(value)
	switch value := value.(type) {
	case map[string]any:
		plain := make(map[string]any, len(value))
		for key, member := range value {
			if marked, ok := member.(Marked); !ok || !marked.Marks.Has(Absent) {
				plain[key] = Strip(member)
			}
		}
		return plain
	case []any:
		return MapMembers(value, Strip)
	}
	return value
}

// MapMembers returns a copy of a map or list with change applied to each member, and any other value as it is.
func MapMembers(value any, change func(any) any) any {
	switch value := value.(type) {
	case map[string]any:
		changed := make(map[string]any, len(value))
		for key, member := range value {
			changed[key] = change(member)
		}
		return changed
	case []any:
		changed := slices.Clone(value)
		for i, item := range value {
			changed[i] = change(item)
		}
		return changed
	}
	return value
}

// Get follows keys through maps. The result carries the marks of the maps on the way, and anything can be
// found inside an unknown value.
func Get(value any, keys ...string) (any, bool) {
	for _, key := range keys {
		inner, marks := Peel(value)
		if marks.Has(Unknown) {
			return With(nil, marks&Flowing), true
		}
		object, _ := inner.(map[string]any)
		member, found := object[key]
		if !found {
			return nil, false
		}
		value = With(member, marks)
	}
	return value, true
}

// Merge lays override over base. Maps merge deeply; anything else, lists included, is replaced whole.
func Merge(base, override any) any {
	baseValue, baseMarks := Peel(base)
	overrideValue, overrideMarks := Peel(override)
	baseMap, baseIsMap := baseValue.(map[string]any)
	overrideMap, overrideIsMap := overrideValue.(map[string]any)
	switch {
	case overrideMarks.Has(Unknown):
		// It may turn out to be a map, which would keep parts of base.
		if Of(base).Has(Secret|MaybeSecret) && baseIsMap {
			return With(override, MaybeSecret)
		}
		return override
	case !overrideIsMap:
		return override
	case baseMarks.Has(Unknown):
		// Its members may join those of override, so it is open which side of a Split they go to.
		if Of(override).Has(Secret | MaybeSecret) {
			return With(nil, Unknown|MaybeSecret)
		}
		return With(nil, baseMarks&Flowing)
	case !baseIsMap:
		return override
	}
	merged := make(map[string]any, len(baseMap)+len(overrideMap))
	maps.Copy(merged, baseMap)
	for key, member := range overrideMap {
		merged[key] = Merge(baseMap[key], member)
	}
	return With(merged, baseMarks|overrideMarks)
}
