package provider

import (
	"context"
	"encoding/json"
	"math/big"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// numberPrecision is the number of bits that Terraform keeps of a number.
const numberPrecision = 512

// documentOf converts a framework value to a document value, in which unknown parts are marked.
func documentOf(ctx context.Context, value attr.Value) any {
	raw, _ := value.ToTerraformValue(ctx) // It came from Terraform, so it converts back.
	return fromTerraform(raw)
}

// fromTerraform is documentOf for a raw value. An unknown primitive gets a placeholder of its type.
func fromTerraform(value tftypes.Value) any {
	if value.Type() == nil || value.IsNull() {
		return nil
	}
	switch value.Type().(type) {
	case tftypes.Object, tftypes.Map:
		var members map[string]tftypes.Value
		if value.As(&members) != nil {
			return mark.With(nil, mark.Unknown)
		}
		object := make(map[string]any, len(members))
		for key, member := range members {
			object[key] = fromTerraform(member)
		}
		return object
	case tftypes.List, tftypes.Set, tftypes.Tuple:
		var elements []tftypes.Value
		if value.As(&elements) != nil {
			return mark.With(nil, mark.Unknown)
		}
		items := make([]any, len(elements))
		for i, element := range elements {
			items[i] = fromTerraform(element)
		}
		return items
	}
	if !value.IsKnown() {
		return mark.With(primitive(value), mark.Unknown)
	}
	return primitive(value)
}

// primitive gives the zero value of its type for an unknown value, which is when As fails.
func primitive(value tftypes.Value) any {
	switch kind := value.Type(); {
	case kind.Is(tftypes.String):
		var text string
		_ = value.As(&text)
		return text
	case kind.Is(tftypes.Bool):
		var truth bool
		_ = value.As(&truth)
		return truth
	case kind.Is(tftypes.Number):
		number := new(big.Float)
		_ = value.As(number)
		return numberText(number)
	}
	return nil
}

// numberText writes digits rather than an exponent wherever Terraform holds them all.
func numberText(number *big.Float) any {
	switch exponent := number.MantExp(nil); {
	case number.IsInf():
		return number.String()
	case exponent > numberPrecision || exponent < -numberPrecision:
		if text := number.Text('e', -1); !document.IsNumber(text) {
			return text
		}
		return json.Number(number.Text('e', -1))
	case number.IsInt():
		return json.Number(number.Text('f', 0))
	}
	return json.Number(number.Text('f', -1))
}

// dynamicOf converts a document value to objects and tuples. Unknown parts stay unknown; other marks are dropped,
// so the caller decides whether the value may be shown.
func dynamicOf(ctx context.Context, value any) types.Dynamic {
	converted, _ := types.DynamicType.ValueFromTerraform(ctx, toTerraform(value)) // Every such value has a framework type.
	dynamic, _ := converted.(types.Dynamic)
	return dynamic
}

// toTerraform is dynamicOf for a raw value.
func toTerraform(value any) tftypes.Value {
	value, marks := mark.Peel(value)
	if marks.Has(mark.Unknown) {
		return unknownOf(tftypes.DynamicPseudoType)
	}
	switch value := value.(type) {
	case string:
		return tftypes.NewValue(tftypes.String, value)
	case bool:
		return tftypes.NewValue(tftypes.Bool, value)
	case json.Number:
		number, _, err := big.ParseFloat(string(value), 10, numberPrecision, big.ToNearestEven)
		if err != nil || number.IsInf() {
			return tftypes.NewValue(tftypes.String, string(value))
		}
		return tftypes.NewValue(tftypes.Number, number)
	case map[string]any:
		kinds, members := make(map[string]tftypes.Type, len(value)), make(map[string]tftypes.Value, len(value))
		for key, member := range value {
			members[key] = toTerraform(member)
			kinds[key] = members[key].Type()
		}
		return tftypes.NewValue(tftypes.Object{AttributeTypes: kinds}, members)
	case []any:
		kinds, items := make([]tftypes.Type, len(value)), make([]tftypes.Value, len(value))
		for i, item := range value {
			items[i] = toTerraform(item)
			kinds[i] = items[i].Type()
		}
		return tftypes.NewValue(tftypes.Tuple{ElementTypes: kinds}, items)
	}
	return tftypes.NewValue(tftypes.DynamicPseudoType, nil)
}

// toTyped converts a document value to a type of a schema. Attributes that the value lacks are null.
func toTyped(kind tftypes.Type, value any) tftypes.Value {
	inner, marks := mark.Peel(value)
	switch {
	case marks.Has(mark.Unknown):
		return unknownOf(kind)
	case inner == nil:
		return tftypes.NewValue(kind, nil)
	}
	object, _ := inner.(map[string]any)
	members := make(map[string]tftypes.Value, len(object))
	switch kind := kind.(type) {
	case tftypes.Object:
		for name, attribute := range kind.AttributeTypes {
			members[name] = toTyped(attribute, object[name])
		}
	case tftypes.Map:
		for key, member := range object {
			members[key] = toTyped(kind.ElementType, member)
		}
	case tftypes.List:
		items, _ := inner.([]any)
		elements := make([]tftypes.Value, len(items))
		for i, item := range items {
			elements[i] = toTyped(kind.ElementType, item)
		}
		return tftypes.NewValue(kind, elements)
	default:
		return toTerraform(value)
	}
	return tftypes.NewValue(kind, members)
}

func unknownOf(kind tftypes.Type) tftypes.Value { return tftypes.NewValue(kind, tftypes.UnknownValue) }

// withAttributes returns a resource's object with the given attributes set to document values. It is much faster
// than the framework's reflection, which matters for a fleet.
func withAttributes(object tftypes.Value, attributes map[string]any) tftypes.Value {
	kind, _ := object.Type().(tftypes.Object)
	members := make(map[string]tftypes.Value, len(kind.AttributeTypes))
	for name, member := range attributesOf(object) {
		if value, set := attributes[name]; set {
			member = toTyped(kind.AttributeTypes[name], value)
		}
		members[name] = member
	}
	return tftypes.NewValue(kind, members)
}

// attributesOf returns the attributes of an object, or none if it is null or unknown. The map is the object's own.
func attributesOf(object tftypes.Value) map[string]tftypes.Value {
	var members map[string]tftypes.Value
	_ = object.As(&members)
	return members
}
