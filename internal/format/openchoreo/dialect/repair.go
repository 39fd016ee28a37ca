package dialect

import (
	"maps"
	"regexp"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/expr"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

func repairCommon(attempt expr.Attempt, failure *expr.Failure) (expr.Attempt, string) {
	switch {
	case failure.Undeclared != "":
		return repairMapOfTwo(attempt, failure.Undeclared)
	case failure.NoOverload() && strings.Contains(failure.Cause, "base64.encode"):
		return repairEncodeOfText(attempt)
	case failure.NoOverload() && attempt.Doubles:
		attempt.Doubles = false
		return attempt, "Patchbay reads its integers as ints. OpenChoreo reads every number of a variable as a double, " +
			"so wrap each in int()."
	}
	return attempt, ""
}

// repairMapOfTwo takes x.map(key, value, …) for the two-variable form. In CEL the second argument is a filter.
func repairMapOfTwo(attempt expr.Attempt, second string) (expr.Attempt, string) {
	call := regexp.MustCompile(`\.map(\(\s*\w+\s*,\s*` + regexp.QuoteMeta(second) + `\s*,)`)
	if !call.MatchString(attempt.Expression) {
		return attempt, ""
	}
	attempt.Expression = call.ReplaceAllString(attempt.Expression, ".transformList$1")
	return attempt, "Patchbay reads map with two variables as transformList. Write that instead."
}

func repairEncodeOfText(attempt expr.Attempt) (expr.Attempt, string) {
	const call = "base64.encode("
	repaired := attempt.Expression
	for start := strings.LastIndex(repaired, call); start >= 0; start = strings.LastIndex(repaired[:start], call) {
		rest := repaired[start+len(call):]
		if end, _ := expr.Closing(rest, '(', ')'); end >= 0 && !strings.HasPrefix(rest, "bytes(") {
			repaired = repaired[:start] + call + "bytes(" + rest[:end] + ")" + rest[end:]
		}
	}
	if repaired == attempt.Expression {
		return attempt, ""
	}
	attempt.Expression = repaired
	return attempt, "Patchbay encodes the bytes of the string. Write base64.encode(bytes(…))."
}

// Supply gives a variable that is a map one more member, unless it has that already.
func Supply(attempt *expr.Attempt, variable, key string, value any) bool {
	held, _ := attempt.Scope.Lookup(variable)
	inner, marks := mark.Peel(held)
	members, isMap := inner.(map[string]any)
	if _, has := members[key]; has || !isMap || !strings.Contains(attempt.Expression, variable) {
		return false
	}
	members = maps.Clone(members)
	members[key] = value
	attempt.Scope = attempt.Scope.With(variable, mark.With(members, marks))
	return true
}

// SupplyWherever is Supply for every map, in any variable, that has all the sibling keys.
func SupplyWherever(attempt *expr.Attempt, key string, value any, siblings ...string) bool {
	supplied := false
	var visit func(any) any
	visit = func(held any) any {
		if marked, isMarked := held.(mark.Marked); isMarked {
			return mark.With(visit(marked.Value), marked.Marks)
		}
		held = mark.MapMembers(held, visit)
		members, fits := held.(map[string]any)
		for _, sibling := range siblings {
			fits = fits && members[sibling] != nil
		}
		if _, has := members[key]; fits && !has {
			members[key], supplied = value, true
		}
		return held
	}
	for _, name := range attempt.Scope.Names() {
		if held, _ := attempt.Scope.Lookup(name); strings.Contains(attempt.Expression, name) {
			attempt.Scope = attempt.Scope.With(name, visit(held))
		}
	}
	return supplied
}
