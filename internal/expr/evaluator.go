package expr

import (
	"cmp"
	"slices"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// Evaluator renders templates that share one cost ceiling. Its zero value is ready for one goroutine to use.
type Evaluator struct {
	// Doubles gives numbers the meaning that they have in OpenChoreo. A json.Number is then a double whatever its
	// digits, and a CEL int is an int64, both in variables and in results.
	Doubles bool
	// Repair, if set, is shown each failure. It returns a changed attempt and a sentence that says what it changed,
	// or no sentence to give up.
	Repair func(Attempt, *Failure) (Attempt, string)
	// Strict lets an expression fail although Repair found a way. The error then tells of that way.
	Strict bool
	// Programs defaults to a cache that the whole process shares.
	Programs *Cache
	// Warnings collects repairs, and results that would surprise, each once.
	Warnings fault.List

	spent int
	// split holds the first item of each list that came straight from split().
	split map[*any]bool
}

// Attempt is one try at an expression.
type Attempt struct {
	Expression string
	Scope      *Scope
	// Doubles says whether integers in variables are read as doubles.
	Doubles bool
}

// Warn records a warning unless it is there already, as it would be in the second round of a loop.
func (e *Evaluator) Warn(warning fault.Fault) {
	const most = 100
	repeats := func(f fault.Fault) bool { return f.Position == warning.Position && f.Detail == warning.Detail }
	if len(e.Warnings) < most && !slices.ContainsFunc(e.Warnings, repeats) {
		e.Warnings = append(e.Warnings, warning)
	}
}

// FromSplit reports whether this very list is a result of split(), which cel-go gives a Go type of its own.
func (e *Evaluator) FromSplit(list []any) bool { return len(list) > 0 && e.split[&list[0]] }

func (e *Evaluator) evaluate(expression string, scope *Scope, position fault.Position) (any, error) {
	attempt := Attempt{expression, scope, e.Doubles}
	value, failure := e.try(attempt, position)
	if failure == nil {
		return value, nil
	}
	value, repairs, last := e.repair(attempt, failure, position)
	switch {
	case last != nil && (e.Strict || last.NoOverload()):
		return nil, failure.fault(position)
	case last != nil:
		last.Expression = expression
		return nil, last.fault(position)
	case e.Strict:
		refusal := failure.fault(position)
		refusal.Detail += "\nWithout strict, this is a warning. " + repairs
		return nil, refusal
	}
	e.Warn(fault.Warn("OpenChoreo would refuse this expression", "In OpenChoreo, %s fails: %s. %s",
		Quote(expression), failure.Cause, repairs).At(position))
	return value, nil
}

// repair tries again for as long as Repair has something to offer. It returns the last failure if none helps.
func (e *Evaluator) repair(attempt Attempt, failure *Failure, position fault.Position) (any, string, *Failure) {
	const mostRepairs = 8
	var repairs []string
	for e.Repair != nil && len(repairs) < mostRepairs && !e.Exhausted() {
		var repair string
		if attempt, repair = e.Repair(attempt, failure); repair == "" {
			break
		}
		repairs = append(repairs, repair)
		var value any
		if value, failure = e.try(attempt, position); failure == nil {
			return value, strings.Join(repairs, " "), nil
		}
	}
	return nil, "", failure
}

func (e *Evaluator) try(attempt Attempt, position fault.Position) (any, *Failure) {
	run := &run{Attempt: attempt, evaluator: e, position: position}
	if value, found := shortcut(attempt.Expression, attempt.Scope); found {
		if inner, marks := mark.Peel(value); inner == nil && !marks.Has(mark.Unknown) {
			run.warnOfNull()
		}
		if !e.Charge(0, 1, value) {
			return nil, run.tooCostly()
		}
		return value, nil
	}
	program, err := cmp.Or(e.Programs, &shared).program(attempt.Expression)
	if err != nil {
		return nil, &Failure{Expression: attempt.Expression, Cause: err.Error()}
	}
	return run.execute(program)
}

// Reads reports whether a template mentions a variable of this name, other than one that it binds itself.
func (e *Evaluator) Reads(template *Template, variable string) bool {
	for expression := range template.Expressions() {
		program, err := cmp.Or(e.Programs, &shared).program(expression)
		if err == nil && slices.ContainsFunc(program.paths, func(path []string) bool { return path[0] == variable }) {
			return true
		}
	}
	return false
}
