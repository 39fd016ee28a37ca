package expr

import (
	"encoding/json"
	"strconv"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// splice renders a string in which expressions stand among other text.
func (r *rendering) splice(template *Template) any {
	text := make(mark.Text, 0, len(template.parts))
	for _, part := range template.parts {
		if !part.isExpression {
			text = append(text, mark.Span{Text: part.text})
			continue
		}
		value, err := r.evaluate(part.text, r.scope, template.Position)
		if r.faults.Add(err); r.Exhausted() {
			break
		}
		switch value.(type) {
		case string, mark.Text:
			text = append(text, mark.TextOf(value)...)
		default:
			run := run{Attempt: Attempt{Expression: part.text}, evaluator: r.Evaluator, position: template.Position}
			text = append(text, run.spell(value)...)
		}
	}
	if text.Marks() == 0 {
		return text.String()
	}
	return mark.Concat(text)
}

func (r *run) spell(value any) mark.Text {
	plain, marks := mark.Strip(value), mark.Of(value)
	switch plain := plain.(type) {
	case string:
		return mark.TextOf(value)
	case omitted:
		r.warn("OpenChoreo renders this differently", "puts oc_omit() into text. It adds nothing here, but "+
			"OpenChoreo writes {}.")
		return mark.Text{{Marks: marks}}
	case json.Number:
		if double, err := plain.Float64(); err == nil && r.evaluator.Doubles {
			r.warnOfExponent(double, marks)
			return mark.Text{{Text: FormatDouble(double), Marks: marks}}
		}
	}
	return mark.Text{{Text: CompactJSON(plain), Marks: marks}}
}

// FormatDouble writes a double as OpenChoreo puts it into text, with an exponent from a million upwards.
func FormatDouble(number float64) string { return strconv.FormatFloat(number, 'g', -1, 64) }

// CompactJSON writes a value without marks as OpenChoreo puts it into text: with sorted keys, and <, > and & escaped.
func CompactJSON(value any) string {
	encoded, _ := json.Marshal(value) // A document value always encodes.
	return string(encoded)
}

// CanonicalNumbers writes the numbers of a value as a Kubernetes API server would store them: 1.0 and 1e3 become
// 1 and 1000. Integers keep their digits.
func CanonicalNumbers(value any) any {
	switch value := value.(type) {
	case mark.Marked:
		return mark.With(CanonicalNumbers(value.Value), value.Marks)
	case int64:
		return json.Number(strconv.FormatInt(value, 10))
	case json.Number:
		if double, err := value.Float64(); err == nil && strings.ContainsAny(string(value), ".eE") {
			return json.Number(CompactJSON(double))
		}
	}
	return mark.MapMembers(value, CanonicalNumbers)
}
