package expr

import (
	"errors"
	"slices"
	"strings"

	"github.com/google/cel-go/cel"
	"github.com/google/cel-go/common/ast"

	"github.com/patchbay/terraform-provider-patchbay/internal/memo"
)

// Cache compiles each expression once. Its zero value is ready for use by many goroutines.
type Cache struct {
	programs memo.Map[string, *program]
}

var shared Cache

type program struct {
	cel.Program
	// paths are the variables that the expression mentions, each with the fields that it selects by name.
	paths [][]string
}

func (c *Cache) program(expression string) (*program, error) {
	return c.programs.Get(expression, func() (*program, error) { return compile(expression) })
}

func compile(expression string) (*program, error) {
	env, err := sharedEnvironment()
	if err != nil {
		return nil, err
	}
	parsed, issues := env.Parse(expression)
	if len(issues.Errors()) > 0 {
		return nil, describe(issues)
	}
	rewrite := rewriter{env: env, factory: ast.NewExprFactory(), lastID: ast.MaxID(parsed.NativeRep())}
	rewrite.visit(parsed.NativeRep().Expr(), nil)
	checked, issues := env.Check(parsed)
	if len(issues.Errors()) > 0 {
		return nil, describe(issues)
	}
	planned, err := env.Program(checked, cel.CustomDecoratorV2(env.meter))
	return &program{planned, rewrite.paths}, err
}

func describe(issues *cel.Issues) error {
	const most = 3
	var messages []string
	for _, issue := range issues.Errors()[:min(most, len(issues.Errors()))] {
		messages = append(messages, strings.TrimSuffix(issue.Message, " (in container '')"))
	}
	return errors.New(strings.Join(slices.Compact(messages), "; "))
}

// rewriter makes free variables fields of the scope, and puts the range of each comprehension in order.
type rewriter struct {
	env     *environment
	factory ast.ExprFactory
	lastID  int64
	// bound are the variables of the comprehensions around the node.
	bound []string
	paths [][]string
}

// visit rewrites a node from which the given fields are selected.
func (r *rewriter) visit(node ast.Expr, fields []string) {
	switch node.Kind() {
	case ast.IdentKind:
		if name := node.AsIdent(); !slices.Contains(r.bound, name) {
			r.paths = append(r.paths, append([]string{name}, fields...))
			node.SetKindCase(r.factory.NewSelect(0, r.factory.NewIdent(r.nextID(), scopeVariable), name))
		}
	case ast.SelectKind:
		r.visit(node.AsSelect().Operand(), append([]string{node.AsSelect().FieldName()}, fields...))
	case ast.CallKind:
		call := node.AsCall()
		// In base64.encode(x), base64 is a part of the function's name.
		if call.IsMemberFunction() && !r.env.HasFunction(call.Target().AsIdent()+"."+call.FunctionName()) {
			r.visit(call.Target(), nil)
		}
		r.visitAll(call.Args()...)
	case ast.ListKind:
		r.visitAll(node.AsList().Elements()...)
	case ast.MapKind:
		for _, entry := range node.AsMap().Entries() {
			r.visitAll(entry.AsMapEntry().Key(), entry.AsMapEntry().Value())
		}
	case ast.StructKind:
		for _, field := range node.AsStruct().Fields() {
			r.visitAll(field.AsStructField().Value())
		}
	case ast.ComprehensionKind:
		r.visitComprehension(node)
	}
}

func (r *rewriter) visitAll(nodes ...ast.Expr) {
	for _, node := range nodes {
		r.visit(node, nil)
	}
}

func (r *rewriter) visitComprehension(node ast.Expr) {
	loop := node.AsComprehension()
	r.visitAll(loop.IterRange(), loop.AccuInit())
	outside := len(r.bound)
	r.bound = append(r.bound, loop.AccuVar(), loop.IterVar(), loop.IterVar2())
	r.visitAll(loop.LoopCondition(), loop.LoopStep(), loop.Result())
	r.bound = r.bound[:outside]
	ordered := r.factory.NewCall(r.nextID(), orderedFunction, loop.IterRange())
	node.SetKindCase(r.factory.NewComprehensionTwoVar(0, ordered, loop.IterVar(), loop.IterVar2(), loop.AccuVar(),
		loop.AccuInit(), loop.LoopCondition(), loop.LoopStep(), loop.Result()))
}

func (r *rewriter) nextID() int64 {
	r.lastID++
	return r.lastID
}
