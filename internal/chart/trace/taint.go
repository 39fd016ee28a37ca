// Package trace runs a Helm template and tells, for every part of the output, what it depends on.
//
// Helm's engine gives only text. Rendering twice and comparing cannot replace it: a year, the length of a password
// and an empty lookup all come out the same twice, and an unknown value cannot be rendered at all. So this package
// walks the trees of text/template/parse itself, and carries a Taint beside each value. It implements no template
// function that computes anything: those are Sprig's, text/template's and Helm's own.
//
// Dependence through a branch counts, whether or not the branch is taken. A branch on an unknown value runs neither
// side, and taints all that either might have written.
package trace

import "strings"

// Taint says what a value depends on.
type Taint uint16

const (
	// Secret values depend on a secret, if only through a condition.
	Secret Taint = 1 << iota
	// Exposed values hold a secret itself, in whatever encoding. It always comes with Secret.
	Exposed
	// Unknown values are not known until apply.
	Unknown
	// MaybeSecret values are unknown, and may turn out to depend on a secret.
	MaybeSecret
	// Random values differ on every render.
	Random
	// Clock values depend on the time of the render.
	Clock
	// Lookup values depend on what a cluster holds.
	Lookup
	// Unordered values depend on the order of a map, which is sorted here but random in Helm.
	Unordered
)

// Volatile are the taints of values that an installation would not reproduce.
const Volatile = Random | Clock | Lookup

// Has reports whether t holds any of the given taints.
func (t Taint) Has(taints Taint) bool { return t&taints != 0 }

// control is what a decision on a value passes to the values that it picks.
func (t Taint) control() Taint { return t &^ Exposed }

// doubted is what remains certain of a value that an unknown decision may keep or replace.
func (t Taint) doubted() Taint {
	if t.Has(Secret) {
		t |= MaybeSecret
	}
	return t &^ (Secret | Exposed | Volatile)
}

// Placeholder stands in the output for text that is not known yet.
const Placeholder = "unknown"

// Span is a part of the output.
type Span struct {
	Text  string
	Taint Taint
	// Branch is set on an empty span that stands for one side of a tainted decision. It sketches what that side
	// writes: its fixed text, with Placeholder for the rest.
	Branch string
}

// Text is the output of a template.
type Text []Span

func (t Text) String() string {
	var joined strings.Builder
	for _, span := range t {
		joined.WriteString(span.Text)
	}
	return joined.String()
}

// Taint returns the taints of all spans.
func (t Text) Taint() Taint {
	var taint Taint
	for _, span := range t {
		taint |= span.Taint
	}
	return taint
}

func (t Text) replace(old, replacement string) Text {
	replaced := make(Text, len(t))
	for i, span := range t {
		replaced[i] = Span{
			Text: strings.ReplaceAll(span.Text, old, replacement), Taint: span.Taint,
			Branch: strings.ReplaceAll(span.Branch, old, replacement),
		}
	}
	return replaced
}

// value is what an expression gives. The taints of a map's members are in the Heap; a list is tainted as a whole.
type value struct {
	data  any
	taint Taint
	// spans, if set, tell which parts of a string have which of the taints.
	spans Text
	// address points at data if that is an addressable struct, whose methods may need a pointer.
	address any
}

func textValue(text Text) value {
	if len(text) == 0 {
		return value{data: ""}
	}
	return value{data: text.String(), taint: text.Taint(), spans: text}
}

func (v value) with(taint Taint) value {
	if taint == 0 {
		return v
	}
	v.taint |= taint
	if v.spans != nil {
		spans := make(Text, len(v.spans))
		for i, span := range v.spans {
			span.Taint |= taint
			spans[i] = span
		}
		v.spans = spans
	}
	return v
}
