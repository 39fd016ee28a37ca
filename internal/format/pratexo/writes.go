package pratexo

import (
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
	"github.com/patchbay/terraform-provider-patchbay/internal/patch"
)

// writeLog notices when one route undoes what another wrote.
type writeLog struct {
	byFile    map[string][]write
	conflicts fault.List
}

type write struct {
	route     string
	operation patch.Operation
	value     any
}

// record notes what a rule has just left in its file.
func (l *writeLog) record(route string, applied rule, file *patch.File) {
	if l.byFile == nil {
		l.byFile = map[string][]write{}
	}
	for _, operation := range applied.operations {
		if operation.Verb == patch.Test || shiftsList(operation, file) {
			continue
		}
		value, _ := file.Get(operation.Path, operation.Document, nil)
		latest, kept := write{route, operation, value}, l.byFile[applied.path][:0]
		for _, earlier := range l.byFile[applied.path] {
			if earlier.route == route || !l.compare(applied.path, earlier, latest) {
				kept = append(kept, earlier)
			}
		}
		l.byFile[applied.path] = append(kept, latest)
	}
}

// shiftsList reports whether an operation adds or removes an item, which overwrites nothing.
func shiftsList(operation patch.Operation, file *patch.File) bool {
	keys := operation.Path.Pointer
	if len(keys) == 0 || operation.Verb == patch.Replace || operation.Verb == patch.TextReplacement {
		return false
	}
	parent, _ := file.Get(patch.Reference{Pointer: keys[:len(keys)-1]}, operation.Document, nil)
	inner, _ := mark.Peel(parent)
	return document.KindOf(inner) == document.List
}

// compare warns if the later write changed what the earlier one left, and reports whether it did.
func (l *writeLog) compare(path string, earlier, later write) bool {
	place, was, now := later.operation.Path.Pointer, earlier.value, later.value
	switch other := earlier.operation.Path.Pointer; {
	case later.operation.Verb == patch.TextReplacement, !sameDocument(earlier.operation.Document, later.operation.Document):
		return false
	case other.Contains(place):
		was, _ = patch.Lookup(was, place[len(other):])
	case place.Contains(other):
		now, _ = patch.Lookup(now, other[len(place):])
		place = other
	default:
		return false
	}
	if was == nil || (mark.Of(was) | mark.Of(now)).Has(mark.Unknown) || document.Equal(mark.Strip(was), mark.Strip(now)) {
		return false
	}
	l.conflicts.Add(fault.Warn("Routes write different values to one place",
		"In %s, the route %s (%s) writes %s, and then the route %s writes %s, which stands.",
		strings.TrimSpace(path+" "+place.String()), earlier.route, earlier.operation.Position, mark.Show(was),
		later.route, mark.Show(now)).At(later.operation.Position))
	return true
}

func sameDocument(a, b *int) bool { return a == nil || b == nil || *a == *b }
