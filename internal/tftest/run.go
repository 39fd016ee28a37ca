package tftest

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"
)

// Diagnostic is an error or warning as Terraform reports it.
type Diagnostic struct {
	Severity, Summary, Detail, Address string
	// Snippet.Code is the part of the configuration that it is attached to.
	Snippet struct{ Code string }
}

func (d Diagnostic) String() string {
	return fmt.Sprintf("%s: %s\n%s: %s\n%s", d.Severity, d.Summary, d.Address, strings.TrimSpace(d.Snippet.Code), d.Detail)
}

// Diagnostics are those of one run.
type Diagnostics []Diagnostic

// Expect fails the test unless one diagnostic holds all the fragments, in its text, address or snippet.
func (d Diagnostics) Expect(t testing.TB, fragments ...string) {
	t.Helper()
	for _, diagnostic := range d {
		if !slices.ContainsFunc(fragments, func(f string) bool { return !strings.Contains(diagnostic.String(), f) }) {
			return
		}
	}
	t.Errorf("no diagnostic holds %q; there are:\n%v", fragments, d)
}

// outcome is what a run with -json printed.
type outcome struct {
	diagnostics Diagnostics
	changes     []string
	failed      bool
	text        string
}

func (w *Workspace) stream(command string, args ...string) outcome {
	w.t.Helper()
	text, err := w.Try(slices.Concat([]string{command, "-json"}, args)...)
	result := outcome{failed: err != nil, text: text}
	for line := range strings.Lines(text) {
		var event struct {
			Type       string
			Message    string `json:"@message"`
			Diagnostic Diagnostic
			Outputs    map[string]struct{ Action string }
		}
		if json.Unmarshal([]byte(line), &event) != nil {
			continue
		}
		if event.Type == "diagnostic" && !strings.Contains(event.Diagnostic.Summary, "development overrides") {
			result.diagnostics = append(result.diagnostics, event.Diagnostic)
		}
		if event.Type == "planned_change" {
			result.changes = append(result.changes, event.Message)
		}
		for name, output := range event.Outputs {
			if output.Action != "" && output.Action != "noop" {
				result.changes = append(result.changes, "output "+name)
			}
		}
	}
	return result
}

func (w *Workspace) succeed(command string, args ...string) outcome {
	w.t.Helper()
	result := w.stream(command, args...)
	if result.failed && len(result.diagnostics) == 0 {
		w.t.Fatalf("terraform %s failed:\n%s", command, result.text)
	}
	if result.failed {
		w.t.Fatalf("terraform %s failed:\n%v", command, result.diagnostics)
	}
	return result
}

func (w *Workspace) fail(command string, args ...string) Diagnostics {
	w.t.Helper()
	result := w.stream(command, args...)
	if !result.failed || strings.Contains(result.text, "panic:") {
		w.t.Fatalf("terraform %s should have been refused:\n%s", command, result.text)
	}
	return result.diagnostics
}

// PlanFails runs a plan that must be refused.
func (w *Workspace) PlanFails(args ...string) Diagnostics {
	w.t.Helper()
	return w.fail("plan", args...)
}

// Apply plans and applies, and returns the warnings.
func (w *Workspace) Apply(args ...string) Diagnostics {
	w.t.Helper()
	return w.succeed("apply", append([]string{"-auto-approve"}, args...)...).diagnostics
}

// ApplyFails runs an apply that must be refused.
func (w *Workspace) ApplyFails(args ...string) Diagnostics {
	w.t.Helper()
	return w.fail("apply", append([]string{"-auto-approve"}, args...)...)
}

// Destroy destroys everything, and returns the warnings.
func (w *Workspace) Destroy(args ...string) Diagnostics {
	w.t.Helper()
	return w.Apply(append([]string{"-destroy"}, args...)...)
}

// ExpectEmptyPlan fails the test if a plan would change a resource or an output. It returns the warnings.
func (w *Workspace) ExpectEmptyPlan(args ...string) Diagnostics {
	w.t.Helper()
	result := w.succeed("plan", args...)
	if len(result.changes) > 0 {
		w.t.Fatalf("the plan is not empty: %q\n%s", result.changes, w.Run(append([]string{"plan", "-no-color"}, args...)...))
	}
	return result.diagnostics
}
