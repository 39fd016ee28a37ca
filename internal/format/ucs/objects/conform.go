package objects

import (
	"cmp"
	"encoding/json"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"k8s.io/apimachinery/pkg/api/resource"
	"k8s.io/apimachinery/pkg/util/intstr"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
	"github.com/patchbay/terraform-provider-patchbay/internal/memo"
	"github.com/patchbay/terraform-provider-patchbay/internal/schema"
)

// site is where a value stands, for its faults.
type site struct {
	// subject names the whole: `the component "web"`.
	subject string
	path    []string
	// node is what the manifest has there. It is nil for inputs, and below a placeholder.
	node     *document.Node
	position fault.Position
	// marks are those of the values around it.
	marks  mark.Set
	faults *fault.List
}

func (s site) below(step string, node *document.Node) site {
	if s.marks.Has(mark.Secret) {
		step = mark.Mask
	}
	s.path, s.node = append(slices.Clip(s.path), step), node
	if node != nil {
		s.position = node.Position
	}
	return s
}

func (s site) String() string {
	if len(s.path) == 0 {
		return s.subject
	}
	return strings.Join(s.path, ".") + " of " + s.subject
}

// conform checks a value against a Go type. It converts scalars where nothing is lost, since a placeholder keeps its
// own type wherever it stands, and leaves out fields that the type lacks, with a warning.
func conform(value any, shape reflect.Type, at site) any {
	for shape.Kind() == reflect.Pointer {
		shape = shape.Elem()
	}
	inner, marks := mark.Peel(value)
	if inner == nil || marks.Has(mark.Unknown) || shape.Kind() == reflect.Interface {
		return value
	}
	at.marks |= marks
	object, isMap := inner.(map[string]any)
	items, isList := inner.([]any)
	wanted := "a map"
	switch kind := shape.Kind(); {
	case isScalar(shape), shape == reflect.TypeFor[imageShape]() && !isMap:
		var converted any
		if converted, wanted = conformScalar(value, shape, at.node); wanted == "" {
			return converted
		}
	case kind == reflect.Slice && isList:
		return mark.With(conformItems(items, shape.Elem(), at), marks)
	case kind == reflect.Slice:
		wanted = "a list"
	case isMap:
		return mark.With(conformMembers(object, shape, at), marks)
	}
	at.faults.Add(fault.New("Wrong type", "The value of %s must be %s, but found %s.", at, wanted,
		mark.Show(mark.With(value, at.marks))).At(at.position))
	// Unknown, so that nothing further on finds fault with it again.
	return mark.With(nil, mark.Unknown)
}

func isScalar(shape reflect.Type) bool {
	switch shape.Kind() {
	case reflect.Struct:
		return reflect.PointerTo(shape).Implements(reflect.TypeFor[json.Unmarshaler]())
	case reflect.Map, reflect.Slice:
		return false
	}
	return true
}

func conformItems(items []any, shape reflect.Type, at site) []any {
	conformed := make([]any, len(items))
	for i, item := range items {
		var node *document.Node
		if at.node != nil && i < len(at.node.Items) {
			node = at.node.Items[i]
		}
		if item == nil {
			item = "" // Kubernetes takes no null in a list.
		}
		conformed[i] = conform(item, shape, at.below(strconv.Itoa(i), node))
	}
	return conformed
}

func conformMembers(object map[string]any, shape reflect.Type, at site) map[string]any {
	conformed := make(map[string]any, len(object))
	fields := fieldsOf(shape)
	for _, key := range document.SortedKeys(object) {
		below := at.below(key, at.node.Get(key))
		switch field, known := fields[key]; {
		case shape.Kind() == reflect.Map:
			conformed[key] = conform(object[key], shape.Elem(), below)
		case known:
			conformed[key] = conform(object[key], field, below)
		default:
			at.faults.Add(fault.Warn("Field is ignored", "The field %s means nothing, and is left out. The fields are: %s.",
				below, fault.Choices(document.SortedKeys(fields))).At(below.position))
		}
	}
	return conformed
}

// conformScalar returns the converted value, or else what was wanted.
func conformScalar(value any, shape reflect.Type, node *document.Node) (converted any, wanted string) {
	inner, marks := mark.Peel(value)
	kind := document.KindOf(inner)
	switch {
	case shape == reflect.TypeFor[resource.Quantity]():
		if _, err := resource.ParseQuantity(mark.TextOf(inner).String()); err != nil {
			return nil, `a quantity such as "500m" or "2Gi"`
		}
		return value, ""
	case shape == reflect.TypeFor[intstr.IntOrString]():
		if number, fits := integer(value, 32); fits || kind == document.String {
			return either(number, value), ""
		}
		return nil, "an integer or a string"
	case shape.Kind() == reflect.Int32 || shape.Kind() == reflect.Int64:
		if number, fits := integer(value, shape.Bits()); fits {
			return number, ""
		}
		return nil, "an integer of " + strconv.Itoa(shape.Bits()) + " bits"
	case shape.Kind() == reflect.Bool:
		return boolean(value, node)
	case kind == document.String:
		return value, ""
	case kind < document.List && node != nil && node.Kind == kind:
		return node.Text, ""
	case kind < document.List || node != nil && node.Kind == document.String:
		return mark.With(mark.Concat(inner), marks), ""
	}
	return nil, "a string"
}

func integer(value any, bits int) (any, bool) {
	value = schema.Coerce(value, "integer")
	inner, marks := mark.Peel(value)
	number, _ := inner.(json.Number)
	digits := strings.TrimSuffix(string(number), ".0")
	if _, err := strconv.ParseInt(digits, 10, bits); err != nil {
		return nil, false
	}
	return mark.With(json.Number(digits), marks), true
}

func boolean(value any, node *document.Node) (converted any, wanted string) {
	for _, candidate := range []any{schema.Coerce(value, "boolean"), node.KubernetesValue()} {
		if document.KindOf(mark.Strip(candidate)) == document.Bool {
			return candidate, ""
		}
	}
	return nil, "true or false"
}

var fieldsByType memo.Map[reflect.Type, map[string]reflect.Type]

// fieldsOf returns the fields of a struct by their names in JSON, and none for another type.
func fieldsOf(shape reflect.Type) map[string]reflect.Type {
	if shape.Kind() != reflect.Struct {
		return nil
	}
	fields, _ := fieldsByType.Get(shape, func() (map[string]reflect.Type, error) {
		fields := map[string]reflect.Type{}
		for field := range shape.Fields() {
			if name, _, _ := strings.Cut(field.Tag.Get("json"), ","); name != "" {
				fields[name] = field.Type
				continue
			}
			for name, inherited := range fieldsOf(field.Type) {
				fields[name] = cmp.Or(fields[name], inherited)
			}
		}
		return fields, nil
	})
	return fields
}
