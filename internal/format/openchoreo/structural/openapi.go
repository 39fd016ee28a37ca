package structural

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/expr"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// OpenAPI reads the value of an openAPIV3Schema field. It gives nil for a missing or empty one.
func OpenAPI(root *document.Node) (*Schema, error) {
	if root == nil || root.Kind == document.Null || root.Kind == document.Map && len(root.Members) == 0 {
		return nil, nil
	}
	reader := openAPIReader{definitions: root.Get("$defs")}
	schema := reader.schema(root)
	return schema, append(reader.faults, reader.fields.Faults...).Err()
}

type openAPIReader struct {
	reading
	fields      document.Fields
	definitions *document.Node
}

func (r *openAPIReader) schema(node *document.Node) *Schema {
	schema := &Schema{}
	if r.admit(node.Position) && r.fields.Is(node, document.Map, "A schema") {
		if reference := node.Get("$ref"); reference != nil {
			schema = r.definition(reference)
		}
		// Keywords beside a $ref override those of the definition.
		for _, member := range node.Members {
			r.shape(schema, node, member)
			r.rule(schema, node, member)
		}
	}
	schema.Position = node.Position
	return schema
}

func (r *openAPIReader) definition(reference *document.Node) *Schema {
	name, isLocal := strings.CutPrefix(reference.Text, "#/$defs/")
	definition := r.definitions.Get(name)
	if !isLocal || definition == nil {
		r.fail(reference.Position, "A $ref must be #/$defs/<name>, but found %q. The names under $defs are: %s.",
			reference.Text, fault.Choices(r.definitions.Keys()))
		return &Schema{}
	}
	return r.follow(name, reference.Position, func() *Schema { return r.schema(definition) })
}

// shape reads a keyword that says what a value consists of.
func (r *openAPIReader) shape(schema *Schema, node *document.Node, member document.Member) {
	switch keyword := member.Key; keyword {
	case "type":
		types := []string{"array", "boolean", "integer", "number", "object", "string"}
		if schema.Type = r.fields.String(node, keyword); schema.Type != "" && !slices.Contains(types, schema.Type) {
			r.fail(member.Position, "There is no type %q. The types are: %s.", schema.Type, fault.Choices(types))
		}
	case "title":
		schema.Title = r.fields.String(node, keyword)
	case "description":
		schema.Description = r.fields.String(node, keyword)
	case "default":
		schema.Default = expr.CanonicalNumbers(member.Node.KubernetesValue())
	case "nullable":
		schema.nullable = r.fields.Bool(node, keyword)
	case "required":
		schema.required = r.fields.Strings(node, keyword)
	case "properties":
		schema.Properties = nil
		for _, property := range r.fields.Members(node, keyword) {
			schema.Properties = append(schema.Properties, Property{property.Key, r.schema(property.Node)})
		}
	case "items":
		schema.items = r.schema(member.Node)
	case "additionalProperties":
		if member.Node.Kind == document.Map {
			schema.additional, schema.closed = r.schema(member.Node), false
			return
		}
		schema.open = r.fields.Bool(node, keyword)
		schema.additional, schema.closed = nil, !schema.open
	case "x-kubernetes-preserve-unknown-fields":
		schema.open = r.fields.Bool(node, keyword)
	}
}

// rule reads a keyword that limits a value.
func (r *openAPIReader) rule(schema *Schema, node *document.Node, member document.Member) {
	switch keyword := member.Key; keyword {
	case "enum":
		if r.fields.Is(member.Node, document.List, `The field "enum"`) {
			schema.enum, _ = member.Node.KubernetesValue().([]any)
		}
	case "pattern":
		schema.pattern = r.compilePattern(r.fields.String(node, keyword), member.Position)
	case "format":
		schema.format = r.fields.String(node, keyword)
	case "exclusiveMinimum":
		schema.exclusiveMinimum = r.fields.Bool(node, keyword)
	case "exclusiveMaximum":
		schema.exclusiveMaximum = r.fields.Bool(node, keyword)
	case "uniqueItems":
		schema.uniqueItems = r.fields.Bool(node, keyword)
	case "allOf":
		schema.allOf = r.schemas(node, keyword)
	case "anyOf":
		schema.anyOf = r.schemas(node, keyword)
	case "oneOf":
		schema.oneOf = r.schemas(node, keyword)
	case "not":
		schema.not = r.schema(member.Node)
	default:
		if isBound(keyword) && r.fields.Is(member.Node, document.Number, `The field "`+keyword+`"`) {
			bound, _ := member.Node.Value().(json.Number)
			schema.setBound(keyword, bound)
		}
	}
}

func (r *openAPIReader) schemas(node *document.Node, keyword string) []*Schema {
	var schemas []*Schema
	for _, item := range r.fields.List(node, keyword) {
		schemas = append(schemas, r.schema(item))
	}
	return schemas
}
