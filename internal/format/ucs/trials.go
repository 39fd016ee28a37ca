package ucs

import (
	"context"
	"encoding/json"
	"slices"
	"strings"
	"sync"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/ucs/objects"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// trials render the templates with made-up values, to learn which names of objects do not depend on the real ones.
// Each runs only when it is asked for, and gives text by file.
type trials struct {
	// filled makes up the unknown values. So does traced, which also follows them as if they were secret.
	filled, traced func() map[string]any
	// decoy makes up the secrets.
	decoy func() map[string]any
}

func (r *rendering) trials(ctx context.Context) trials {
	trial := func(replaced, gained mark.Set) func() map[string]any {
		return sync.OnceValue(func() map[string]any {
			release := r.release()
			release.Values = madeUp(release.Values, replaced, gained)
			texts, _ := r.templates.chart.Render(ctx, release) // Made-up values may well be refused.
			return texts
		})
	}
	return trials{trial(mark.Unknown, 0), trial(mark.Unknown, mark.Secret), trial(mark.Secret, 0)}
}

// madeUp replaces the strings and numbers that have one of the replaced marks.
func madeUp(value any, replaced, gained mark.Set) any {
	inner, marks := mark.Peel(value)
	kept := marks&mark.Secret | gained
	switch kind := document.KindOf(inner); {
	case marks.Has(mark.MaybeSecret):
		return value
	case !marks.Has(replaced), kind >= document.List:
		return mark.With(mark.MapMembers(inner, func(member any) any {
			return madeUp(mark.With(member, marks), replaced, gained)
		}), marks)
	case kind == document.String:
		return mark.With("made-up", kept)
	case kind == document.Bool:
		return mark.With(inner, kept)
	}
	return mark.With(json.Number("1"), kept)
}

// foresee names the objects of a template whose text is not known yet. If all that the unknown values touch lies
// within lines, then the real ones will give objects of the same names.
func (t trials) foresee(file, location string, marks mark.Set) objects.Set {
	undecided := objects.Set{Doubt: marks}
	if marks.Has(mark.MaybeSecret) || !onlyFillsLines(t.traced()[file]) {
		return undecided
	}
	var touched, foreseen objects.Set
	touched.AddText(location, t.traced()[file], nil)
	foreseen.AddText(location, t.filled()[file], nil)
	if touched.Faults.Err() != nil || len(touched.Objects) != len(foreseen.Objects) {
		return undecided
	}
	for i, object := range touched.Objects {
		if mark.Of(object.Value) != 0 {
			foreseen.Objects[i].Value = mark.With(unsettled(mark.Of(foreseen.Objects[i].Value)), mark.Unknown)
		}
	}
	return foreseen
}

// onlyFillsLines reports whether each marked part of a text is some characters within a line. A branch that was
// not taken leaves an empty part, and one that was takes in line breaks.
func onlyFillsLines(text any) bool {
	return text != nil && !mark.Of(text).Has(mark.Unknown) && !slices.ContainsFunc(mark.TextOf(text), func(span mark.Span) bool {
		return span.Marks != 0 && (span.Text == "" || strings.Contains(span.Text, "\n"))
	})
}
