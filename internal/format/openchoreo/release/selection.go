package release

import (
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/expr"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/dialect"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/manifest"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// each calls visit for every round of a selection, with the objects that it certainly picks. Before that, doubt is
// told of each object that it may or may not pick, depending on a secret or unknown value. It reports whether the
// selection picks nothing whatever those values are.
func (r *Release) each(selection manifest.Selection, scope *expr.Scope, doubt func(*Object, mark.Set), visit func(*expr.Scope, []*Object)) bool {
	rounds, loopMarks := r.engine.Rounds(selection.Loop, scope)
	doubts := loopMarks | r.undecided[selection.Kind] | r.undecided[anyKind]
	for _, object := range r.Objects {
		if loopMarks != 0 && object.isTarget(selection) {
			doubt(object, loopMarks)
		}
	}
	found := false
	for _, round := range rounds {
		if !r.engine.Afford(len(r.Objects), 0, nil, selection.Position) {
			return false
		}
		var picked []*Object
		for _, object := range r.Objects {
			if !object.isTarget(selection) {
				continue
			}
			verdict := r.picks(selection, round, object)
			if verdict.Failed {
				return false
			}
			if doubts |= verdict.Marks; verdict.Marks != 0 {
				doubt(object, verdict.Marks)
			}
			if verdict.Holds {
				picked = append(picked, object)
			}
		}
		found = found || len(picked) > 0
		visit(round, picked)
	}
	return !found && doubts == 0 && len(rounds) > 0
}

func (r *Release) picks(selection manifest.Selection, scope *expr.Scope, object *Object) dialect.Verdict {
	if selection.Where == nil {
		return dialect.Verdict{Holds: true}
	}
	return r.engine.Condition("where", selection.Where, scope.With("resource", object.Value()))
}

// taint marks the whole of an object, whichever way the decision about it falls.
func (r *Release) taint(object *Object, marks mark.Set) {
	if object.marks.Has(mark.Unknown) {
		return
	}
	if object.marks |= marks; marks.Has(mark.Unknown) {
		object.marks |= r.mayHoldSecrets
	}
}

func (r *Release) warnOfNoMatch(selection manifest.Selection) {
	r.engine.Warn(fault.Warn("Trait patch matches nothing", "The target of %s, %s, matches nothing, and OpenChoreo skips it "+
		"without a word. The objects so far are: %s.", r.engine.Place(), describe(selection), r.kinds()).At(selection.Position))
}

func describe(selection manifest.Selection) string {
	target := strings.TrimSpace(strings.Trim(selection.Group+"/"+selection.Version, "/") + " " + selection.Kind)
	if selection.Where != nil {
		target += " where " + expr.Quote(selection.Where.Text())
	}
	return target + " on the " + selection.Plane
}

func (r *Release) kinds() string {
	var kinds []string
	for _, object := range r.Objects {
		if object.NameMarks == 0 {
			kinds = append(kinds, object.APIVersion+" "+object.Kind)
		}
	}
	return fault.Choices(kinds)
}
