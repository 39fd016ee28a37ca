package overlay

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/expr"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// item follows an index or "-".
func (w *walk) item(container any, steps []step) (any, error) {
	next, rest := steps[0], steps[1:]
	items, isList := container.([]any)
	switch {
	case !isList && container != nil:
		return nil, errors.New("an index or - is applied to something that is not a list")
	case next.kind == atEnd && (w.Verb != Add || len(rest) > 0):
		return nil, errors.New("- can only end the path of an add")
	case next.kind == atEnd:
		w.Matches++
		return append(slices.Clip(items), w.Value), nil
	case next.index >= len(items):
		return nil, fmt.Errorf("the array index %d is out of bounds; an index must exist, so append with -", next.index)
	}
	replacement, err := w.inPlaceOf(items[next.index], rest)
	return slices.Concat(items[:next.index], replacement, items[next.index+1:]), err
}

// inPlaceOf returns the items that take the place of one that the path led to.
func (w *walk) inPlaceOf(item any, rest []step) ([]any, error) {
	if len(rest) > 0 {
		patched, err := w.into(item, rest)
		return []any{patched}, err
	}
	w.Matches++
	switch w.Verb {
	case Remove:
		return nil, nil
	case Add:
		return []any{w.Value, item}, nil
	}
	return []any{w.written(item)}, nil
}

// selection follows a filter or a wildcard.
func (w *walk) selection(items []any, steps []step) (any, error) {
	var marks mark.Set
	selected := make([]bool, len(items))
	for i, item := range items {
		var read mark.Set
		selected[i], read = steps[0].matches(item)
		marks |= read
	}
	if marks.Has(mark.Unknown) {
		w.Matches++
		return w.pending(items, marks), nil
	}
	changed := make([]any, 0, len(items))
	for i, item := range items {
		if !selected[i] {
			changed = append(changed, item)
			continue
		}
		replacement, err := w.inPlaceOf(item, steps[1:])
		if err != nil {
			return nil, err
		}
		changed = append(changed, replacement...)
	}
	w.Shifted = w.Shifted || len(items)-len(changed) > 1
	return mark.With(changed, marks), nil
}

// matches compares a field in printed form, so that '9090' finds the number. It also gives the marks that it read.
func (s step) matches(item any) (bool, mark.Set) {
	if s.kind == everyItem {
		return true, 0
	}
	field, found := mark.Get(item, s.field...)
	if !found {
		_, marks := mark.Peel(item)
		return false, marks & mark.Flowing
	}
	printed := mark.Strip(field)
	if number, isNumber := printed.(json.Number); isNumber && number.String() != s.literal {
		double, _ := number.Float64()
		printed = expr.FormatDouble(double)
	}
	return fmt.Sprint(printed) == s.literal, mark.Of(field)
}
