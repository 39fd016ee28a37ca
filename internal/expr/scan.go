package expr

import (
	"errors"
	"strings"
)

// part is a piece of a template string: literal text, or the inside of a ${…}.
type part struct {
	text         string
	isExpression bool
}

var errNested = errors.New("an expression cannot hold another ${…}, except inside quotes")

// scan cuts text into parts. A ${ that is never closed is literal text.
func scan(text string) ([]part, error) {
	var parts []part
	for text != "" {
		start := strings.Index(text, "${")
		if start < 0 {
			break
		}
		inside := text[start+len("${"):]
		end, nested := Closing(inside, '{', '}')
		if nested {
			return nil, errNested
		}
		if end < 0 {
			break
		}
		if start > 0 {
			parts = append(parts, part{text: text[:start]})
		}
		parts = append(parts, part{inside[:end], true})
		text = inside[end+1:]
	}
	if text != "" {
		parts = append(parts, part{text: text})
	}
	return parts, nil
}

// Closing finds the bracket that closes one which was opened just before text, or gives -1. Brackets in quotes do
// not count. It stops at an unquoted ${, and reports that.
func Closing(text string, opening, closing byte) (index int, nested bool) {
	var quote byte
	depth := 0
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '\\' && quote != 0:
			i++
		case quote != 0:
			if c == quote {
				quote = 0
			}
		case c == '"' || c == '\'':
			quote = c
		case strings.HasPrefix(text[i:], "${"):
			return -1, true
		case c == opening:
			depth++
		case c == closing:
			if depth--; depth < 0 {
				return i, false
			}
		}
	}
	return -1, false
}

// alone returns the one expression of a string that has nothing but whitespace around it.
func alone(parts []part) (string, bool) {
	expression, count := "", 0
	for _, part := range parts {
		switch {
		case part.isExpression:
			expression = part.text
			count++
		case strings.TrimSpace(part.text) != "":
			return "", false
		}
	}
	return expression, count == 1
}
