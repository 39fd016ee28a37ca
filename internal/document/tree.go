package document

import (
	"golang.org/x/text/unicode/norm"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// treeBuilder holds what reading YAML and reading JSON share: the limits, and the rules for keys.
type treeBuilder struct {
	name   string
	loose  bool
	nodes  int
	faults fault.List
}

func (b *treeBuilder) at(line int) fault.Position { return fault.Position{File: b.name, Line: line} }

// admit counts nodes that are about to be added at a depth, and refuses them if a limit is passed.
func (b *treeBuilder) admit(count, depth, line int) error {
	if depth > MaxDepth {
		return b.tooDeep(line)
	}
	if b.nodes += count; b.nodes > MaxNodes {
		return b.tooManyNodes(line)
	}
	return nil
}

func (b *treeBuilder) tooDeep(line int) error {
	return fault.New("Nesting is too deep", "Values may nest %d levels deep, and this one nests deeper.", MaxDepth).
		At(b.at(line))
}

func (b *treeBuilder) tooManyNodes(line int) error {
	return fault.New("Too many nodes", "A file may hold a million nodes once its aliases are expanded, "+
		"and this one holds more.").At(b.at(line))
}

// memberSet collects the members of one map.
type memberSet struct {
	members []Member
	// index is made only for maps that are too large to search.
	index map[string]int
}

func (s *memberSet) find(key string) (int, bool) {
	if s.index != nil {
		i, found := s.index[key]
		return i, found
	}
	for i, member := range s.members {
		if member.Key == key {
			return i, true
		}
	}
	return 0, false
}

func (s *memberSet) append(member Member) {
	const searchable = 16
	s.members = append(s.members, member)
	switch {
	case s.index != nil:
		s.index[member.Key] = len(s.members) - 1
	case len(s.members) > searchable:
		s.index = make(map[string]int)
		for i, member := range s.members {
			s.index[member.Key] = i
		}
	}
}

// add puts a written member in the set, and returns its key. Keys are normalised as Terraform's strings are,
// or no configuration could name them.
func (b *treeBuilder) add(set *memberSet, key string, line int, node *Node) string {
	const mostReported = 50
	member := Member{norm.NFC.String(key), b.at(line), node}
	i, repeated := set.find(member.Key)
	if !repeated {
		set.append(member)
		return member.Key
	}
	if len(b.faults) < mostReported {
		repeat := fault.New("Key is repeated", "The key %q is also on line %d, and one value would hide the other.",
			member.Key, set.members[i].Position.Line).At(member.Position)
		repeat.Warning = b.loose
		b.faults.Add(repeat)
	}
	set.members[i] = member
	return member.Key
}
