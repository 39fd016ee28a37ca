// Package expr evaluates CEL, bare or as the ${…} templates of OpenChoreo, over document values that carry marks.
//
// A result has the marks of what the expression read on its way, and of nothing else. A map or list that is only
// handed on keeps the marks of its members where they are. Results share memory with the variables and with the
// template, so neither may be changed afterwards.
//
// Comprehensions visit the keys of a map in sorted order, so that a plan and its apply agree.
package expr

import (
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// Evaluate gives the value of one bare CEL expression. A number written as an integer is an int, and any other a
// double. Errors never hold a secret.
func Evaluate(expression string, variables map[string]any) (any, error) {
	var evaluator Evaluator
	value, err := evaluator.evaluate(expression, NewScope(variables), fault.Position{})
	if IsOmitted(value) {
		return mark.With(nil, mark.Of(value)), err
	}
	return value, err
}

// Check reports what is wrong with an expression whatever its variables hold: its syntax, functions and types.
func Check(expression string) error {
	if _, err := shared.program(expression); err != nil {
		return (&Failure{Expression: expression, Cause: err.Error()}).fault(fault.Position{})
	}
	return nil
}

// Expand renders the ${…} expressions in the strings and keys of a value. Numbers are those of Evaluate, except
// that an expression which needs doubles gets them. A value that is omitted as a whole gives nil.
func Expand(template any, variables map[string]any) (any, error) {
	evaluator := Evaluator{Repair: retryWithDoubles}
	value, err := evaluator.Render(templateOf(template), NewScope(variables))
	if IsOmitted(value) {
		return mark.With(nil, mark.Of(value)), err
	}
	return value, err
}

func retryWithDoubles(attempt Attempt, failure *Failure) (Attempt, string) {
	if attempt.Doubles || !failure.NoOverload() {
		return attempt, ""
	}
	attempt.Doubles = true
	return attempt, "Its integers were read as doubles."
}

// omitted is the document value of oc_omit().
type omitted struct{}

// IsOmitted reports whether a template asked to be left out as a whole, with oc_omit().
func IsOmitted(value any) bool {
	if marked, ok := value.(mark.Marked); ok {
		value = marked.Value
	}
	_, is := value.(omitted)
	return is
}
