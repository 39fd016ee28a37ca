package document

import "strings"

// EncodeYAML writes a value without marks as one YAML document with sorted keys. Every value keeps its type for
// YAML 1.1 and 1.2 readers alike.
func EncodeYAML(value any) string {
	writer := yamlWriter{step: 2, literals: true}
	writer.root(value)
	return writer.text.String()
}

// yamlWriter writes whole lines, each ended by a line feed.
type yamlWriter struct {
	text strings.Builder
	step int
	// literals allows block scalars for text of several lines.
	literals bool
}

func (w *yamlWriter) root(value any) {
	if isBlock(value) {
		w.block(value, 0, false)
		return
	}
	w.text.WriteString(yamlFlow(value, false) + "\n")
}

// isBlock reports whether a value is a collection with something in it.
func isBlock(value any) bool {
	object, _ := value.(map[string]any)
	items, _ := value.([]any)
	return len(object)+len(items) > 0
}

func (w *yamlWriter) pad(indent int) {
	for range indent {
		w.text.WriteByte(' ')
	}
}

// block writes the entries of a collection. If the line is begun, the first goes on it.
func (w *yamlWriter) block(value any, indent int, begun bool) {
	object, _ := value.(map[string]any)
	for i, key := range SortedKeys(object) {
		if i > 0 || !begun {
			w.pad(indent)
		}
		w.member(key, object[key], indent)
	}
	items, _ := value.([]any)
	for i, item := range items {
		if i > 0 || !begun {
			w.pad(indent)
		}
		w.item(item, indent)
	}
}

func (w *yamlWriter) member(key string, value any, indent int) {
	// Readers look only so far ahead for the colon of a key that has no "?".
	const longestKey = 1000
	written := yamlScalar(key, plainStyle, false)
	if len(written) > longestKey {
		written = "? " + written + "\n" + strings.Repeat(" ", indent)
	}
	w.text.WriteString(written)
	w.text.WriteByte(':')
	w.after(value, indent)
}

func (w *yamlWriter) item(value any, indent int) {
	w.text.WriteByte('-')
	w.afterDash(value, indent)
}

func (w *yamlWriter) afterDash(value any, indent int) {
	if !isBlock(value) {
		w.after(value, indent)
		return
	}
	w.text.WriteByte(' ')
	w.block(value, indent+len("- "), true)
}

// after writes what follows the colon or dash of an entry at indent.
func (w *yamlWriter) after(value any, indent int) {
	if isBlock(value) {
		w.text.WriteByte('\n')
		w.block(value, indent+w.step, false)
		return
	}
	text, _ := value.(string)
	header, lines := literalLines(text)
	if header == "" || !w.literals {
		header, lines = yamlFlow(value, false), nil
	}
	w.text.WriteByte(' ')
	w.text.WriteString(header)
	w.text.WriteByte('\n')
	for _, line := range lines {
		if line != "" {
			w.pad(indent + w.step)
		}
		w.text.WriteString(line)
		w.text.WriteByte('\n')
	}
}

// yamlFlow writes any value on one line.
func yamlFlow(value any, inFlow bool) string {
	var parts []string
	switch value := value.(type) {
	case map[string]any:
		for _, key := range SortedKeys(value) {
			parts = append(parts, yamlScalar(key, plainStyle, true)+": "+yamlFlow(value[key], true))
		}
		return "{" + strings.Join(parts, ", ") + "}"
	case []any:
		for _, item := range value {
			parts = append(parts, yamlFlow(item, true))
		}
		return "[" + strings.Join(parts, ", ") + "]"
	}
	return yamlScalar(value, plainStyle, inFlow)
}
