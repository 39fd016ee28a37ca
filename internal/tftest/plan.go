package tftest

import (
	"fmt"
	"strconv"
	"strings"
)

// PlanFile is where Workspace.Plan saves its plan.
const PlanFile = "saved.tfplan"

// Unknown stands for a planned value that is not known until apply.
const Unknown = "(known after apply)"

// Plan is a saved plan. Its values are document values, with json.Number for numbers.
type Plan struct {
	Warnings Diagnostics
	// Changes has a line for each resource or output that would change.
	Changes []string

	workspace *Workspace
	values    map[string]any
}

type change struct {
	After        any
	AfterUnknown any `json:"after_unknown"`
}

// Plan runs a plan that must succeed.
func (w *Workspace) Plan(args ...string) *Plan {
	w.t.Helper()
	result := w.succeed("plan", append([]string{"-out", PlanFile}, args...)...)
	return &Plan{Warnings: result.diagnostics, Changes: result.changes, workspace: w}
}

// Text returns the plan as people read it.
func (p *Plan) Text() string {
	p.workspace.t.Helper()
	return p.workspace.Run("show", "-no-color", PlanFile)
}

// Value follows keys and indexes from a managed resource, or from "output.NAME". Unknown parts are Unknown.
func (p *Plan) Value(address string, keys ...string) any {
	p.workspace.t.Helper()
	if p.values == nil {
		var shown struct {
			Resources []struct {
				Address string
				Change  change
			} `json:"resource_changes"`
			Outputs map[string]change `json:"output_changes"`
		}
		p.workspace.decode(&shown, "show", "-json", PlanFile)
		p.values = map[string]any{}
		for _, resource := range shown.Resources {
			p.values[resource.Address] = withUnknowns(resource.Change.After, resource.Change.AfterUnknown)
		}
		for name, output := range shown.Outputs {
			p.values["output."+name] = withUnknowns(output.After, output.AfterUnknown)
		}
	}
	return p.workspace.follow(p.values, append([]string{address}, keys...))
}

// String is Value for a primitive, as text.
func (p *Plan) String(address string, keys ...string) string {
	p.workspace.t.Helper()
	return fmt.Sprint(p.Value(address, keys...))
}

func withUnknowns(value, unknown any) any {
	switch unknown := unknown.(type) {
	case bool:
		if unknown {
			return Unknown
		}
	case map[string]any:
		object, _ := value.(map[string]any)
		for key, part := range unknown {
			object[key] = withUnknowns(object[key], part)
		}
	case []any:
		items, _ := value.([]any)
		for i, part := range unknown {
			items[i] = withUnknowns(items[i], part)
		}
	}
	return value
}

func (w *Workspace) follow(value any, keys []string) any {
	w.t.Helper()
	for depth, key := range keys {
		found := false
		switch container := value.(type) {
		case map[string]any:
			value, found = container[key]
		case []any:
			if i, err := strconv.Atoi(key); err == nil && i < len(container) {
				value, found = container[i], true
			}
		}
		if !found {
			w.t.Fatalf("there is no %q in %q", key, strings.Join(keys[:depth], "."))
		}
	}
	return value
}
