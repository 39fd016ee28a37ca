package expr

import (
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/expr/helper"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// followPath answers an expression that is only a.b.c or a.helper(), as most are, without the cost of compiling it.
// Anything else, and any path that leads nowhere, is left to CEL.
func followPath(expression string, scope *Scope) (any, bool) {
	expression = strings.TrimSpace(expression)
	if helper.Exists(expression) {
		value, err := helper.Call(expression, scope)
		return value, err == nil
	}
	var value any
	first := true
	for name := range strings.SplitSeq(expression, ".") {
		if name == "" || identifierLength(name) < len(name) || isReserved(name) {
			return nil, false
		}
		var found bool
		if first {
			value, found = scope.Lookup(name)
		} else {
			value, found = mark.Get(value, name)
		}
		if marked, _ := value.(mark.Marked); !found || marked.Marks.Has(mark.Absent) {
			return nil, false
		}
		first = false
	}
	return value, true
}

// identifierLength measures the CEL identifier at the start of text.
func identifierLength(text string) int {
	for i := range len(text) {
		c := text[i]
		if fits := c == '_' || 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || i > 0 && '0' <= c && c <= '9'; !fits {
			return i
		}
	}
	return len(text)
}

func isReserved(name string) bool {
	return name == "true" || name == "false" || name == "null" || name == "in"
}
