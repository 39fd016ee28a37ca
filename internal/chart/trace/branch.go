package trace

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"reflect"
	"slices"
	"strings"
	"text/template"
	"text/template/parse"
)

var (
	errBreak    = errors.New("break")
	errContinue = errors.New("continue")
)

func isJump(err error) bool { return errors.Is(err, errBreak) || errors.Is(err, errContinue) }

func isTrue(v value) bool {
	truth, _ := template.IsTrue(v.data)
	return truth
}

// branch runs an if or a with.
func (f *frame) branch(dot value, node *parse.BranchNode) error {
	defer f.dropVariables(len(f.variables))
	condition, err := f.pipeline(dot, node.Pipe)
	if err != nil {
		return err
	}
	decision := f.heap.emptiness(condition)
	if decision.Has(Unknown) {
		f.skip(decision, node)
		return nil
	}
	taken, other := node.ElseList, node.List
	if isTrue(condition) {
		taken, other = other, taken
		if node.NodeType == parse.NodeWith {
			dot = condition
		}
	}
	if decision == 0 {
		return f.walk(dot, taken)
	}
	f.sketchSides(decision, node)
	err = f.under(decision, func() error { return f.walk(dot, taken) })
	ran := f.effectsOf(taken)
	ran.changed, ran.changedKeys, ran.changesAny = nil, nil, false // What ran has tainted exactly the maps that it changed.
	f.suffer(decision, ran)
	f.suffer(decision, f.effectsOf(other))
	return err
}

// under runs something that a tainted decision led to.
func (f *frame) under(decision Taint, run func() error) error {
	outer := f.control
	defer func() { f.control = outer }()
	f.control |= decision
	return run()
}

// skip stands in for a decision on an unknown value.
func (f *frame) skip(decision Taint, node *parse.BranchNode) {
	possible := f.effectsOf(node.List, node.ElseList)
	if possible.reads {
		decision |= f.guess()
	}
	if sides := f.sketchSides(decision, node); sides != "" && !strings.Contains(sides, "\n") {
		f.write(Span{Text: Placeholder, Taint: decision})
	}
	f.suffer(decision, possible)
}

// guess is the taint of whatever unknown code might compute.
func (f *frame) guess() Taint {
	if f.heap.hasSecrets {
		return Unknown | MaybeSecret
	}
	return Unknown
}

// sketchSides notes in the output what each side of a tainted decision writes, and returns all of that.
func (f *frame) sketchSides(decision Taint, node *parse.BranchNode) string {
	var both string
	for _, side := range []*parse.ListNode{node.List, node.ElseList} {
		if sketch := f.sketch(side, map[string]bool{}); sketch != "" {
			f.write(Span{Taint: decision, Branch: sketch})
			both += sketch
		}
	}
	return both
}

func (f *frame) loop(dot value, node *parse.BranchNode) error {
	defer f.dropVariables(len(f.variables))
	collection, err := f.pipeline(dot, node.Pipe)
	if err != nil {
		return err
	}
	decision := f.heap.keys(collection).control()
	if decision.Has(Unknown) {
		f.skip(decision, node)
		return nil
	}
	if decision != 0 {
		f.sketchSides(decision, node)
		defer func() { f.suffer(decision, f.effectsOf(node.List, node.ElseList)) }()
	}
	return f.under(decision, func() error {
		ran, err := f.iterate(collection, node)
		if err == nil && !ran {
			// As in text/template, a break here ends this loop, but a continue is for the one around it.
			if err = f.walk(dot, node.ElseList); errors.Is(err, errBreak) {
				return nil
			}
		}
		return err
	})
}

func (f *frame) iterate(collection value, node *parse.BranchNode) (ran bool, err error) {
	members, err := f.members(collection)
	if err != nil {
		return false, err
	}
	outerJumps, scope := f.jumps, len(f.variables)
	for key, member := range members {
		ran = true
		declared := node.Pipe.Decl
		for i, bound := range []value{key, member}[2-len(declared):] {
			f.variable(declared[i].Ident[0]).value = bound
		}
		err = f.walk(member, node.List)
		f.dropVariables(scope)
		if err != nil && !errors.Is(err, errContinue) {
			break
		}
	}
	if jumps := f.jumps; jumps != outerJumps {
		// How often the body ran, and how much of it, now depends on more than the collection.
		f.sketchSides(jumps, node)
		f.suffer(jumps, f.effectsOf(node.List))
		f.jumps = outerJumps
	}
	if isJump(err) {
		err = nil
	}
	return ran, err
}

// members gives the keys and values that a range visits, in order.
func (f *frame) members(collection value) (iter.Seq2[value, value], error) {
	taint := f.heap.surface(collection)
	data := reflect.Indirect(reflect.ValueOf(collection.data))
	var count int
	var at func(i int) (key, member value)
	switch kind := data.Kind(); {
	case kind == reflect.Invalid:
	case kind == reflect.Slice || kind == reflect.Array:
		count, at = data.Len(), func(i int) (value, value) {
			return value{data: i, taint: taint}, value{data: data.Index(i).Interface(), taint: taint}
		}
	case kind == reflect.Map:
		keys := data.MapKeys()
		slices.SortFunc(keys, func(a, b reflect.Value) int { return cmp.Compare(a.String(), b.String()) })
		members := make([]value, len(keys))
		for i, key := range keys {
			members[i] = value{data: data.MapIndex(key).Interface(), taint: f.heap.member(collection, key.String())}
		}
		count, at = len(keys), func(i int) (value, value) {
			return value{data: keys[i].Interface(), taint: taint}, members[i]
		}
	case data.CanInt():
		count, at = int(data.Int()), func(i int) (value, value) {
			counter := value{data: reflect.ValueOf(i).Convert(data.Type()).Interface(), taint: taint}
			return counter, counter
		}
	default:
		return nil, fmt.Errorf("range can't iterate over a %s", data.Type())
	}
	return func(yield func(value, value) bool) {
		for i := range count {
			if !yield(at(i)) {
				return
			}
		}
	}, nil
}

func (f *frame) dropVariables(keep int) { f.variables = f.variables[:keep] }

// variable returns the innermost variable of this name, or nil.
func (f *frame) variable(name string) *variable {
	for i := len(f.variables) - 1; i >= 0; i-- {
		if f.variables[i].name == name {
			return &f.variables[i]
		}
	}
	return nil
}
