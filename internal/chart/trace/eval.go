package trace

import (
	"errors"
	"fmt"
	"reflect"
	"strings"
	"text/template/parse"
)

func (f *frame) pipeline(dot value, pipe *parse.PipeNode) (value, error) {
	if pipe == nil {
		return value{}, nil
	}
	var result value
	var piped []value
	for _, command := range pipe.Cmds {
		var err error
		if result, err = f.command(dot, command, piped); err != nil {
			return value{}, err
		}
		piped = []value{result}
	}
	for _, declared := range pipe.Decl {
		name := declared.Ident[0]
		if !pipe.IsAssign {
			f.variables = append(f.variables, variable{name, result})
		} else if assigned := f.variable(name); assigned != nil {
			assigned.value = result
		} else {
			return value{}, fmt.Errorf("undefined variable: %s", name)
		}
	}
	return result, nil
}

func (f *frame) command(dot value, command *parse.CommandNode, piped []value) (value, error) {
	if name := functionOf(command); name == "and" || name == "or" {
		return f.shortCircuit(dot, name == "or", command.Args[1:], piped)
	}
	arguments := make([]value, 0, len(command.Args))
	for _, node := range command.Args[1:] {
		argument, err := f.operand(dot, node, nil)
		if err != nil {
			return value{}, err
		}
		if constant, ok := node.(*parse.NumberNode); ok && constant.IsInt && takesInteger(functionOf(command), len(arguments)) {
			argument.data = int(constant.Int64) // As in Go, 1e3 is an integer where one is needed.
		}
		arguments = append(arguments, argument)
	}
	arguments = append(arguments, piped...)
	result, err := f.operand(dot, command.Args[0], arguments)
	if err != nil {
		if name := functionOf(command); name == "include" || name == "tpl" || name == "required" {
			arguments = arguments[:min(len(arguments), 1)] // Their errors quote nothing of the rest.
		}
		return value{}, f.locate(command, f.deep(arguments), err)
	}
	return result, nil
}

func (f *frame) deep(values []value) Taint {
	var taint Taint
	for _, v := range values {
		taint |= f.heap.deep(v)
	}
	return taint
}

// operand evaluates one word of a command. Only a function or a method takes the arguments.
func (f *frame) operand(dot value, node parse.Node, arguments []value) (value, error) {
	switch node := node.(type) {
	case *parse.IdentifierNode:
		return f.call(node.Ident, arguments)
	case *parse.FieldNode:
		return f.fields(dot, node.Ident, arguments)
	case *parse.VariableNode:
		return f.path(node, arguments)
	case *parse.ChainNode:
		receiver, err := f.operand(dot, node.Node, nil)
		if err != nil {
			return value{}, err
		}
		return f.fields(receiver, node.Field, arguments)
	}
	if len(arguments) > 0 {
		return value{}, fmt.Errorf("can't give argument to non-function %s", node)
	}
	switch node := node.(type) {
	case *parse.PipeNode:
		return f.pipeline(dot, node)
	case *parse.DotNode:
		return dot, nil
	case *parse.BoolNode:
		return value{data: node.True}, nil
	case *parse.StringNode:
		return value{data: node.Text}, nil
	case *parse.NumberNode:
		return value{data: number(node)}, nil
	}
	return value{}, nil
}

// number gives a constant the type that its spelling suggests, as Go does.
func number(node *parse.NumberNode) any {
	spelling := strings.ToLower(node.Text)
	isWhole := strings.HasPrefix(spelling, "'") || !strings.ContainsAny(spelling, ".ep") ||
		strings.HasPrefix(spelling, "0x") && !strings.Contains(spelling, "p")
	switch {
	case node.IsComplex:
		return node.Complex128
	case node.IsInt && isWhole:
		return int(node.Int64)
	}
	return node.Float64
}

func (f *frame) path(node *parse.VariableNode, arguments []value) (value, error) {
	root := f.variable(node.Ident[0])
	switch {
	case root == nil:
		return value{}, fmt.Errorf("undefined variable: %s", node.Ident[0])
	case len(node.Ident) == 1 && len(arguments) > 0:
		return value{}, fmt.Errorf("can't give argument to non-function %s", node)
	}
	return f.fields(root.value, node.Ident[1:], arguments)
}

// fields follows .a.b.c. As in text/template, nothing at the start gives nothing, but nothing on the way is an error.
func (f *frame) fields(receiver value, names []string, arguments []value) (value, error) {
	for i, name := range names {
		if taint := f.heap.itself(receiver); taint.Has(Unknown) || receiver.data == nil && i == 0 {
			return value{taint: taint}, nil
		}
		if receiver.data == nil {
			return value{}, fmt.Errorf("nil pointer evaluating .%s: %s is not set", strings.Join(names, "."), names[i-1])
		}
		var given []value
		if i == len(names)-1 {
			given = arguments
		}
		var err error
		if receiver, err = f.field(receiver, name, given); err != nil {
			return value{}, err
		}
	}
	return receiver, nil
}

func (f *frame) field(receiver value, name string, arguments []value) (value, error) {
	data := reflect.ValueOf(receiver.data)
	if receiver.address != nil {
		data = reflect.ValueOf(receiver.address)
	}
	if method := data.MethodByName(name); method.IsValid() {
		taint := receiver.taint
		if name != "AsMap" { // It gives the same map, whose members keep their own taints.
			taint = f.heap.deep(receiver)
		}
		return compute(taint|f.deep(arguments), func() (any, error) { return invoke(name, method, dataOf(arguments)) })
	}
	if len(arguments) > 0 {
		return value{}, fmt.Errorf("%s is not a method but has arguments", name)
	}
	result := value{taint: f.heap.member(receiver, name)}
	switch data = reflect.Indirect(data); {
	case data.Kind() == reflect.Map && data.Type().Key() == reflect.TypeFor[string]():
		member := data.MapIndex(reflect.ValueOf(name))
		if !member.IsValid() {
			member = reflect.Zero(data.Type().Elem())
		}
		result.data = member.Interface()
		return result, nil
	case data.Kind() == reflect.Struct:
		if field := data.FieldByName(name); field.IsValid() && field.CanInterface() {
			result.data = field.Interface()
			if field.Kind() == reflect.Struct && field.CanAddr() {
				result.address = field.Addr().Interface()
			}
			return result, nil
		}
	}
	return value{}, fmt.Errorf("can't evaluate field %s in type %T", name, receiver.data)
}

// shortCircuit is and, or or if stopAt is true. The operands after the deciding one are not evaluated.
func (f *frame) shortCircuit(dot value, stopAt bool, operands []parse.Node, piped []value) (value, error) {
	if len(operands)+len(piped) == 0 {
		return value{}, errors.New("and and or need at least one argument")
	}
	var result value
	var decision Taint
	for i, node := range operands {
		err := f.under(decision, func() (err error) {
			result, err = f.operand(dot, node, nil)
			return err
		})
		if err != nil {
			return value{}, err
		}
		rest := &parse.ListNode{Nodes: operands[i+1:]}
		if len(rest.Nodes)+len(piped) == 0 {
			break
		}
		if decision |= f.heap.emptiness(result); decision.Has(Unknown) {
			decision |= f.guess()
		} else if isTrue(result) != stopAt {
			continue
		}
		if decision != 0 {
			f.suffer(decision, f.effectsOf(rest))
		}
		return result.with(decision), nil
	}
	if len(piped) > 0 {
		result = piped[0]
	}
	return result.with(decision), nil
}
