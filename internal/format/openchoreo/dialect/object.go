package dialect

import (
	"encoding/json"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/expr"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/overlay"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// stepsPerObject pays for sorting, labelling and writing an object.
const stepsPerObject = 100

// Object renders the template of a Kubernetes object, which needs an apiVersion, a kind and a name.
func (e *Engine) Object(template *expr.Template, scope *expr.Scope) (any, bool) {
	object, complete := e.Value(template, scope)
	if !complete || !e.Afford(stepsPerObject, 0, nil, template.Position) {
		return nil, false
	}
	for _, keys := range [][]string{{"apiVersion"}, {"kind"}, {"metadata", "name"}} {
		if text, marks := Field(object, keys...); text == "" && !marks.Has(mark.Unknown) {
			e.Fail(fault.New("Object is incomplete", "The rendered object is missing %s, which must be a string that is not empty.",
				strings.Join(keys, ".")).At(template.Position))
			complete = false
		}
	}
	return object, complete
}

// Field returns the string at keys, or "" if there is none, with its marks.
func Field(object any, keys ...string) (string, mark.Set) {
	value, _ := mark.Get(object, keys...)
	inner, marks := mark.Peel(value)
	text, _ := inner.(string)
	return text, marks & mark.Flowing
}

// Overlaid returns an object in which the map at path has these members too. If something on the way there is not
// a map, the object comes back as it is.
func Overlaid(object any, path string, members map[string]any) any {
	if holds(object, path, members) {
		return object
	}
	result, err := overlay.Apply(object, overlay.Operation{Verb: overlay.MergeShallow, Path: path, Value: members})
	if err != nil {
		return object
	}
	return result.Object
}

// holds spares the copies where a template has written the members itself, as most do with labels.
func holds(object any, path string, members map[string]any) bool {
	for key := range strings.SplitSeq(strings.TrimPrefix(path, "/"), "/") {
		parent, _ := object.(map[string]any)
		object = parent[key]
	}
	present, _ := object.(map[string]any)
	for key, member := range members {
		if text, isText := present[key].(string); !isText || member != text {
			return false
		}
	}
	return true
}

// Settled turns a rendered value into a document value, in which an int is no longer told from a double.
func (e *Engine) Settled(value any, position fault.Position) any {
	settled, _ := e.settle(value, position, 0)
	return settled
}

// settle copies only what it changes.
func (e *Engine) settle(value any, position fault.Position, above mark.Set) (settled any, changed bool) {
	switch value := value.(type) {
	case int64:
		return expr.CanonicalNumbers(value), true
	case json.Number:
		if rounded := e.rounded(value, position, above); rounded != value {
			return rounded, true
		}
	case mark.Marked:
		inner, changed := e.settle(value.Value, position, above|value.Marks)
		return mark.With(inner, value.Marks), changed
	case map[string]any:
		for key, member := range value {
			if member, differs := e.settle(member, position, above); differs {
				if !changed {
					settled, changed = maps.Clone(value), true
				}
				settled.(map[string]any)[key] = member
			}
		}
	case []any:
		for i, item := range value {
			if item, differs := e.settle(item, position, above); differs {
				if !changed {
					settled, changed = slices.Clone(value), true
				}
				settled.([]any)[i] = item
			}
		}
	}
	if !changed {
		return value, false
	}
	return settled, true
}

// rounded deals with an integer that a double cannot hold. It keeps its digits unless the Engine is strict.
func (e *Engine) rounded(number json.Number, position fault.Position, marks mark.Set) json.Number {
	const digitsOfDouble = 15
	if len(number) <= digitsOfDouble || strings.ContainsAny(string(number), ".eE") {
		return number
	}
	double, err := number.Float64()
	if err != nil || strconv.FormatFloat(double, 'f', -1, 64) == string(number) {
		return number
	}
	rounded := json.Number(expr.CompactJSON(double))
	e.Warn(fault.Warn("Integer is too large for OpenChoreo", "OpenChoreo holds numbers as doubles, so it rounds %s to %s. "+
		"Write it as a string.", mark.Show(mark.With(number, marks)), mark.Show(mark.With(rounded, marks))).At(position))
	if e.Report.Strict {
		return rounded
	}
	return number
}
