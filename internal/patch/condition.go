package patch

import "github.com/patchbay/terraform-provider-patchbay/internal/mark"

// ApplyIf applies operations when a condition holds. If the condition is secret or unknown, so becomes every place
// that the operations could change, whichever way it falls.
func (f *File) ApplyIf(holds bool, marks mark.Set, operations []Operation, variables any) error {
	if marks &= mark.Flowing; marks == 0 {
		if !holds {
			return nil
		}
		return f.Apply(operations, variables)
	}
	f.secret = f.secret || marks.Has(mark.Secret)
	var scopes []scope
	for _, operation := range operations {
		scopes = append(scopes, f.scopes(operation)...)
		if marks.Has(mark.Unknown) && operation.From != nil {
			if value, _ := f.Get(*operation.From, operation.Document, variables); mark.Of(value).Has(mark.Secret | mark.MaybeSecret) {
				marks |= mark.MaybeSecret
			}
		}
	}
	f.maybeSecret = f.maybeSecret || marks.Has(mark.MaybeSecret)
	if holds && !marks.Has(mark.Unknown) {
		if err := f.Apply(operations, variables); err != nil {
			return err
		}
	}
	for _, s := range scopes {
		s.blur(marks)
	}
	return nil
}

// scope is the smallest part of a document that holds all that an operation could change.
type scope struct {
	target  *draft
	pointer Pointer
}

func (f *File) scopes(operation Operation) []scope {
	if operation.Verb == Test {
		return nil
	}
	targets := f.filled()
	if target, _ := f.target(operation); target != nil {
		targets = []*draft{target}
	}
	var scopes []scope
	for _, target := range targets {
		shifts := operation.inserts() || operation.Verb == Remove
		scopes = append(scopes, scope{target, reach(target.value, operation.Path.Pointer, shifts)})
		if operation.Verb == Move {
			scopes = append(scopes, scope{target, reach(target.value, operation.From.Pointer, true)})
		}
	}
	return scopes
}

// reach cuts a pointer after its first missing key, and before a list whose items would shift.
func reach(value any, pointer Pointer, shifts bool) Pointer {
	for depth, key := range pointer {
		container, _ := mark.Peel(value)
		member, found := child(container, key)
		_, isMap := container.(map[string]any)
		switch {
		case isMap && !found:
			return pointer[:depth+1]
		case !found, !isMap && shifts && depth == len(pointer)-1:
			return pointer[:depth]
		}
		value = member
	}
	return pointer
}

func (s scope) blur(marks mark.Set) {
	value, err := Lookup(s.target.value, s.pointer)
	switch {
	case marks.Has(mark.Unknown) && !marks.Has(mark.Secret):
		value = mark.With(unknownWith(value), marks|mark.Absent)
	case err != nil, marks.Has(mark.Unknown):
		value = mark.With(value, marks|mark.Absent)
	default:
		value = mark.With(value, marks)
	}
	// This fails only where the operations took a parent away, and then another scope covers the place.
	_ = s.target.change(annotate, s.pointer, value)
}

// withSettledKeys makes a map unknown as a whole while it is open whether one of its keys exists.
func withSettledKeys(value any) any {
	if !mark.Of(value).Has(mark.Unknown) {
		return value
	}
	if marked, isMarked := value.(mark.Marked); isMarked {
		return mark.With(withSettledKeys(marked.Value), marked.Marks&^mark.Absent)
	}
	members, _ := value.(map[string]any)
	for _, member := range members {
		if isAbsent(member) && mark.Of(member).Has(mark.Unknown) {
			return unknownWith(value)
		}
	}
	return mark.MapMembers(value, withSettledKeys)
}
