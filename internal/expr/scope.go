package expr

import (
	"maps"
	"slices"
	"strings"
)

// Scope holds the variables of an expression. It is immutable.
type Scope struct {
	outer     *Scope
	variables map[string]any
}

// NewScope returns a scope of document values. A name that starts with "@" is hidden from expressions.
func NewScope(variables map[string]any) *Scope { return &Scope{variables: variables} }

// With returns a scope in which name has this value.
func (s *Scope) With(name string, value any) *Scope {
	return &Scope{outer: s, variables: map[string]any{name: value}}
}

// Lookup returns the value of a variable.
func (s *Scope) Lookup(name string) (any, bool) {
	for ; s != nil; s = s.outer {
		if value, found := s.variables[name]; found {
			return value, true
		}
	}
	return nil, false
}

// Names lists the variables that expressions can see, in sorted order.
func (s *Scope) Names() []string {
	var names []string
	for ; s != nil; s = s.outer {
		names = slices.AppendSeq(names, maps.Keys(s.variables))
	}
	slices.Sort(names)
	return slices.DeleteFunc(slices.Compact(names), func(name string) bool { return strings.HasPrefix(name, "@") })
}
