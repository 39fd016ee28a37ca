package trace

import (
	"slices"
	"text/template/parse"
)

// effects are what a piece of template might do, besides writing, if it ran.
type effects struct {
	assigned []string
	// changed are the maps that it may change, as paths from a variable.
	changed []*parse.VariableNode
	// changedKeys are the keys that it may set or unset in other maps.
	changedKeys []string
	changesAny  bool
	jumps       bool
	// reads is set if there is more to it than fixed text.
	reads bool
}

// suffer taints all that a decision may have had an effect on.
func (f *frame) suffer(decision Taint, possible effects) {
	for _, name := range possible.assigned {
		if assigned := f.variable(name); assigned != nil {
			if decision.Has(Unknown) {
				assigned.value = value{taint: assigned.value.taint.doubted()}
			}
			assigned.value = assigned.value.with(decision)
		}
	}
	for _, path := range possible.changed {
		if target, err := f.path(path, nil); err == nil && target.data != nil {
			f.heap.spread(target.data, decision)
		} else {
			possible.changesAny = true
		}
	}
	for _, key := range possible.changedKeys {
		f.heap.taintAnywhere(key, decision)
	}
	if possible.changesAny {
		f.heap.everything |= decision
	}
	if possible.jumps {
		f.jumps |= decision
	}
}

func (f *frame) effectsOf(lists ...*parse.ListNode) effects {
	scan := scanner{library: f.library, seen: map[string]bool{}, declared: map[string]bool{}}
	for _, list := range lists {
		scan.node(list)
	}
	return scan.effects
}

// scanner finds effects without running anything. It cannot see into text that is given to tpl.
type scanner struct {
	effects
	library Library
	seen    map[string]bool
	// declared holds the variables declared on the way, and whether each began as a map of its own.
	declared map[string]bool
	loops    int
}

func (s *scanner) node(node parse.Node) {
	switch node := node.(type) {
	case *parse.ListNode:
		if node != nil {
			for _, item := range node.Nodes {
				s.node(item)
			}
		}
	case *parse.ActionNode:
		s.node(node.Pipe)
	case *parse.IfNode:
		s.branch(&node.BranchNode, 0)
	case *parse.WithNode:
		s.branch(&node.BranchNode, 0)
	case *parse.RangeNode:
		s.branch(&node.BranchNode, 1)
	case *parse.TemplateNode:
		s.node(node.Pipe)
		s.template(node.Name)
	case *parse.ChainNode:
		s.node(node.Node)
	case *parse.PipeNode:
		s.pipeline(node)
	case *parse.BreakNode, *parse.ContinueNode:
		s.jumps = s.jumps || s.loops == 0
	}
}

func (s *scanner) branch(node *parse.BranchNode, loops int) {
	s.node(node.Pipe)
	s.loops += loops
	s.node(node.List)
	s.loops -= loops
	s.node(node.ElseList)
}

func (s *scanner) pipeline(pipe *parse.PipeNode) {
	s.reads = true
	if pipe == nil {
		return
	}
	for _, command := range pipe.Cmds {
		for _, argument := range command.Args {
			s.node(argument)
		}
		if name, isLiteral := includedName(command); isLiteral {
			s.template(name)
		}
		if changesMap(functionOf(command)) && len(command.Args) > 1 {
			s.change(command)
		}
	}
	for _, declared := range pipe.Decl {
		if name := declared.Ident[0]; pipe.IsAssign {
			s.assigned = append(s.assigned, name)
		} else {
			s.declared[name] = makesMap(pipe)
		}
	}
}

func (s *scanner) change(command *parse.CommandNode) {
	key, hasKey := changedKey(command)
	path, isPath := command.Args[1].(*parse.VariableNode)
	isOwn, isDeclared := makesMap(command.Args[1]), true
	if isPath {
		isOwn, isDeclared = s.declared[path.Ident[0]]
		isOwn = isOwn && len(path.Ident) == 1
	}
	switch {
	case isOwn:
	case hasKey && (isDeclared || path.Ident[0] == "$"): // All the values lie below $, and most of them stay as they are.
		s.changedKeys = append(s.changedKeys, key)
	case !isDeclared:
		s.changed = append(s.changed, path)
	default:
		s.changesAny = true
	}
}

// changedKey returns the key of a set or unset, if it is written out.
func changedKey(command *parse.CommandNode) (string, bool) {
	if !isMerge(functionOf(command)) && len(command.Args) > 2 {
		if key, ok := command.Args[2].(*parse.StringNode); ok {
			return key.Text, true
		}
	}
	return "", false
}

func (s *scanner) template(name string) {
	if s.seen[name] {
		return
	}
	s.seen[name] = true
	if tree, _ := s.library(name); tree != nil {
		inner := scanner{library: s.library, seen: s.seen, declared: map[string]bool{}}
		inner.node(tree.Root)
		s.changesAny = s.changesAny || inner.changesAny || len(inner.changed) > 0
		s.changedKeys = append(s.changedKeys, inner.changedKeys...)
	}
}

func functionOf(command *parse.CommandNode) string {
	if identifier, ok := command.Args[0].(*parse.IdentifierNode); ok {
		return identifier.Ident
	}
	return ""
}

func includedName(command *parse.CommandNode) (string, bool) {
	if functionOf(command) == "include" && len(command.Args) > 1 {
		if name, ok := command.Args[1].(*parse.StringNode); ok {
			return name.Text, true
		}
	}
	return "", false
}

func changesMap(function string) bool {
	return function == "set" || function == "unset" || isMerge(function)
}

// makesMap reports whether an expression gives a map that nothing else refers to.
func makesMap(node parse.Node) bool {
	if pipe, ok := node.(*parse.PipeNode); ok {
		node = pipe.Cmds[len(pipe.Cmds)-1].Args[0]
	}
	identifier, ok := node.(*parse.IdentifierNode)
	return ok && slices.Contains([]string{"dict", "pick", "omit", "deepCopy", "mustDeepCopy", "fromYaml", "fromJson"}, identifier.Ident)
}
