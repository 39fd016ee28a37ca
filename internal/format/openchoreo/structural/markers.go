package structural

import (
	"encoding/json"
	"strconv"
	"strings"
	"unicode"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/expr"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

const knownMarkers = "default, enum, minimum, maximum, exclusiveMinimum, exclusiveMaximum, multipleOf, minLength, " +
	"maxLength, minItems, maxItems, minProperties, maxProperties, pattern, format, title, description, example"

// markers applies what follows the bar in "integer | default=1 minimum=0".
func (r *shorthandReader) markers(schema *Schema, text string, position fault.Position) {
	for _, token := range tokens(text) {
		marker, value, hasValue := strings.Cut(token, "=")
		switch {
		case token == "|" || strings.HasPrefix(marker, "oc:"):
		case marker == "required":
			r.fail(position, `The marker "required" is not allowed. A field is required unless it has a default.`)
		case !hasValue:
			r.fail(position, "A marker is written name=value, but found %q. Quote a value that holds spaces.", token)
		default:
			r.marker(schema, marker, value, position)
		}
	}
}

func (r *shorthandReader) marker(schema *Schema, marker, value string, position fault.Position) {
	switch marker {
	case "default":
		schema.Default = r.value(schema, marker, value, position)
	case "enum":
		schema.enum = nil
		for _, choice := range choices(value) {
			schema.enum = append(schema.enum, r.value(schema, marker, choice, position))
		}
	case "exclusiveMinimum":
		schema.exclusiveMinimum = r.value(&Schema{Type: "boolean"}, marker, value, position) == true
	case "exclusiveMaximum":
		schema.exclusiveMaximum = r.value(&Schema{Type: "boolean"}, marker, value, position) == true
	case "pattern":
		schema.pattern = r.compilePattern(unquote(value), position)
	case "format":
		schema.format = unquote(value)
	case "title":
		schema.Title = unquote(value)
	case "description":
		schema.Description = unquote(value)
	case "example":
	default:
		if !isBound(marker) {
			r.fail(position, "There is an unknown marker %q. The markers are: %s.", marker, knownMarkers)
		} else if bound, isNumber := r.value(&Schema{Type: "number"}, marker, value, position).(json.Number); isNumber {
			schema.setBound(marker, bound)
		}
	}
}

// value reads the text of a marker as a value of the schema's type. It gives nil after a fault.
func (r *shorthandReader) value(schema *Schema, marker, text string, position fault.Position) any {
	text = unquote(text)
	switch schema.Type {
	case "string", "":
		return text
	case "boolean":
		if truth, err := strconv.ParseBool(text); err == nil {
			return truth
		}
	case "integer":
		if integer, err := strconv.ParseInt(text, 10, 64); err == nil {
			return expr.CanonicalNumbers(integer)
		}
	case "number":
		if double, err := strconv.ParseFloat(text, 64); err == nil && document.IsNumber(expr.CompactJSON(double)) {
			return json.Number(expr.CompactJSON(double))
		}
	default:
		if value, err := document.From(json.RawMessage(text)); err == nil && text != "" && hasType(value, schema.Type) {
			return expr.CanonicalNumbers(value)
		}
	}
	r.fail(position, "The value of %s must be of type %s, but found %q. Lists and objects are written as JSON.",
		marker, schema.Type, text)
	return nil
}

// tokens splits text at whitespace that lies outside quotes and brackets.
func tokens(text string) []string {
	var quote rune
	depth, escaped := 0, false
	return split(text, func(c rune) bool {
		switch {
		case escaped:
			escaped = false
		case quote != 0:
			escaped = c == '\\' && quote == '"'
			if c == quote {
				quote = 0
			}
		case c == '"' || c == '\'':
			quote = c
		case c == '[' || c == '{':
			depth++
		case c == ']' || c == '}':
			depth = max(depth-1, 0)
		default:
			return depth == 0 && unicode.IsSpace(c)
		}
		return false
	})
}

// choices splits text at commas that lie outside double quotes.
func choices(text string) []string {
	quoted, escaped := false, false
	return split(text, func(c rune) bool {
		switch {
		case escaped:
			escaped = false
		case c == '\\':
			escaped = quoted
		case c == '"':
			quoted = !quoted
		}
		return c == ',' && !quoted
	})
}

// split is strings.FieldsFunc for a separator that keeps state, and so must see each character once and in order.
func split(text string, separates func(rune) bool) []string {
	var fields []string
	var field strings.Builder
	finish := func() {
		if trimmed := strings.TrimSpace(field.String()); trimmed != "" {
			fields = append(fields, trimmed)
		}
		field.Reset()
	}
	for _, c := range text {
		if separates(c) {
			finish()
		} else {
			field.WriteRune(c)
		}
	}
	finish()
	return fields
}

func unquote(text string) string {
	if len(text) < 2 || text[0] != text[len(text)-1] {
		return text
	}
	inside := text[1 : len(text)-1]
	switch text[0] {
	case '\'':
		return strings.ReplaceAll(inside, "''", "'")
	case '"':
		if unquoted, err := strconv.Unquote(text); err == nil {
			return unquoted
		}
		// A pattern such as "^\d+$" holds escapes that Go does not know.
		return inside
	}
	return text
}
