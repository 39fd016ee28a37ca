package ucs

import (
	"encoding/json"
	"fmt"
	"hash/crc32"
	"slices"
	"strconv"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/ucs/placeholder"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// standIns holds the place of values while a text passes through something that knows no marks. A stand-in is a long
// number, since that is written the same way in any context.
type standIns struct {
	prefix string
	values []any
}

const standInDigits = 7

// newStandIns derives the prefix from the text, so that the text will not hold it already.
func newStandIns(text string) *standIns {
	return &standIns{prefix: fmt.Sprintf("7%010d", crc32.ChecksumIEEE([]byte(text)))}
}

func (s *standIns) add(value any) string {
	s.values = append(s.values, value)
	return fmt.Sprintf("%s%0*d", s.prefix, standInDigits, len(s.values)-1)
}

// restore puts the values in the place of their stand-ins.
func (s *standIns) restore(text any) any {
	var restored placeholder.Builder
	for _, span := range mark.TextOf(text) {
		for i, part := range strings.Split(span.Text, s.prefix) {
			if i > 0 {
				index, err := strconv.ParseUint(part[:min(len(part), standInDigits)], 10, 32)
				if err == nil && len(part) >= standInDigits && int(index) < len(s.values) {
					restored.Add(mark.With(s.values[index], span.Marks))
					part = part[standInDigits:]
				} else {
					part = s.prefix + part
				}
			}
			restored.Add(mark.With(part, span.Marks))
		}
	}
	return restored.Text()
}

// write edits a parsed file in place to hold values. In the text that it returns, only the secret or unknown values
// have marks, so a masked twin shows all the rest.
func (r *rendering) write(c *config, values []any) any {
	marked := newStandIns(c.text)
	var replace func(value any) any
	replace = func(value any) any {
		inner, marks := mark.Peel(value)
		if !marks.Has(mark.Flowing) {
			return mark.MapMembers(inner, replace)
		}
		return json.Number(marked.add(inline(value, c.parsed.Syntax)))
	}
	plain, _ := replace(values).([]any)
	text, err := c.parsed.Rewrite(plain, nil)
	r.faults.Add(err)
	return marked.restore(text)
}

// inline writes a marked value on one line.
func inline(value any, syntax document.Syntax) any {
	if text, isText := value.(mark.Text); isText {
		return mark.Concat(`"`, escaped(text, syntax), `"`)
	}
	written := document.EncodeJSON(mark.Strip(value))
	if text, isString := mark.Strip(value).(string); isString {
		written = quoted(text, syntax)
	}
	if _, marks := mark.Peel(value); !marks.Has(mark.Secret) {
		return unsettled(mark.Of(value))
	}
	return mark.Text{{Text: written, Marks: mark.Of(value)}}
}

// unsettled stands for unknown text whose masked twin is unknown too, even where it is sure to hold a secret.
func unsettled(marks mark.Set) mark.Text {
	return mark.Text{{Marks: marks}, {Marks: mark.Unknown}}
}

// escaped returns text as it is written between double quotes.
func escaped(text mark.Text, syntax document.Syntax) mark.Text {
	text = slices.Clone(text)
	for i, span := range text {
		written := quoted(span.Text, syntax)
		text[i].Text = written[1 : len(written)-1]
	}
	return text
}

func quoted(text string, syntax document.Syntax) string {
	if syntax == document.JSON {
		return document.EncodeJSON(text)
	}
	// YAML has all of Go's escapes, and forbids some characters that JSON leaves bare.
	return strconv.Quote(text)
}
