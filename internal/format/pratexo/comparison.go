package pratexo

import (
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/expr"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
	"github.com/patchbay/terraform-provider-patchbay/internal/patch"
)

// The types of comparison.
const (
	always    = "always"
	equals    = "equals"
	notEquals = "notEquals"
	exists    = "exists"
	notExists = "notExists"
	cel       = "cel"
)

type comparison struct {
	kind       string
	path       patch.Reference
	document   *int
	value      any
	expression string
	position   fault.Position
}

func (r *ruleReader) comparison(node *document.Node) comparison {
	r.WarnOfOthers(node, "type", "path", "document", "value", "expression")
	c := comparison{kind: r.Required(node, "type"), value: node.Get("value").Value(), position: node.Position}
	switch c.kind {
	case always, "":
	case equals, notEquals:
		if c.path, c.document = r.reference(node); node.Get("value") == nil {
			r.Required(node, "value")
		}
	case exists, notExists:
		c.path, c.document = r.reference(node)
	case cel:
		if c.expression = r.Required(node, "expression"); c.expression != "" {
			r.refuse(expr.Check(c.expression), node.Get("expression").Position)
		}
	default:
		r.Faults.Add(fault.New("Unknown comparison", "There is no comparison of type %q. The choices are: %s.", c.kind,
			fault.Choices([]string{always, equals, notEquals, exists, notExists, cel})).At(node.Get("type").Position))
	}
	return c
}

// verdict is whether a condition holds. Its marks say whether that is secret, or not known yet.
type verdict struct {
	holds bool
	marks mark.Set
}

// allHold joins comparisons. One that plainly fails settles the matter, whatever secrets the others read.
func allHold(so verdict, comparisons []comparison, file *patch.File, variables any) (verdict, error) {
	for _, c := range comparisons {
		next, err := c.evaluate(file, variables)
		switch {
		case err != nil && so.holds && !so.marks.Has(mark.Unknown):
			faults := slices.Clone(fault.From(err))
			for i, f := range faults {
				faults[i].Detail, faults[i].Position = "In this comparison: "+f.Detail, c.position
			}
			return verdict{}, faults
		case err != nil:
			// An earlier comparison guards this one.
		case !next.holds && next.marks == 0:
			return verdict{}, nil
		default:
			so = verdict{so.holds && next.holds, so.marks | next.marks}
		}
	}
	return so, nil
}

func (c comparison) evaluate(file *patch.File, variables any) (verdict, error) {
	switch c.kind {
	case always:
		return verdict{holds: true}, nil
	case cel:
		return c.evaluateExpression(file, variables)
	}
	found, err := file.Get(c.path, c.document, variables)
	if err != nil && !patch.IsMissing(err) {
		return verdict{}, err
	}
	if c.kind == equals || c.kind == notEquals {
		equal := err == nil && document.Equal(mark.Strip(found), c.value)
		return verdict{equal == (c.kind == equals), mark.Of(found)}, nil
	}
	if keys := c.path.Pointer; c.path.ToVariables && len(keys) > 0 {
		// That a variable is supplied is no secret, even if its value is.
		found, _ = file.Get(patch.Reference{Pointer: keys[:len(keys)-1], ToVariables: true}, nil, variables)
	}
	_, marks := mark.Peel(found)
	return verdict{(err == nil) == (c.kind == exists), marks & mark.Flowing}, nil
}

func (c comparison) evaluateExpression(file *patch.File, variables any) (verdict, error) {
	if variables == nil {
		variables = map[string]any{}
	}
	result, err := expr.Evaluate(c.expression, map[string]any{"self": file.Value(), "externalVariables": variables})
	if err != nil {
		return verdict{}, err
	}
	inner, marks := mark.Peel(result)
	holds, isBool := inner.(bool)
	if !isBool && !marks.Has(mark.Unknown) {
		return verdict{}, fault.New("Comparison is not a boolean", "%s must give true or false, but gave %s.", c.expression, mark.Show(result))
	}
	return verdict{holds, marks & mark.Flowing}, nil
}
