package document

import (
	"encoding/json"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"unicode"
)

// typedText matches what some YAML 1.1 or 1.2 reader takes for a number or a date.
var typedText = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)^([-+]?_*(\.(inf|nan)|0_*[xob][-+0-9a-f_]+|[0-9_.][0-9_:.,]*(e[-+_]*[0-9_]+)?)$|\d{4}-\d\d?-\d\d?)`)
})

// yamlScalar writes a scalar on one line so that YAML 1.1 and 1.2 read the same value. A string keeps the
// preferred quotes where they can hold it.
func yamlScalar(value any, preferred style, inFlow bool) string {
	switch value := value.(type) {
	case nil:
		return "null"
	case bool:
		return strconv.FormatBool(value)
	case bareText:
		return string(value)
	case json.Number:
		return yamlNumber(value)
	case string:
		switch {
		case preferred == singleQuotedStyle && printable(value):
			return "'" + strings.ReplaceAll(value, "'", "''") + "'"
		case preferred != doubleQuotedStyle && canBePlain(value, inFlow):
			return value
		}
		return doubleQuoted(value)
	}
	return EncodeJSON(value)
}

func canBePlain(text string, inFlow bool) bool {
	switch {
	case text == "", !printable(text), strings.TrimSpace(text) != text, looksTyped(text):
		return false
	case inFlow && strings.ContainsAny(text, ",[]{}:?"):
		return false
	case text[0] == '-':
		if len(text) == 1 || text[1] == ' ' || strings.HasPrefix(text, "---") {
			return false
		}
	case strings.IndexByte("?:,[]{}#&*!|>'\"%@`", text[0]) >= 0, strings.HasPrefix(text, "..."):
		return false
	}
	return !strings.Contains(text, ": ") && !strings.Contains(text, " #") && !strings.HasSuffix(text, ":")
}

// looksTyped reports whether some reader would not take the bare text for a string.
func looksTyped(text string) bool {
	if len(text) <= len("false") {
		switch strings.ToLower(text) {
		case "", "y", "n", "yes", "no", "on", "off", "true", "false", "null", "~", "=", "<<":
			return true
		}
	}
	return strings.IndexByte("0123456789+-._", text[0]) >= 0 && typedText().MatchString(text)
}

func printable(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsPrint(r) })
}

func doubleQuoted(text string) string {
	quoted := make([]byte, 0, len(text)+2)
	quoted = append(quoted, '"')
	for _, r := range text {
		switch {
		case r == '"' || r == '\\':
			quoted = append(quoted, '\\', byte(r))
		case r == '\n':
			quoted = append(quoted, `\n`...)
		case r == '\r':
			quoted = append(quoted, `\r`...)
		case r == '\t':
			quoted = append(quoted, `\t`...)
		case unicode.IsPrint(r):
			quoted = append(quoted, string(r)...)
		case r > 0xffff:
			quoted = fmt.Appendf(quoted, `\U%08X`, r)
		default:
			quoted = fmt.Appendf(quoted, `\u%04X`, r)
		}
	}
	return string(append(quoted, '"'))
}

// literalLines splits text for a block scalar, if one can hold it without an indentation or keep indicator.
func literalLines(text string) (header string, lines []string) {
	body, hadBreak := strings.CutSuffix(text, "\n")
	if !strings.Contains(text, "\n") || body == "" || isBlank(body[0]) || isBlank(body[len(body)-1]) ||
		strings.ContainsFunc(body, func(r rune) bool { return r != '\n' && r != '\t' && !unicode.IsPrint(r) }) {
		return "", nil
	}
	if header = "|-"; hadBreak {
		header = "|"
	}
	return header, strings.Split(body, "\n")
}
