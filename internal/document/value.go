package document

import (
	"bytes"
	"encoding/json"
	"maps"
	"slices"
	"strings"
)

// KindOf returns the kind of a value without marks.
func KindOf(value any) Kind {
	switch value.(type) {
	case bool:
		return Bool
	case json.Number:
		return Number
	case string:
		return String
	case []any:
		return List
	case map[string]any:
		return Map
	}
	return Null
}

// Equal compares values without marks. Numbers are equal if their values are: 1 and 1.0.
func Equal(a, b any) bool {
	switch a := a.(type) {
	case map[string]any:
		b, isMap := b.(map[string]any)
		return isMap && maps.EqualFunc(a, b, Equal)
	case []any:
		b, isList := b.([]any)
		return isList && slices.EqualFunc(a, b, Equal)
	case json.Number:
		b, isNumber := b.(json.Number)
		return isNumber && sameNumber(a, b)
	}
	return a == b
}

// From converts anything that encoding/json can write into a document value.
func From(value any) (any, error) {
	encoded, err := json.Marshal(value)
	if err != nil {
		return nil, err
	}
	decoder := json.NewDecoder(bytes.NewReader(encoded))
	decoder.UseNumber()
	var converted any
	err = decoder.Decode(&converted)
	return converted, err
}

// SortedKeys returns the keys of a map in the order in which they are written.
func SortedKeys[V any](object map[string]V) []string {
	keys := slices.AppendSeq(make([]string, 0, len(object)), maps.Keys(object))
	slices.Sort(keys)
	return keys
}

// EncodeJSON writes a value without marks on one line, with sorted keys.
func EncodeJSON(value any) string { return IndentJSON(value, "", "") }

// IndentJSON is EncodeJSON with a line per member. Every line but the first starts with prefix.
func IndentJSON(value any, prefix, step string) string {
	var encoded strings.Builder
	encoder := json.NewEncoder(&encoded)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent(prefix, step)
	_ = encoder.Encode(value) // A document value always encodes.
	return strings.TrimSuffix(encoded.String(), "\n")
}
