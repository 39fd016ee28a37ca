package diagram

import (
	"fmt"
	"strings"
	"unicode"
)

// nodeID gives each name an id of its own that no other name can change, so that a diagram's diff stays small.
// The prefix keeps it clear of Mermaid's keywords. A hyphen, the commonest sign in names, becomes "_", and any
// other sign becomes its code point between two "X", a letter that is itself written that way.
func nodeID(prefix, name string) string {
	var id strings.Builder
	id.WriteString(prefix + "_")
	for _, r := range name {
		switch {
		case r == '-':
			id.WriteByte('_')
		case r != 'X' && r <= unicode.MaxASCII && isAlphanumeric(r):
			id.WriteRune(r)
		default:
			fmt.Fprintf(&id, "X%xX", r)
		}
	}
	return id.String()
}

// label quotes lines of text so that Mermaid shows them as they are. Empty lines are left out.
func label(lines ...string) string {
	var shown []string
	for _, line := range lines {
		if line != "" {
			shown = append(shown, escape(line))
		}
	}
	if len(shown) == 0 {
		return `" "` // Mermaid refuses an empty label.
	}
	return `"` + strings.Join(shown, "<br>") + `"`
}

// escape writes signs as entities. Even in quotes, Mermaid reads HTML, Markdown, $$ formulas, fa: icons, %% comments
// and directives, so only the signs that are known to be harmless are let through.
func escape(text string) string {
	var escaped strings.Builder
	runes := []rune(text)
	for i, r := range runes {
		inner := i > 0 && i < len(runes)-1
		switch {
		case isAlphanumeric(r), unicode.IsMark(r), strings.ContainsRune("/(),'→", r),
			// At the start of a line these would begin a list or a code block.
			i > 0 && r == '-', inner && r == '.' && runes[i+1] != ' ',
			inner && r == ' ' && !endsLikeSyntax(runes[:i]),
			// Markdown leaves an underscore alone inside a word.
			inner && r == '_' && isAlphanumeric(runes[i-1]) && isAlphanumeric(runes[i+1]):
			escaped.WriteRune(r)
		case unicode.IsControl(r):
			escaped.WriteRune(unicode.ReplacementChar)
		default:
			fmt.Fprintf(&escaped, "#%d;", r)
		}
	}
	return escaped.String()
}

// endsLikeSyntax reports whether a space after text would complete "direction LR", which Mermaid finds anywhere in
// a line, or the "1) " of a Markdown list.
func endsLikeSyntax(text []rune) bool {
	const keyword = "direction"
	last := len(text) - 1
	return string(text[max(0, len(text)-len(keyword)):]) == keyword || text[last] == ')' && unicode.IsDigit(text[0])
}

func isAlphanumeric(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }
