package placeholder

import (
	"strings"
	"unicode/utf8"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// maxInserted stops a small manifest from repeating a large value without end.
const maxInserted = 64 << 20

// Split cuts text, which starts at a position, into plain runs and placeholders.
func (f *Filler) Split(text string, at fault.Position) []Piece {
	var pieces []Piece
	done, counted := 0, 0
	for next := 0; f.inserted <= maxInserted; {
		offset := strings.IndexByte(text[next:], '$')
		if offset < 0 {
			break
		}
		start := next + offset
		at.Line += strings.Count(text[counted:start], "\n")
		counted, next = start, start+1
		value, length := f.resolve(text[start:], at)
		if length == 0 {
			continue
		}
		if f.inserted += len(mark.TextOf(value).String()); f.inserted > maxInserted {
			f.Faults.Add(fault.New("Output is too large", "Placeholders may add at most %d MiB to a microservice.",
				maxInserted>>20).At(at))
		}
		end := start + length
		if before, after := brackets(text[done:start], text[end:]); before > 0 {
			start, end, value = start-before, end+after, Join([]Piece{{Filled: true, Value: value}})
		}
		if start > done {
			pieces = append(pieces, Piece{Text: text[done:start]})
		}
		pieces = append(pieces, Piece{Text: text[start:end], Filled: true, Value: value})
		done, next = end, end
	}
	if done < len(text) {
		pieces = append(pieces, Piece{Text: text[done:]})
	}
	return pieces
}

// brackets measures the (( )) or {{ }} around a placeholder. After a dollar sign they belong to a shell.
func brackets(before, after string) (opening, closing int) {
	if strings.HasSuffix(before, "((") && !strings.HasSuffix(before, "$((") && strings.HasPrefix(after, "))") {
		return 2, 2
	}
	head, opened := strings.CutSuffix(strings.TrimRight(before, " "), "{{")
	tail, closed := strings.CutPrefix(strings.TrimLeft(after, " "), "}}")
	if opened && closed {
		return len(before) - len(head), len(after) - len(tail)
	}
	return 0, 0
}

// resolve returns the value and the length of the placeholder that text starts with. The length is 0 for none.
func (f *Filler) resolve(text string, at fault.Position) (any, int) {
	var value any
	var rest string
	var err error
	switch {
	case startsWithName(text, "$params."):
		value, rest, err = f.param(text)
	case startsWithName(text, "$egress."):
		value, rest, err = f.egress(text)
	case startsWithName(text, "$secrets."):
		value, rest, err = f.secret(text)
	default:
		return nil, 0
	}
	if err != nil {
		f.Faults.Add(fault.New("Placeholder names nothing", "%s: %v.", word(text), err).At(at))
		// Unknown, so that nothing further on finds fault with the same text.
		return mark.With(nil, mark.Unknown), len(word(text))
	}
	return value, len(text) - len(rest)
}

func startsWithName(text, prefix string) bool {
	rest, found := strings.CutPrefix(text, prefix)
	return found && (!endsName(rest) || rest != "" && rest[0] >= utf8.RuneSelf)
}

// endsName reports whether a name may end before rest.
func endsName(rest string) bool {
	if rest == "" {
		return true
	}
	c := rest[0]
	return c != '_' && (c < '0' || c > '9') && (c < 'a' || c > 'z') && (c < 'A' || c > 'Z')
}

// word returns the most of text that could be one placeholder.
func word(text string) string {
	end := 1
	for end < len(text) && (!endsName(text[end:]) || strings.IndexByte(".-", text[end]) >= 0 || text[end] >= utf8.RuneSelf) {
		end++
	}
	return strings.TrimRight(text[:end], ".-")
}

// longestName returns the longest of the names that text starts with.
func longestName[V any](names map[string]V, text string) (longest string, found bool) {
	for name := range names {
		if rest, starts := strings.CutPrefix(text, name); starts && endsName(rest) && len(name) > len(longest) {
			longest, found = name, true
		}
	}
	return longest, found
}
