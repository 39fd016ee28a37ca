package expr

import (
	"github.com/google/cel-go/common/functions"
	"github.com/google/cel-go/common/operators"
	"github.com/google/cel-go/common/types"
	"github.com/google/cel-go/common/types/ref"
	"github.com/google/cel-go/common/types/traits"
	"github.com/google/cel-go/interpreter"
)

// meter makes a call pay before it runs. The cost tracker of cel-go charges afterwards, and by overload, which it
// does not know for dyn values: thirty doublings of a string would cost it thirty.
func (env *environment) meter(node interpreter.InterpretableV2) (interpreter.InterpretableV2, error) {
	call, isCall := node.(interpreter.InterpretableCall)
	if !isCall || len(call.Args()) == 0 {
		return node, nil
	}
	binding := env.bindings[call.OverloadID()]
	if binding == nil {
		binding = env.bindings[call.Function()]
	}
	switch call.Function() {
	case operators.Equals:
		binding = &functions.Overload{Binary: types.Equal}
	case operators.NotEquals:
		binding = &functions.Overload{Binary: func(a, b ref.Val) ref.Val { return types.Bool(types.Equal(a, b) != types.True) }}
	case operators.NotStrictlyFalse, "or", "orValue":
		// These take errors as arguments, or evaluate theirs only when needed.
		return node, nil
	}
	if binding == nil {
		return node, nil
	}
	return &meteredCall{call.ID(), call.Function(), call.OverloadID(), call.Args(), binding}, nil
}

type meteredCall struct {
	id                 int64
	function, overload string
	args               []interpreter.InterpretableV2
	binding            *functions.Overload
}

func (c *meteredCall) ID() int64 { return c.id }

func (c *meteredCall) Eval(activation interpreter.Activation) ref.Val {
	return c.Exec(interpreter.AsFrame(activation))
}

func (c *meteredCall) Exec(frame *interpreter.ExecutionFrame) ref.Val {
	args := make([]ref.Val, len(c.args))
	for i, arg := range c.args {
		if args[i] = arg.Exec(frame); types.IsUnknownOrError(args[i]) {
			return args[i]
		}
	}
	resolved, _ := frame.ResolveName(runVariable)
	run := resolved.(*run)
	if !run.evaluator.spend(stepsPerCall + price(c.function, args, run.evaluator.left())) {
		// An error value would not end the loops around this call. Program.Eval recovers this one.
		panic(interpreter.EvalCancelledError{Cause: interpreter.CostLimitExceeded, Message: "cost limit exceeded"})
	}
	if number, isDouble := args[0].(types.Double); isDouble && c.function == "string" {
		run.warnOfExponent(float64(number), run.marks)
	}
	if c.compares(args) {
		// cel-go compares maps in random order and stops at the first difference. Marks must not depend on that.
		for _, arg := range args {
			run.readAll(arg)
		}
	}
	return c.invoke(args)
}

func (c *meteredCall) compares(args []ref.Val) bool {
	switch c.function {
	case operators.Equals, operators.NotEquals, "distinct", "sets.contains", "sets.intersects", "sets.equivalent":
		return true
	case operators.In:
		_, inList := args[1].(traits.Lister)
		return inList
	}
	return false
}

// invoke dispatches as the nodes of cel-go do.
func (c *meteredCall) invoke(args []ref.Val) ref.Val {
	trait := c.binding.OperandTrait
	switch fits := trait == 0 || args[0].Type().HasTrait(trait); {
	case fits && len(args) == 1 && c.binding.Unary != nil:
		return c.binding.Unary(args[0])
	case fits && len(args) == 2 && c.binding.Binary != nil:
		return c.binding.Binary(args[0], args[1])
	case fits && c.binding.Function != nil:
		return c.binding.Function(args...)
	}
	if receiver, isReceiver := args[0].(traits.Receiver); isReceiver {
		return receiver.Receive(c.function, c.overload, args[1:])
	}
	return types.NewErr("no such overload: %s", c.function)
}
