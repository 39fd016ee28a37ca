// Package fault describes what is wrong with a user's input, and where, without knowing about Terraform.
//
// A Fault is an error, and so is a List, so both travel through ordinary error returns. From takes them apart again.
package fault

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Position is a place in a user's file. Line counts from 1, and is 0 when the whole file is meant.
type Position struct {
	File string
	Line int
}

func (p Position) String() string {
	if p.Line == 0 {
		return p.File
	}
	return fmt.Sprintf("%s:%d", p.File, p.Line)
}

// Fault is one error or warning. Neither text may hold a secret: write values with mark.Show.
type Fault struct {
	// Summary is a short title without a full stop, such as "Egress cannot reach this feature".
	Summary string
	// Detail gives the rule, what was found and the valid choices, in whole sentences.
	Detail   string
	Position Position
	// Argument is the path of the argument to blame, such as {"inputs", "port"}. Empty leaves it to the caller.
	Argument []string
	Warning  bool
	// Unavailable is set when a source or a chart is out of reach, rather than wrong. That must not stop a destroy.
	Unavailable bool
}

// New returns an error.
func New(summary, format string, args ...any) Fault {
	return Fault{Summary: summary, Detail: fmt.Sprintf(format, args...)}
}

// Warn returns a warning.
func Warn(summary, format string, args ...any) Fault {
	warning := New(summary, format, args...)
	warning.Warning = true
	return warning
}

// At places the fault in a file.
func (f Fault) At(position Position) Fault {
	f.Position = position
	return f
}

// On attaches the fault to an argument.
func (f Fault) On(argument ...string) Fault {
	f.Argument = argument
	return f
}

// OutOfReach marks the fault as Unavailable.
func (f Fault) OutOfReach() Fault {
	f.Unavailable = true
	return f
}

// Message is the detail, led by its position.
func (f Fault) Message() string {
	if f.Position.File == "" {
		return f.Detail
	}
	return f.Position.String() + ": " + f.Detail
}

func (f Fault) Error() string { return f.Summary + ": " + f.Message() }

// List collects faults, so that all of them are reported at once.
type List []Fault

// From returns the faults in err. An error of another kind becomes one fault.
func From(err error) List {
	if err == nil {
		return nil
	}
	if list, ok := errors.AsType[List](err); ok {
		// A remembered error is shared, so appending to the result must not reach it.
		return slices.Clip(list)
	}
	if fault, ok := errors.AsType[Fault](err); ok {
		return List{fault}
	}
	return List{{Summary: "Operation failed", Detail: err.Error()}}
}

// Add appends the faults in err, which may be nil.
func (l *List) Add(err error) { *l = append(*l, From(err)...) }

// Err returns the whole list if it holds an error, and nil if it holds only warnings.
func (l List) Err() error {
	if slices.ContainsFunc(l, func(f Fault) bool { return !f.Warning }) {
		return l
	}
	return nil
}

// AsWarnings returns the faults with every error turned into a warning.
func (l List) AsWarnings() List {
	warnings := slices.Clone(l)
	for i := range warnings {
		warnings[i].Warning = true
	}
	return warnings
}

// OnlyUnavailable reports whether there are errors, and all of them are Unavailable.
func (l List) OnlyUnavailable() bool {
	return l.Err() != nil && !slices.ContainsFunc(l, func(f Fault) bool { return !f.Warning && !f.Unavailable })
}

// On attaches to an argument those faults that have none yet.
func (l List) On(argument ...string) List {
	attached := slices.Clone(l)
	for i := range attached {
		if len(attached[i].Argument) == 0 {
			attached[i].Argument = argument
		}
	}
	return attached
}

// Distinct drops the faults that repeat an earlier one word for word.
func (l List) Distinct() List {
	seen := map[string]bool{}
	return slices.DeleteFunc(slices.Clone(l), func(f Fault) bool {
		repeated := seen[f.Error()]
		seen[f.Error()] = true
		return repeated
	})
}

// Detached frees the faults of their arguments, for reporting at another resource than the one they arose in.
func (l List) Detached() List {
	detached := slices.Clone(l)
	for i := range detached {
		detached[i].Argument = nil
	}
	return detached
}

// Within ends every detail with a line that gives its context, such as the feature concerned.
func (l List) Within(format string, args ...any) List {
	placed := slices.Clone(l)
	for i := range placed {
		placed[i].Detail += "\n" + fmt.Sprintf(format, args...)
	}
	return placed
}

func (l List) Error() string {
	lines := make([]string, len(l))
	for i, fault := range l {
		lines[i] = fault.Error()
	}
	return strings.Join(lines, "\n")
}

// Choices writes names for a message: quoted, sorted, and cut short when there are many.
func Choices(names []string) string {
	const most = 30
	if len(names) == 0 {
		return "none"
	}
	quoted := make([]string, 0, len(names))
	for _, name := range slices.Compact(slices.Sorted(slices.Values(names))) {
		quoted = append(quoted, fmt.Sprintf("%q", name))
	}
	if len(quoted) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(quoted[:most], ", "), len(quoted)-most)
	}
	return strings.Join(quoted, ", ")
}
