package structural

import (
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/expr"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

const defaultKey = "$default"

// Shorthand reads a section of the schemas that OpenChoreo used up to v0.17, in which a field is a nested map or a
// string such as "integer | default=1". Types may be nil. It gives nil for a missing or empty section.
func Shorthand(section, types *document.Node) (*Schema, error) {
	if section == nil || section.Kind == document.Null || section.Kind == document.Map && len(section.Members) == 0 {
		return nil, nil
	}
	reader := shorthandReader{types: types}
	if section.Kind != document.Map {
		reader.fail(section.Position, "A section of a schema is a map of fields, but found %s.", section.Kind)
		return nil, reader.faults
	}
	schema := reader.field(section)
	return schema, reader.faults.Err()
}

type shorthandReader struct {
	reading
	types *document.Node
}

func (r *shorthandReader) field(node *document.Node) *Schema {
	schema := &Schema{}
	before := len(r.faults)
	switch {
	case !r.admit(node.Position):
	case node.Kind == document.Map:
		schema = r.object(node)
	case node.Kind == document.String:
		typeName, markers, _ := strings.Cut(node.Text, "|")
		schema = r.named(strings.TrimSpace(typeName), node.Position)
		r.markers(schema, markers, node.Position)
	default:
		r.fail(node.Position, `A field is a map or a string such as "integer | default=1", but found %s.`, node.Kind)
	}
	schema.Position = node.Position
	if schema.Default != nil && len(r.faults) == before {
		for _, violation := range schema.Validate(schema.Defaulted(schema.Default)) {
			r.fail(node.Position, "A default must satisfy its own constraints, but %s", violation.Sentence("default"))
		}
	}
	return schema
}

func (r *shorthandReader) object(node *document.Node) *Schema {
	schema := &Schema{Type: "object"}
	for _, member := range node.Members {
		switch {
		case member.Key != defaultKey:
			property := r.field(member.Node)
			schema.Properties = append(schema.Properties, Property{member.Key, property})
			if property.Default == nil {
				schema.required = append(schema.required, member.Key)
			}
		case member.Node.Kind == document.String:
			schema.Default = r.value(schema, defaultKey, member.Node.Text, member.Position)
		default:
			schema.Default = expr.CanonicalNumbers(member.Node.KubernetesValue())
		}
	}
	return schema
}

func (r *shorthandReader) named(typeName string, position fault.Position) *Schema {
	if !r.admit(position) {
		return &Schema{}
	}
	if element, isList := elementType(typeName, "[]", "array<"); isList {
		return &Schema{Type: "array", items: r.named(element, position), Position: position}
	}
	if element, isMap := elementType(typeName, "map[string]", "map<"); isMap {
		return &Schema{Type: "object", additional: r.named(element, position), Position: position}
	}
	switch definition := r.types.Get(typeName); {
	case typeName == "string" || typeName == "integer" || typeName == "number" || typeName == "boolean":
		return &Schema{Type: typeName, Position: position}
	case typeName == "object":
		r.fail(position, `The type "object" is not allowed. Write the fields as a nested map, or use map<string>.`)
	case definition != nil:
		return r.follow(typeName, position, func() *Schema { return r.field(definition) })
	default:
		r.fail(position, "There is an unknown type %q. The types are: %s, and []T, array<T>, map<T> and map[string]T of these.",
			typeName, fault.Choices(append(r.types.Keys(), "string", "integer", "number", "boolean")))
	}
	return &Schema{}
}

// elementType reads both spellings of a collection: with a prefix, and in angle brackets.
func elementType(typeName, prefix, opening string) (string, bool) {
	element, found := strings.CutPrefix(typeName, prefix)
	if !found && strings.HasPrefix(typeName, opening) {
		element, found = strings.CutSuffix(typeName[len(opening):], ">")
	}
	return strings.TrimSpace(element), found
}
