package schema

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"github.com/santhosh-tekuri/jsonschema/v6/kind"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
	"github.com/patchbay/terraform-provider-patchbay/internal/patch"
)

// validation turns the validator's tree of failures into faults. It leaves out those that an unknown value may
// yet cure; they are checked again in the apply.
type validation struct {
	*Schema
	resolved, given any
	faults          fault.List
}

func (s *Schema) validate(resolved, given any) fault.List {
	tree, failed := errors.AsType[*jsonschema.ValidationError](s.compiled.Validate(mark.Strip(resolved)))
	if !failed {
		return nil
	}
	v := validation{Schema: s, resolved: resolved, given: given}
	v.visit(tree)
	slices.SortFunc(v.faults, func(a, b fault.Fault) int { return strings.Compare(a.Detail, b.Detail) })
	return v.faults
}

func (v *validation) visit(failure *jsonschema.ValidationError) {
	conditional := slices.ContainsFunc(strings.Split(failure.SchemaURL, "/"), func(key string) bool { return key == "then" || key == "else" })
	value, _ := patch.Lookup(v.resolved, failure.InstanceLocation)
	if _, marks := mark.Peel(value); marks.Has(mark.Unknown) || conditional && mark.Of(v.resolved).Has(mark.Unknown) {
		return
	}
	keys := failure.InstanceLocation
	rule := nodeAt(v.root, failure.SchemaURL)
	if rule == nil {
		rule = v.root
	}
	switch failed := failure.ErrorKind.(type) {
	case *kind.Schema, *kind.Group, *kind.Reference, *kind.AllOf:
		for _, cause := range failure.Causes {
			v.visit(cause)
		}
	case *kind.Required:
		v.missing(keys, failed.Missing, rule)
	case *kind.Dependency:
		v.missing(keys, failed.Missing, rule)
	case *kind.DependentRequired:
		v.missing(keys, failed.Missing, rule)
	case *kind.AdditionalProperties:
		for _, key := range failed.Properties {
			v.add(append(slices.Clip(keys), key), rule, "Unknown input", "is not in the schema. The choices are: %s.",
				fault.Choices(rule.Get("properties").Keys()))
		}
	case *kind.Not:
		v.broken(keys, value, rule, "not")
	default:
		v.broken(keys, value, rule, strings.Join(failed.KeywordPath(), "/"))
	}
}

func (v *validation) missing(keys, names []string, rule *document.Node) {
	for _, name := range names {
		at := rule
		if property := rule.Get("properties", name); property != nil {
			at = property
		}
		v.add(append(slices.Clip(keys), name), at, "Input is missing", "is required, and has no default.")
	}
}

func (v *validation) broken(keys []string, value any, rule *document.Node, keyword string) {
	if mark.Of(value).Has(mark.Unknown) {
		return
	}
	stated := rule.Get(keyword)
	switch {
	case stated == nil:
		v.add(keys, rule, "Invalid input", "is not allowed here. Found %s.", mark.Show(value))
	case keyword == "type":
		v.add(keys, stated, "Invalid input", "must be of type %s, but found %s.", strings.Join(texts(stated), " or "), mark.Show(value))
	case keyword == "enum":
		v.add(keys, stated, "Invalid input", "must be one of %s (enum), but found %s.", document.EncodeJSON(stated.Value()), mark.Show(value))
	default:
		v.add(keys, stated, "Invalid input", "breaks the rule %s: %s. Found %s.", keyword, mark.Show(stated.Value()), mark.Show(value))
	}
}

func (v *validation) add(keys []string, at *document.Node, summary, format string, args ...any) {
	subject := "The object of inputs"
	property, asGiven := v.Property, slices.Clone(keys)
	for i, key := range keys {
		if property = property.Find(key); property != nil && property.Title != "" {
			if _, byTitle := mark.Get(v.given, append(slices.Clone(asGiven[:i]), property.Title)...); byTitle {
				asGiven[i] = property.Title
			}
		}
		subject = fmt.Sprintf("The input %q", strings.Join(keys, "."))
	}
	if len(keys) > 0 && property != nil && property.Title != "" && property.Title != property.Name {
		subject += fmt.Sprintf(" (%q)", property.Title)
	}
	v.faults.Add(fault.New(summary, "%s %s", subject, fmt.Sprintf(format, args...)).At(at.Position).On(asGiven...))
}
