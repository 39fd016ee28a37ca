package trace

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"strconv"
	"strings"
	"text/template/parse"
)

const (
	// maxDepth is twice Helm's limit on one template that includes itself.
	maxDepth = 2000
	// MaxOutput is the most that one template may write.
	MaxOutput = 16 << 20
	noValue   = "<no value>"
)

// Library finds a template by name, and returns nil if there is none.
type Library func(name string) (*parse.Tree, error)

// Error is a template that cannot be parsed or run. It never holds a secret.
type Error struct {
	// File is the name that the template's file was parsed under.
	File    string
	Line    int
	Message string
	// Refused is set when the chart itself said no, with fail or required.
	Refused bool
}

func (e *Error) Error() string { return fmt.Sprintf("%s:%d: %s", e.File, e.Line, e.Message) }

// Parse returns the templates of one file by name: the file itself, and those that it defines.
func Parse(file, text string) (map[string]*parse.Tree, error) {
	trees := map[string]*parse.Tree{}
	tree := parse.New(file)
	tree.Mode = parse.SkipFuncCheck
	if _, err := tree.Parse(text, "", "", trees); err != nil {
		number, message, _ := strings.Cut(strings.TrimPrefix(err.Error(), "template: "+file+":"), ": ")
		line, _ := strconv.Atoi(number)
		return nil, &Error{File: file, Line: line, Message: message}
	}
	return trees, nil
}

// Run executes a template on data, which it may change as templates do. The heap holds the taints of data.
func Run(ctx context.Context, library Library, heap *Heap, tree *parse.Tree, data any) (Text, error) {
	root := &frame{ctx: ctx, library: library, heap: heap}
	text, err := root.execute(tree, value{data: data})
	return text.replace(noValue, ""), err
}

// frame is one running template.
type frame struct {
	ctx     context.Context
	library Library
	heap    *Heap
	depth   int
	// control is the taint of the decisions that led here.
	control Taint
	// jumps is the taint of the decisions on a break or continue in the innermost loop.
	jumps     Taint
	tree      *parse.Tree
	variables []variable
	output    Text
	written   int
}

type variable struct {
	name  string
	value value
}

// execute runs a template in a frame of its own.
func (f *frame) execute(tree *parse.Tree, dot value) (Text, error) {
	if f.depth >= maxDepth {
		return nil, fmt.Errorf("templates are nested more than %d deep", maxDepth)
	}
	inner := &frame{
		ctx: f.ctx, library: f.library, heap: f.heap, depth: f.depth + 1, control: f.control | f.jumps,
		tree: tree, variables: []variable{{"$", dot}}, output: Text{},
	}
	err := inner.walk(dot, tree.Root)
	return inner.output, err
}

func (f *frame) executeNamed(name string, dot value) (Text, error) {
	tree, err := f.library(name)
	if err != nil {
		return nil, err
	}
	if tree == nil {
		return nil, fmt.Errorf("no template %q is defined", name)
	}
	return f.execute(tree, dot)
}

func (f *frame) walk(dot value, list *parse.ListNode) error {
	if list == nil {
		return nil
	}
	if err := f.ctx.Err(); err != nil {
		return err
	}
	for _, node := range list.Nodes {
		if err := f.step(dot, node); err != nil {
			return f.locate(node, 0, err)
		}
		if f.written > MaxOutput {
			return f.locate(node, 0, fmt.Errorf("a template may write at most %d MiB", MaxOutput>>20))
		}
	}
	return nil
}

func (f *frame) step(dot value, node parse.Node) error {
	switch node := node.(type) {
	case *parse.TextNode:
		f.write(Span{Text: string(node.Text)})
	case *parse.ActionNode:
		result, err := f.pipeline(dot, node.Pipe)
		if err == nil && len(node.Pipe.Decl) == 0 {
			f.write(f.print(result)...)
		}
		return err
	case *parse.TemplateNode:
		argument, err := f.pipeline(dot, node.Pipe)
		if err != nil {
			return err
		}
		text, err := f.executeNamed(node.Name, argument)
		f.write(text...)
		return err
	case *parse.IfNode:
		return f.branch(dot, &node.BranchNode)
	case *parse.WithNode:
		return f.branch(dot, &node.BranchNode)
	case *parse.RangeNode:
		return f.loop(dot, &node.BranchNode)
	case *parse.BreakNode:
		return errBreak
	case *parse.ContinueNode:
		return errContinue
	}
	return nil
}

func (f *frame) write(spans ...Span) {
	for _, span := range spans {
		span.Taint |= f.control | f.jumps
		if span != (Span{}) {
			f.written += len(span.Text) + len(span.Branch)
			f.output = append(f.output, span)
		}
	}
}

func (f *frame) print(v value) Text {
	if v.spans != nil {
		return v.spans
	}
	span := Span{Taint: f.heap.deep(v)}
	stringer, printsItself := v.address.(fmt.Stringer)
	_, isStringer := v.data.(fmt.Stringer)
	switch data := reflect.ValueOf(v.data); {
	case span.Taint.Has(Unknown):
		span.Text = Placeholder
	case v.data == nil:
		span.Text = noValue
	case printsItself:
		span.Text = stringer.String()
	case data.Kind() == reflect.Pointer && !data.IsNil() && !isStringer:
		span.Text = fmt.Sprint(data.Elem().Interface())
	default:
		span.Text = fmt.Sprint(v.data)
	}
	return Text{span}
}

// refusal is the message of a fail or required.
type refusal string

func (r refusal) Error() string { return string(r) }

// locate turns an error that has no place yet into an Error at node. Involved is the taint of what it may quote.
func (f *frame) locate(node parse.Node, involved Taint, err error) error {
	if _, placed := errors.AsType[*Error](err); placed || isJump(err) || errors.Is(err, f.ctx.Err()) {
		return err
	}
	location, _ := f.tree.ErrorContext(node)
	number, _, _ := strings.Cut(strings.TrimPrefix(location, f.tree.ParseName+":"), ":")
	line, _ := strconv.Atoi(number)
	_, refused := errors.AsType[refusal](err)
	located := &Error{File: f.tree.ParseName, Line: line, Message: strings.TrimSpace(err.Error()), Refused: refused}
	switch {
	case f.control.Has(Exposed):
		located.Message = "the reason is not shown, since the template's text comes from a sensitive value"
	case involved.Has(Exposed):
		located.Message = fmt.Sprintf("{{ %s }} failed with a message that is not shown, since it may hold a sensitive value", node)
	}
	return located
}
