// Package dialect evaluates templates by OpenChoreo's rules, for components and workflows alike.
//
// OpenChoreo's documentation shows several things that its renderer refuses. An expression is always tried as the
// renderer would try it. Only when that fails is it repaired, with a warning, so no repair can change a result that
// OpenChoreo would give.
package dialect

import (
	"fmt"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/expr"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/manifest"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// MaxItems is the most that one forEach may yield.
const MaxItems = 10_000

// Repair is expr.Evaluator's field of that name.
type Repair func(expr.Attempt, *expr.Failure) (expr.Attempt, string)

// Engine evaluates the templates of one rendering, and reports what goes wrong.
type Engine struct {
	expr.Evaluator
	manifest.Report
	place string
}

// New returns an Engine that tries the given repair before the common ones. Programs may be nil.
func New(strict bool, programs *expr.Cache, repair Repair) *Engine {
	engine := &Engine{Report: manifest.Report{Strict: strict}}
	engine.Evaluator = expr.Evaluator{Doubles: true, Strict: strict, Programs: programs}
	engine.Repair = func(attempt expr.Attempt, failure *expr.Failure) (expr.Attempt, string) {
		if repaired, how := repair(attempt, failure); how != "" {
			return repaired, how
		}
		return repairCommon(attempt, failure)
	}
	return engine
}

// Enter names what is rendered next, such as a resource, for the errors that follow.
func (e *Engine) Enter(what string, definition fmt.Stringer) {
	e.place = what + " of " + definition.String()
}

// Place returns what Enter named.
func (e *Engine) Place() string { return e.place }

// Fail records the faults in err, and says where they arose.
func (e *Engine) Fail(err error) {
	e.Faults = append(e.Faults, fault.From(err).Within("In %s.", e.place)...)
}

// Finish returns the errors and warnings.
func (e *Engine) Finish() fault.List {
	e.Faults, e.Warnings = append(e.Faults, e.Warnings...), nil
	return e.Distinct()
}

// Value renders a template, and reports whether that worked.
func (e *Engine) Value(template *expr.Template, scope *expr.Scope) (any, bool) {
	if e.Exhausted() && e.Failed() {
		return nil, false
	}
	value, err := e.Render(template, scope)
	if err != nil {
		e.Fail(err)
	}
	return value, err == nil
}

// Afford is Charge, with an error at position when the cost limit is passed.
func (e *Engine) Afford(steps, copies int, value any, position fault.Position) bool {
	affordable := e.Charge(steps, copies, value)
	if !affordable && !e.Failed() {
		e.Fail(expr.TooLarge().At(position))
	}
	return affordable
}

// Verdict is the outcome of a condition.
type Verdict struct {
	// Holds is false when the condition is unknown or failed.
	Holds  bool
	Marks  mark.Set
	Failed bool
}

// Unknown reports whether the outcome has to wait for the apply.
func (v Verdict) Unknown() bool { return v.Marks.Has(mark.Unknown) }

// Condition evaluates the named field, which must give a boolean. A missing condition holds.
func (e *Engine) Condition(field string, template *expr.Template, scope *expr.Scope) Verdict {
	if template == nil {
		return Verdict{Holds: true}
	}
	value, rendered := e.Value(template, scope)
	inner, marks := mark.Peel(value)
	if marks &= mark.Flowing; !rendered || marks.Has(mark.Unknown) {
		return Verdict{Marks: marks, Failed: !rendered}
	}
	holds, isBoolean := inner.(bool)
	if !isBoolean {
		e.wrongType(field, template, "a boolean", value)
	}
	return Verdict{holds, marks, !isBoolean}
}

// Text evaluates the named field, which must give a string.
func (e *Engine) Text(field string, template *expr.Template, scope *expr.Scope) (string, mark.Set, bool) {
	value, rendered := e.Value(template, scope)
	inner, marks := mark.Peel(value)
	text, isText := inner.(string)
	if rendered && !isText && !marks.Has(mark.Unknown) {
		e.wrongType(field, template, "a string", value)
		return "", 0, false
	}
	return text, marks & mark.Flowing, rendered
}

// Rounds returns the scope of each round of a loop, or just scope if there is no loop. The marks say what the number
// of rounds depends on. There are no rounds while that is unknown.
func (e *Engine) Rounds(loop manifest.Loop, scope *expr.Scope) ([]*expr.Scope, mark.Set) {
	if loop.Over == nil {
		return []*expr.Scope{scope}, 0
	}
	value, rendered := e.Value(loop.Over, scope)
	inner, marks := mark.Peel(value)
	if marks &= mark.Flowing; !rendered || marks.Has(mark.Unknown) {
		return nil, marks
	}
	items, isList := inner.([]any)
	members, isMap := inner.(map[string]any)
	for _, key := range document.SortedKeys(members) {
		if marked, _ := members[key].(mark.Marked); marked.Marks.Has(mark.Absent) {
			marks |= marked.Marks & mark.Flowing
			continue
		}
		items = append(items, map[string]any{"key": key, "value": members[key]})
	}
	switch {
	case !isList && !isMap:
		e.wrongType("forEach", loop.Over, "a list or a map", value)
	case len(items) > MaxItems:
		e.Fail(fault.New("Loop is too long", "A forEach may yield %d items, but %s yields more.",
			MaxItems, expr.Quote(loop.Over.Text())).At(loop.Over.Position))
		return nil, 0
	}
	scopes := make([]*expr.Scope, len(items))
	for i, item := range items {
		scopes[i] = scope.With(loop.Variable, mark.With(item, marks))
	}
	return scopes, marks
}

func (e *Engine) wrongType(field string, template *expr.Template, wanted string, found any) {
	shown := mark.Show(found)
	if expr.IsOmitted(found) {
		shown = "oc_omit()"
	}
	e.Fail(fault.New("Expression has the wrong type", "%s must evaluate to %s, but %s gives %s.",
		field, wanted, expr.Quote(template.Text()), shown).At(template.Position))
}
