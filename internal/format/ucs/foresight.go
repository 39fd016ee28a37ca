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

// foresight returns a function that names the objects of a template whose text is not known yet.
//
// It renders with made-up values in place of the unknown ones, traced as if they were secret. If all that they
// touch is the end of some lines, then the real values will give objects of the same names.
func (r *rendering) foresight(ctx context.Context) func(file string, marks mark.Set) objects.Set {
	trial := func(marks mark.Set) func() map[string]any {
		return sync.OnceValue(func() map[string]any {
			release := r.release()
			release.Values = madeUp(release.Values, marks)
			texts, _ := r.templates.chart.Render(ctx, release) // Made-up values may well be refused.
			return texts
		})
	}
	traced, plain := trial(mark.Secret), trial(0)
	return func(file string, marks mark.Set) objects.Set {
		undecided := objects.Set{Doubt: marks}
		if marks.Has(mark.MaybeSecret) || !onlyFillsLines(traced()[file]) || plain()[file] == nil {
			return undecided
		}
		var touched, foreseen objects.Set
		touched.AddText(file, traced()[file])
		foreseen.AddText(r.tree.Locate(file), plain()[file])
		if touched.Faults.Err() != nil || len(touched.Objects) != len(foreseen.Objects) {
			return undecided
		}
		for i, object := range touched.Objects {
			if mark.Of(object.Value) != 0 {
				secret := mark.Of(foreseen.Objects[i].Value)
				foreseen.Objects[i].Value = mark.With(unsettled(secret), mark.Unknown)
			}
		}
		return foreseen
	}
}

// madeUp replaces unknown scalars by known ones, which gain the given marks.
func madeUp(value any, gained mark.Set) any {
	inner, marks := mark.Peel(value)
	switch {
	case !marks.Has(mark.Unknown):
		return mark.With(mark.MapMembers(inner, func(member any) any { return madeUp(member, gained) }), marks)
	case marks.Has(mark.MaybeSecret):
		return value
	case document.KindOf(inner) == document.String:
		return mark.With("unknown", marks&mark.Secret|gained)
	}
	return mark.With(json.Number("1"), marks&mark.Secret|gained)
}

// onlyFillsLines reports whether each marked part of a text is some characters within a line. A branch that was
// not taken leaves an empty part, and one that was takes in line breaks.
func onlyFillsLines(text any) bool {
	spans := mark.TextOf(text)
	return text != nil && !mark.Of(text).Has(mark.Unknown) && !slices.ContainsFunc(spans, func(span mark.Span) bool {
		return span.Marks != 0 && (span.Text == "" || strings.Contains(span.Text, "\n"))
	})
}
