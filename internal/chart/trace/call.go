package trace

import (
	"errors"
	"fmt"
	"strings"
	"text/template/parse"
)

// call runs a function. Its result depends on all that its arguments hold, unless a rule here knows better.
func (f *frame) call(name string, arguments []value) (value, error) {
	plainly := func(taint Taint) (value, error) { return plainCall(name, arguments, taint) }
	if result, handled, err := f.callOnMap(name, arguments); handled {
		return result, err
	}
	switch count := len(arguments); {
	case name == "include" && count == 2:
		return f.include(arguments[0], arguments[1])
	case name == "tpl" && count == 2:
		return f.tpl(arguments[0], arguments[1])
	case name == "fail" && count == 1:
		return compute(arguments[0].taint, func() (any, error) { return nil, refusal(fmt.Sprint(arguments[0].data)) })
	case name == "required" && count == 2:
		return required(arguments[0], arguments[1])
	case name == "default" && count == 2:
		return f.firstFilled(arguments[1:], arguments[0]), nil
	case name == "coalesce":
		return f.firstFilled(arguments, value{}), nil
	case name == "ternary" && count == 3:
		return f.ternary(arguments)
	case (name == "indent" || name == "nindent") && count == 2 && arguments[0].taint == 0:
		return f.indent(name, arguments[0], arguments[1])
	case name == "toYaml" && count == 1:
		result, err := plainly(f.deep(arguments))
		return f.splitByKey(result, arguments[0]), err
	case (name == "not" || name == "empty") && count == 1:
		return plainly(f.heap.emptiness(arguments[0]))
	case name == "len" && count == 1:
		return plainly(f.heap.keys(arguments[0]))
	case name == "sortAlpha":
		return plainly(f.deep(arguments) &^ Unordered)
	case keepsMaps(name):
		var taint Taint
		for _, argument := range arguments {
			taint |= argument.taint
		}
		return plainly(f.withHidden(taint, arguments))
	}
	return plainly(f.deep(arguments) | volatility(name, arguments))
}

func plainCall(name string, arguments []value, taint Taint) (value, error) {
	return compute(taint, func() (any, error) { return apply(name, dataOf(arguments)) })
}

// compute gives a result with this taint. What is unknown is not computed, since placeholders would make it fail.
func compute(taint Taint, run func() (any, error)) (value, error) {
	if taint.Has(Unknown) {
		return value{taint: taint}, nil
	}
	data, err := run()
	return value{data: data, taint: taint}, err
}

// withHidden adds to an unknown taint what the arguments may turn out to pass on, since their maps are then not kept.
func (f *frame) withHidden(taint Taint, arguments []value) Taint {
	if taint.Has(Unknown) {
		return taint | f.deep(arguments).doubted()
	}
	return taint
}

func dataOf(values []value) []any {
	data := make([]any, len(values))
	for i, v := range values {
		data[i] = v.data
	}
	return data
}

// keepsMaps reports whether a function passes on the maps that it is given without looking into them.
func keepsMaps(name string) bool {
	switch name {
	case "list", "tuple", "append", "push", "prepend", "concat", "first", "last", "rest", "initial", "reverse",
		"typeIs", "typeIsLike", "typeOf", "kindIs", "kindOf":
		return true
	}
	return false
}

func (f *frame) include(name, dot value) (value, error) {
	if name.taint.Has(Unknown) {
		return value{taint: name.taint | f.guess()}, nil
	}
	text, err := f.executeNamed(fmt.Sprint(name.data), dot)
	return textValue(text).with(name.taint.control()), err
}

func (f *frame) tpl(source, dot value) (value, error) {
	const name, within = "(text given to tpl)", "in the text given to tpl: "
	if source.taint.Has(Unknown) {
		return value{taint: source.taint | f.guess()}, nil
	}
	code, isString := source.data.(string)
	if !isString {
		return value{}, fmt.Errorf("wrong type for argument 1 of tpl; expected string; got %T", source.data)
	}
	trees, err := Parse(name, code)
	var text Text
	if err == nil {
		inner := *f
		inner.control |= source.taint
		inner.library = func(name string) (*parse.Tree, error) {
			if tree := trees[name]; tree != nil && !parse.IsEmptyTree(tree.Root) {
				return tree, nil
			}
			return f.library(name)
		}
		text, err = inner.execute(trees[name], dot)
	}
	// The text has no place of its own, so what goes wrong in it is placed at the call.
	if placed, ok := errors.AsType[*Error](err); ok && placed.File == name {
		if err = errors.New(within + strings.TrimPrefix(placed.Message, within)); placed.Refused {
			err = refusal(placed.Message)
		}
	}
	return textValue(append(text.replace(noValue, ""), Span{Taint: source.taint})), err
}

func required(message, v value) (value, error) {
	if !v.taint.Has(Unknown) && (v.data == nil || v.data == "") {
		return compute(message.taint, func() (any, error) { return nil, refusal(fmt.Sprint(message.data)) })
	}
	return v, nil
}

// firstFilled picks as default and coalesce do. What is not picked leaves no taint, so that a password that is given
// does not count as random for having a random default.
func (f *frame) firstFilled(candidates []value, otherwise value) value {
	var decision Taint
	for i, candidate := range candidates {
		if decision |= f.heap.emptiness(candidate); decision.Has(Unknown) {
			return value{taint: decision | (f.deep(candidates[i:]) | f.heap.deep(otherwise)).doubted()}
		}
		if empty, _ := apply("empty", []any{candidate.data}); empty == false {
			return candidate.with(decision)
		}
	}
	return otherwise.with(decision)
}

func (f *frame) ternary(arguments []value) (value, error) {
	decision := arguments[2].taint.control()
	switch truth, isBool := arguments[2].data.(bool); {
	case decision.Has(Unknown):
		return value{taint: decision | f.deep(arguments[:2]).doubted()}, nil
	case !isBool:
		return value{}, fmt.Errorf("wrong type for argument 3 of ternary; expected bool; got %T", arguments[2].data)
	case truth:
		return arguments[0].with(decision), nil
	}
	return arguments[1].with(decision), nil
}
