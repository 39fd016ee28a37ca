package mark

import (
	"encoding/json"
	"strings"
)

// Text is a string whose parts have different marks, so that a masked twin can hide the password in a URL and
// still show the host.
type Text []Span

// Span is one part of a Text.
type Span struct {
	Text  string
	Marks Set
}

func (t Text) String() string {
	var joined strings.Builder
	for _, span := range t {
		joined.WriteString(span.Text)
	}
	return joined.String()
}

// Marks returns the marks of all spans.
func (t Text) Marks() Set {
	var marks Set
	for _, span := range t {
		marks |= span.Marks
	}
	return marks
}

// TextOf writes any value as text: a string as it is, anything else as JSON.
func TextOf(value any) Text {
	switch value := value.(type) {
	case string:
		return Text{{Text: value}}
	case Text:
		return value
	case Marked:
		if value.Marks.Has(Secret | Unknown) {
			return Text{{TextOf(Strip(value)).String(), value.Marks&^Absent | Of(value)}}
		}
		inner := TextOf(value.Value)
		text := make(Text, len(inner))
		for i, span := range inner {
			text[i] = Span{span.Text, span.Marks | value.Marks}
		}
		return text
	}
	var encoded strings.Builder
	encoder := json.NewEncoder(&encoded)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(Strip(value)) // A document value always encodes.
	return Text{{strings.TrimSuffix(encoded.String(), "\n"), Of(value)}}
}

// Concat joins the text of the parts. The result is a string when no part has marks, and a Text otherwise.
func Concat(parts ...any) any {
	var joined Text
	for _, part := range parts {
		for _, span := range TextOf(part) {
			last := len(joined) - 1
			switch {
			case span == Span{}:
			case last >= 0 && joined[last].Marks == 0 && span.Marks == 0:
				joined[last].Text += span.Text
			default:
				joined = append(joined, span)
			}
		}
	}
	if joined.Marks() == 0 {
		return joined.String()
	}
	return joined
}
