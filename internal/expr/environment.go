package expr

import (
	"strings"
	"sync"

	"github.com/google/cel-go/cel"
	"github.com/google/cel-go/common"
	"github.com/google/cel-go/common/ast"
	"github.com/google/cel-go/common/functions"
	"github.com/google/cel-go/common/operators"
	"github.com/google/cel-go/ext"

	"github.com/patchbay/terraform-provider-patchbay/internal/expr/helper"
)

// Names that no user can write.
const (
	// scopeVariable is the one declared variable. All others become its fields, so that a single environment, and
	// one program per expression, serve every scope.
	scopeVariable = "@scope"
	// runVariable leads from a node of a program to the run that executes it.
	runVariable = "@run"
	// orderedFunction wraps the range of every comprehension.
	orderedFunction = "@ordered"
)

type environment struct {
	*cel.Env
	// bindings holds the implementations by overload id and by function name.
	bindings map[string]*functions.Overload
}

var sharedEnvironment = sync.OnceValues(func() (*environment, error) {
	options := []cel.EnvOption{
		cel.OptionalTypes(), ext.Strings(), ext.Encoders(), ext.Math(), ext.Lists(), ext.Sets(),
		ext.TwoVarComprehensions(), cel.Variable(scopeVariable, cel.DynType), cel.Macros(helperMacros()...),
	}
	env, err := cel.NewEnv(append(options, builtins()...)...)
	if err != nil {
		return nil, err
	}
	bindings := map[string]*functions.Overload{}
	for _, function := range env.Functions() {
		overloads, err := function.Bindings()
		if err != nil {
			return nil, err
		}
		for _, overload := range overloads {
			bindings[overload.Operator] = overload
		}
	}
	return &environment{env, bindings}, nil
})

// helperMacros turn the call of a helper into a variable that is named after its signature. A helper with an
// argument is a map of all its results.
func helperMacros() []cel.Macro {
	var macros []cel.Macro
	for _, signature := range helper.Signatures() {
		_, call, _ := strings.Cut(signature, ".")
		method, parameter, _ := strings.Cut(strings.TrimSuffix(call, ")"), "(")
		macros = append(macros, cel.ReceiverMacro(method, len(parameter), expandHelper(call)))
	}
	return macros
}

func expandHelper(call string) cel.MacroFactory {
	return func(factory cel.MacroExprFactory, target ast.Expr, args []ast.Expr) (ast.Expr, *common.Error) {
		signature := target.AsIdent() + "." + call
		switch {
		case !helper.Exists(signature):
			return nil, nil
		case len(args) == 0:
			return factory.NewIdent(signature), nil
		case helper.IsOptional(signature):
			return factory.NewCall(operators.OptIndex, factory.NewIdent(signature), args[0]), nil
		}
		return factory.NewCall(operators.Index, factory.NewIdent(signature), args[0]), nil
	}
}
