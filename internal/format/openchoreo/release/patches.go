package release

import (
	"fmt"
	"slices"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/expr"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/manifest"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/overlay"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

func (r *Release) patch(patches []manifest.Patch, in stage) {
	for i, patch := range patches {
		r.engine.Enter(fmt.Sprintf("patches[%d]", i), in.owner)
		doubt := func(object *Object, marks mark.Set) {
			if r.taint(object, marks); marks.Has(mark.Unknown) && slices.ContainsFunc(patch.Operations, mayRename) {
				r.undecided[object.Kind] |= marks
			}
		}
		idle := r.each(patch.Selection, in.scope, doubt, func(scope *expr.Scope, picked []*Object) {
			for _, operation := range patch.Operations {
				if len(picked) > 0 && !r.engine.Failed() {
					r.operate(operation, scope, picked, doubt)
				}
			}
		})
		if idle {
			r.warnOfNoMatch(patch.Selection)
		}
	}
}

// mayRename reports whether an operation could change the kind or the name of an object.
func mayRename(operation manifest.Operation) bool {
	literal, _, isDynamic := strings.Cut(operation.Path.Text(), "${")
	return slices.ContainsFunc([]string{"/kind", "/metadata", "/metadata/name"}, func(path string) bool {
		return literal == path || isDynamic && strings.HasPrefix(path, literal)
	})
}

func (r *Release) operate(operation manifest.Operation, scope *expr.Scope, picked []*Object, doubt func(*Object, mark.Set)) {
	path, pathMarks, isText := r.engine.Text("path", operation.Path, scope)
	var value any
	if operation.Value != nil {
		value, _ = r.engine.Value(operation.Value, scope)
	}
	if !isText || r.engine.Failed() {
		return
	}
	if marked, _ := value.(mark.Marked); operation.Value != nil && strings.Contains(operation.Value.Text(), "oc_omit") {
		// The value decides whether the operation happens at all.
		pathMarks |= marked.Marks & mark.Flowing
	}
	for _, object := range picked {
		if pathMarks != 0 {
			doubt(object, pathMarks)
		}
		switch {
		case r.engine.Exhausted():
			return
		case object.marks.Has(mark.Unknown):
			doubt(object, mark.Unknown)
		case expr.IsOmitted(value):
			r.engine.Warn(fault.Warn("OpenChoreo renders this differently", "The value of this operation is oc_omit(), so the "+
				"operation is skipped. OpenChoreo writes {} instead.").At(operation.Value.Position))
		default:
			r.applyTo(object, operation, overlay.Operation{Verb: operation.Verb, Path: path, Value: value}, pathMarks)
		}
	}
}

func (r *Release) applyTo(object *Object, written manifest.Operation, operation overlay.Operation, pathMarks mark.Set) {
	result, err := overlay.Apply(object.body, operation)
	position, path := written.Path.Position, expr.Quote(operation.Path)
	if pathMarks.Has(mark.Secret) {
		path = expr.Quote(written.Path.Text())
	}
	switch {
	case err != nil && pathMarks.Has(mark.Secret):
		r.engine.Fail(fault.New("Trait patch failed", "The %s of the path %s fails on %s. The cause is withheld, since the path "+
			"is sensitive.", operation.Verb, path, object).At(position))
		return
	case err != nil:
		r.engine.Fail(fault.New("Trait patch failed", "The %s of the path %s fails on %s: %v.", operation.Verb, path, object, err).At(position))
		return
	case result.Matches == 0:
		r.engine.Warn(fault.Warn("Trait patch matches nothing", "The path %s matches nothing in %s.", path, object).At(position))
	case result.Shifted:
		r.engine.Warn(fault.Warn("OpenChoreo renders this differently", "The path %s matches several items of one list. All "+
			"are removed here, but OpenChoreo goes by indexes that have shifted, and removes the wrong ones.", path).At(position))
	}
	const stepsPerMatch = 20
	r.engine.Afford(stepsPerMatch*(1+result.Matches), result.Matches, operation.Value, position)
	object.set(result.Object)
}

func (r *Release) remove(removes []manifest.Selection, in stage) {
	for i, selection := range removes {
		r.engine.Enter(fmt.Sprintf("removes[%d]", i), in.owner)
		doubt := func(object *Object, marks mark.Set) {
			r.taint(object, marks)
			r.undecided[object.Kind] |= marks
		}
		idle := r.each(selection, in.scope, doubt, func(_ *expr.Scope, picked []*Object) {
			r.Objects = slices.DeleteFunc(r.Objects, func(object *Object) bool { return slices.Contains(picked, object) })
		})
		if idle {
			r.warnOfNoMatch(selection)
		}
	}
}
