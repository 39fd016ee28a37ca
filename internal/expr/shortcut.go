package expr

import (
	"slices"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/expr/helper"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// shortcut answers the forms that most expressions have, without the cost of compiling them: a path, two lists
// joined, and a path that may be left out. Anything else, and anything that would fail, is left to CEL.
func shortcut(expression string, scope *Scope) (any, bool) {
	if condition, isOptional := strings.CutSuffix(strings.TrimSpace(expression), " : oc_omit()"); isOptional {
		return optionalPath(condition, scope)
	}
	left, right, isSum := strings.Cut(expression, "+")
	if !isSum {
		return followPath(expression, scope)
	}
	joined := []any{}
	for _, operand := range []string{left, right} {
		value, _ := followPath(operand, scope)
		items, isList := value.([]any)
		if !isList || slices.Contains(items, nil) {
			return nil, false
		}
		joined = append(joined, items...)
	}
	return joined, true
}

// optionalPath takes what stands before the colon in has(a.b) ? a.b : oc_omit().
func optionalPath(text string, scope *Scope) (any, bool) {
	condition, path, _ := strings.Cut(text, " ? ")
	dot := strings.LastIndexByte(path, '.')
	if dot < 0 || condition != "has("+path+")" || !isName(path[dot+1:]) {
		return nil, false
	}
	parent, _ := followPath(path[:dot], scope)
	members, isMap := parent.(map[string]any)
	if _, exists := members[path[dot+1:]]; isMap && !exists {
		return omitted{}, true
	}
	return followPath(path, scope)
}

// followPath takes a.b.c or a.helper().
func followPath(expression string, scope *Scope) (any, bool) {
	expression = strings.TrimSpace(expression)
	if helper.Exists(expression) {
		value, err := helper.Call(expression, scope)
		return value, err == nil
	}
	var value any
	first := true
	for name := range strings.SplitSeq(expression, ".") {
		if !isName(name) {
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

func isName(text string) bool {
	return text != "" && identifierLength(text) == len(text) && text != "true" && text != "false" && text != "null" && text != "in"
}
