package trace

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// indent keeps the spans of its text, so that the keys of an included block keep their own taints.
func (f *frame) indent(name string, width, text value) (value, error) {
	if _, isString := text.data.(string); !isString && !text.taint.Has(Unknown) {
		return value{}, fmt.Errorf("wrong type for argument 2 of %s; expected string; got %T", name, text.data)
	}
	lead, err := apply(name, []any{width.data, ""})
	if err != nil {
		return value{}, err
	}
	margin := strings.TrimPrefix(fmt.Sprint(lead), "\n")
	return textValue(append(Text{{Text: fmt.Sprint(lead)}}, f.print(text).replace("\n", "\n"+margin)...)), nil
}

// splitByKey gives each key in the YAML of a map its own taint, where the text can be told apart.
func (f *frame) splitByKey(encoded, origin value) value {
	object, _ := asMap(origin.data)
	rest, _ := encoded.data.(string)
	if encoded.taint == 0 || len(object) == 0 || rest == "" {
		return encoded
	}
	entries := map[string]string{}
	for key, member := range object {
		entry, _ := apply("toYaml", []any{map[string]any{key: member}})
		entries[key] = fmt.Sprint(entry) + "\n"
	}
	keys := slices.Sorted(maps.Keys(object))
	var spans Text
	for rest += "\n"; rest != ""; {
		i := slices.IndexFunc(keys, func(key string) bool { return strings.HasPrefix(rest, entries[key]) })
		if i < 0 {
			return encoded
		}
		key := keys[i]
		label := entries[key][:strings.Index(entries[key], ":")+1]
		taint := f.heap.deep(value{data: object[key], taint: f.heap.member(origin, key)})
		spans = append(spans, Span{Text: label, Taint: f.heap.keys(origin)}, Span{Text: entries[key][len(label):], Taint: taint})
		rest, keys = rest[len(entries[key]):], slices.Delete(keys, i, i+1)
	}
	last := &spans[len(spans)-1]
	last.Text = strings.TrimSuffix(last.Text, "\n")
	return textValue(spans)
}
