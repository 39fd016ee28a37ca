package expr

import (
	"errors"
	"fmt"
	"strings"

	"github.com/google/cel-go/common/types"
	"github.com/google/cel-go/interpreter"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/expr/helper"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// run is one execution of a program. It notes the marks of each value that the program reads.
type run struct {
	Attempt
	evaluator *Evaluator
	position  fault.Position
	variables *object
	marks     mark.Set
	// searched is the map in which a key was last looked for in vain.
	searched map[string]any
}

// ResolveName implements interpreter.Activation.
func (r *run) ResolveName(name string) (any, bool) {
	if name == runVariable {
		return r, true
	}
	return r.variables, name == scopeVariable
}

// Parent implements interpreter.Activation.
func (r *run) Parent() interpreter.Activation { return nil }

func (r *run) execute(program *program) (any, *Failure) {
	if failure := r.bind(program); failure != nil {
		return nil, failure
	}
	result, _, err := program.Eval(r)
	var value any
	if err == nil {
		value, err = r.document(result, 0)
	}
	switch {
	case r.evaluator.Exhausted():
		return nil, r.tooCostly()
	case r.marks.Has(mark.Unknown):
		return mark.With(nil, r.marks|r.secretsInReach(program)), nil
	case err != nil:
		return nil, r.explain(err)
	}
	return mark.With(value, r.marks), nil
}

// bind looks up every variable that the program mentions, even on a branch that will not be taken.
func (r *run) bind(program *program) *Failure {
	variables := make(map[string]any, len(program.paths))
	for _, path := range program.paths {
		name := path[0]
		if _, bound := variables[name]; bound {
			continue
		}
		variable, _, isHelper := strings.Cut(name, ".")
		value, found := r.Scope.Lookup(variable)
		if !found {
			if value, found = typeNamed(name); !found {
				return &Failure{
					Expression: r.Expression, Undeclared: variable, Cause: fmt.Sprintf("undeclared reference to '%s'", variable),
					advice: " The variables are: " + fault.Choices(r.Scope.Names()) + ".",
				}
			}
		}
		if isHelper && helper.Exists(name) {
			var err error
			if value, err = helper.Call(name, r.Scope); err != nil {
				return &Failure{Expression: r.Expression, Cause: err.Error()}
			}
		}
		variables[name] = value
	}
	r.variables = &object{run: r, members: variables}
	return nil
}

// typeNamed finds names such as int and list, which stand for types unless a variable takes them.
func typeNamed(name string) (any, bool) {
	env, err := sharedEnvironment()
	if err != nil {
		return nil, false
	}
	return env.CELTypeProvider().FindIdent(name)
}

// note records marks that were read. What follows the first unknown value may not be read once that is known, so it
// does not count.
func (r *run) note(marks mark.Set) {
	if !r.marks.Has(mark.Unknown) {
		r.marks |= marks & mark.Flowing
	}
}

// secretsInReach tells whether an unknown result may yet turn out to be secret.
func (r *run) secretsInReach(program *program) mark.Set {
	if r.marks.Has(mark.Secret) {
		return 0
	}
	for _, path := range program.paths {
		if value, _ := mark.Get(r.variables.members, path...); mark.Of(value).Has(mark.Secret | mark.MaybeSecret) {
			return mark.MaybeSecret
		}
	}
	return 0
}

func (r *run) explain(err error) *Failure {
	failure := &Failure{Expression: r.Expression, Cause: err.Error()}
	_, isOurs := errors.AsType[resultError](err)
	if r.marks.Has(mark.Secret) && !isOurs {
		failure.Cause = withoutValues(failure.Cause, r.Expression)
	}
	if key, isMissing := strings.CutPrefix(failure.Cause, missingKey); isMissing {
		failure.MissingKey = key
		if r.searched != nil && !r.marks.Has(mark.Secret) {
			failure.advice = " The keys are: " + fault.Choices(document.SortedKeys(r.searched)) + "."
		}
	}
	return failure
}

func (r *run) tooCostly() *Failure {
	return &Failure{
		Expression: r.Expression,
		Cause:      fmt.Sprintf("it passes the cost limit of %d steps for one rendering", MaxCost),
		advice:     " Look for nested loops, and for values that grow in each round.",
	}
}

// warn tells of a trap in OpenChoreo's own renderer, which is of no concern in other dialects.
func (r *run) warn(summary, format string, args ...any) {
	if r.evaluator.Doubles {
		r.evaluator.Warn(fault.Warn(summary, "%s %s", Quote(r.Expression), fmt.Sprintf(format, args...)).At(r.position))
	}
}

func (r *run) warnOfNull() {
	r.warn("OpenChoreo renders this differently", "gives null. OpenChoreo writes 0 in its place. "+
		"Use oc_omit() to leave the value out.")
}

func (r *run) warnOfExponent(number float64, marks mark.Set) {
	text := types.Double(number).ConvertToType(types.StringType).(types.String)
	if strings.Contains(string(text), "e+") {
		r.warn("Number is written with an exponent", "becomes the text %s, as it does in OpenChoreo, where every "+
			"number in a variable is a double. Wrap it in int() for plain digits.", mark.Show(mark.With(string(text), marks)))
	}
}
