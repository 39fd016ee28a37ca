package expr

import (
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// Failure says why an expression gave no value. None of it is secret.
type Failure struct {
	Expression string
	Cause      string
	// Undeclared is the variable that does not exist, if that is the cause.
	Undeclared string
	// MissingKey is the key that a map does not have, if that is the cause.
	MissingKey string

	advice string
}

// NoOverload reports whether an operator or function was given values of the wrong types.
func (f *Failure) NoOverload() bool {
	return strings.HasPrefix(f.Cause, "no such overload") || strings.Contains(f.Cause, "no matching overload")
}

func (f *Failure) fault(position fault.Position) fault.Fault {
	return fault.New("Expression failed", "%s fails: %s.%s", Quote(f.Expression), f.Cause, f.advice).At(position)
}

// Quote writes an expression for a message, on one line and cut short if it is long.
func Quote(expression string) string {
	const longest = 400
	line := []rune(strings.Join(strings.Fields(expression), " "))
	if len(line) > longest {
		line = append(line[:longest], '…')
	}
	return "`" + string(line) + "`"
}

// withoutValues returns the part of a message of cel-go that cannot hold a value which the expression read.
func withoutValues(message, expression string) string {
	if key, isMissing := strings.CutPrefix(message, missingKey); isMissing && spelledOut(key, expression) {
		return message
	}
	for _, harmless := range []string{
		"no such overload", "no such key", "division by zero", "modulus by zero", "integer overflow",
		"index out of bounds", "type conversion error",
	} {
		if strings.HasPrefix(message, harmless) {
			return harmless + " (details are withheld, since it reads a value that may be sensitive)"
		}
	}
	return "the cause is withheld, since it reads a value that may be sensitive"
}

// spelledOut reports whether the expression selects key by name.
func spelledOut(key, expression string) bool {
	for _, after := range strings.Split(expression, ".")[1:] {
		if key != "" && key == after[:identifierLength(after)] {
			return true
		}
	}
	return strings.Contains(expression, `["`+key+`"]`) || strings.Contains(expression, `['`+key+`']`)
}

const missingKey = "no such key: "
