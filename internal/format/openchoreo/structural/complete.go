package structural

import (
	"encoding/json"
	"maps"

	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
	"github.com/patchbay/terraform-provider-patchbay/internal/schema"
)

// Defaulted fills in defaults from the top down. An absent object with no default of its own stays absent,
// whatever its members declare.
func (s *Schema) Defaulted(value any) any {
	return s.defaulted(value, func(value any) any { return value })
}

// DefaultedWithInts is Defaulted as workflows have it: an integer that comes from a default is an int64.
func (s *Schema) DefaultedWithInts(value any) any { return s.defaulted(value, withInts) }

func withInts(value any) any {
	if number, isNumber := value.(json.Number); isNumber {
		if integer, err := number.Int64(); err == nil {
			return integer
		}
	}
	return mark.MapMembers(value, withInts)
}

func (s *Schema) defaulted(value any, adapt func(any) any) any {
	if s == nil {
		return value
	}
	if value == nil && !s.nullable {
		value = adapt(s.Default)
	}
	value = s.descend(value, func(inner *Schema, member any) any { return inner.defaulted(member, adapt) })
	return changeMembers(value, func(members map[string]any) {
		for _, property := range s.Properties {
			member, given := members[property.Name]
			marked, _ := member.(mark.Marked)
			if (!given || marked.Marks.Has(mark.Absent)) && property.Default != nil {
				members[property.Name] = mark.With(property.defaulted(adapt(property.Default), adapt), marked.Marks&mark.Flowing)
			}
		}
	})
}

// Pruned drops the members that the schema does not declare.
func (s *Schema) Pruned(value any) any {
	if s == nil {
		return value
	}
	return changeMembers(s.descend(value, (*Schema).Pruned), func(members map[string]any) {
		maps.DeleteFunc(members, func(name string, _ any) bool { return !s.open && s.member(name) == nil })
	})
}

// Coerced turns strings into the numbers and booleans that the schema asks for, where nothing is lost.
func (s *Schema) Coerced(value any) any {
	if s == nil {
		return value
	}
	return schema.Coerce(s.descend(value, (*Schema).Coerced), s.Type)
}

// Completed adds each required object that is missing, if defaults can make a valid one. It returns their keys.
func (s *Schema) Completed(value any) (completed any, added [][]string) {
	if s == nil {
		return value, nil
	}
	completed = changeMembers(value, func(members map[string]any) {
		for _, property := range s.Properties {
			member, given := members[property.Name]
			if !given && (!s.Requires(property.Name) || len(property.Properties) == 0) {
				continue
			}
			if !given {
				member = property.Defaulted(map[string]any{})
			}
			member, inside := property.Completed(member)
			if !given && len(property.Validate(member)) > 0 {
				continue
			}
			members[property.Name] = member
			if !given {
				inside = [][]string{nil}
			}
			for _, keys := range inside {
				added = append(added, append([]string{property.Name}, keys...))
			}
		}
	})
	return completed, added
}

// descend returns a copy of a map or list in which each member is changed by its own schema.
func (s *Schema) descend(value any, change func(*Schema, any) any) any {
	inner, marks := mark.Peel(value)
	if items, isList := inner.([]any); isList && !marks.Has(mark.Unknown) {
		return mark.With(mark.MapMembers(items, func(item any) any { return change(s.items, item) }), marks)
	}
	return changeMembers(value, func(members map[string]any) {
		for name, member := range members {
			members[name] = change(s.member(name), member)
		}
	})
}

// changeMembers lets change work on a copy of a map that is known. Any other value comes back as it is.
func changeMembers(value any, change func(map[string]any)) any {
	inner, marks := mark.Peel(value)
	members, isMap := inner.(map[string]any)
	if !isMap || marks.Has(mark.Unknown) {
		return value
	}
	changed := make(map[string]any, len(members))
	maps.Copy(changed, members)
	change(changed)
	return mark.With(changed, marks)
}
