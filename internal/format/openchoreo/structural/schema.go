// Package structural reads OpenChoreo's parameter schemas, in OpenAPI v3 or in the older shorthand, and defaults,
// prunes and validates values as Kubernetes does for a structural schema.
//
// The libraries of Kubernetes do the same for plain values. These functions also take values with marks, keep
// secrets out of their messages, and know the line of each rule. None of them changes a value that it is given.
package structural

import (
	"encoding/json"
	"regexp"
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// The limits of one schema once its references are followed.
const (
	maxDepth   = 64
	maxSchemas = 100_000
)

// Schema describes one value. It is immutable once read. A nil Schema allows anything.
type Schema struct {
	// Type is empty when any will do.
	Type               string
	Title, Description string
	// Default is nil when there is none.
	Default    any
	Properties []Property
	Position   fault.Position

	required []string
	// items describes the items of a list, and additional the members of a map that have no property.
	items, additional *Schema
	// closed forbids such members, and open keeps them from being pruned.
	closed, open bool
	nullable     bool
	rules
}

// Property is a member of an object.
type Property struct {
	Name string
	*Schema
}

type rules struct {
	enum []any
	// bounds holds the keywords whose value is a number, such as minimum and maxItems.
	bounds                             map[string]json.Number
	exclusiveMinimum, exclusiveMaximum bool
	uniqueItems                        bool
	pattern                            *regexp.Regexp
	format                             string
	allOf, anyOf, oneOf                []*Schema
	not                                *Schema
}

// Property returns the schema of a declared member, or nil.
func (s *Schema) Property(name string) *Schema {
	if s == nil {
		return nil
	}
	if i := slices.IndexFunc(s.Properties, func(p Property) bool { return p.Name == name }); i >= 0 {
		return s.Properties[i].Schema
	}
	return nil
}

// Names lists the declared members.
func (s *Schema) Names() []string {
	if s == nil {
		return nil
	}
	names := make([]string, len(s.Properties))
	for i, property := range s.Properties {
		names[i] = property.Name
	}
	return names
}

// Declares reports whether the schema expects a member of this name, by a property or as a map of any keys.
func (s *Schema) Declares(name string) bool {
	return s != nil && (s.open || s.member(name) != nil || len(s.Properties) == 0 && !s.closed)
}

// Requires reports whether an object must have this member once defaults are applied.
func (s *Schema) Requires(name string) bool { return s != nil && slices.Contains(s.required, name) }

// member returns the schema that applies to a member, or nil.
func (s *Schema) member(name string) *Schema {
	if property := s.Property(name); property != nil || s == nil {
		return property
	}
	return s.additional
}

func isBound(keyword string) bool {
	switch keyword {
	case "minimum", "maximum", "multipleOf", "minLength", "maxLength", "minItems", "maxItems", "minProperties", "maxProperties":
		return true
	}
	return false
}

func (r *rules) setBound(keyword string, bound json.Number) {
	bounds := map[string]json.Number{keyword: bound}
	// The map may belong to the definition that this schema refines.
	for other, value := range r.bounds {
		if other != keyword {
			bounds[other] = value
		}
	}
	r.bounds = bounds
}

// reading is what both readers keep track of.
type reading struct {
	faults fault.List
	// open holds the definitions on the way here.
	open  []string
	count int
}

func (r *reading) fail(position fault.Position, format string, args ...any) {
	invalid := fault.New("Invalid schema", format, args...).At(position)
	// A definition is read once for each use.
	if !slices.ContainsFunc(r.faults, func(f fault.Fault) bool { return f.Position == position && f.Detail == invalid.Detail }) {
		r.faults.Add(invalid)
	}
}

// admit counts one more schema, and reports whether the limits allow it.
func (r *reading) admit(position fault.Position) bool {
	if r.count++; r.count == maxSchemas {
		r.fail(position, "A schema may describe %d values once its references are followed, and this one describes more.", maxSchemas)
	}
	return r.count < maxSchemas
}

// follow reads a definition, unless that would never end.
func (r *reading) follow(name string, position fault.Position, read func() *Schema) *Schema {
	switch {
	case slices.Contains(r.open, name):
		r.fail(position, "The type %q is cyclic: it refers to itself.", name)
	case len(r.open) >= maxDepth:
		r.fail(position, "References may nest %d deep, and the one to %q nests deeper.", maxDepth, name)
	default:
		r.open = append(r.open, name)
		defer func() { r.open = r.open[:len(r.open)-1] }()
		return read()
	}
	return &Schema{}
}

func (r *reading) compilePattern(pattern string, position fault.Position) *regexp.Regexp {
	compiled, err := regexp.Compile(pattern)
	if err != nil {
		r.fail(position, "The pattern %q is not a regular expression of RE2: %v.", pattern, err)
	}
	return compiled
}
