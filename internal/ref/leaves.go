package ref

import (
	"encoding/json"
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// leaves lists the nested scalars of the values. It is unknown if an unknown value may turn out to hold any.
func (l layout) leaves(values map[string]any) any {
	leaves, settled := map[string]any{}, true
	var visit func(path []any, value any)
	visit = func(path []any, value any) {
		inner, marks := mark.Peel(value)
		object, _ := inner.(map[string]any)
		items, _ := inner.([]any)
		for key, member := range object {
			visit(append(slices.Clip(path), key), member)
		}
		for i, item := range items {
			visit(append(slices.Clip(path), i), item)
		}
		switch {
		case marks.Has(mark.Unknown) && inner == nil:
			settled = false
		case len(object)+len(items) == 0 && (len(path) > 2 || len(path) == 2 && !l.isKeyed(path[0])):
			leaves[marshal(path)] = encode(value)
		}
	}
	for _, name := range slices.Concat(l.keyed, l.whole) {
		visit([]any{name}, values[name])
	}
	if !settled {
		return unknown
	}
	return leaves
}

func (l layout) isKeyed(name any) bool {
	return slices.ContainsFunc(l.keyed, func(keyed string) bool { return keyed == name })
}

// restoreLeaves fills the known parts back into values. Whatever is then still unknown is a scalar.
func (l layout) restoreLeaves(values map[string]any, section any) {
	leaves, known := section.(map[string]any)
	if !known {
		return
	}
	for encodedPath, leaf := range leaves {
		var path []any
		if unmarshal(encodedPath, &path) == nil && len(path) > 0 {
			put(values, path, decodePart(leaf), len(leaves))
		}
	}
	for name, value := range values {
		values[name] = withScalarPlaceholders(value)
	}
}

// put sets a place in a value that the caller owns. No list can be longer than there are leaves.
func put(container any, path []any, leaf any, longest int) any {
	if len(path) == 0 {
		return leaf
	}
	if number, isIndex := path[0].(json.Number); isIndex {
		items, _ := container.([]any)
		if i, err := number.Int64(); err == nil && i >= 0 && i < int64(longest) {
			items = append(items, make([]any, max(0, int(i)+1-len(items)))...)
			items[i] = put(items[i], path[1:], leaf, longest)
		}
		return items
	}
	object, isMap := container.(map[string]any)
	if !isMap {
		object = map[string]any{}
	}
	key, _ := path[0].(string)
	object[key] = put(object[key], path[1:], leaf, longest)
	return object
}

func withScalarPlaceholders(value any) any {
	if _, marks := mark.Peel(value); marks.Has(mark.Unknown) {
		return mark.With("", marks)
	}
	return mark.MapMembers(value, withScalarPlaceholders)
}
