package manifest

import (
	"maps"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/expr"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// This file holds the checks that a cluster makes when a definition is applied, before anything is rendered.

const namespaceExpression = "${metadata.namespace}"

func (d definitionReader) refuse(position fault.Position, format string, args ...any) {
	d.Refusals = append(d.Refusals, fault.List{Refusal(position, format, args...)}.Within("In %s.", d.Ref)...)
}

func (d definitionReader) checkTemplate(template *document.Node) {
	if kind := template.Get("kind"); strings.Contains(textOf(kind), "${") {
		d.refuse(kind.Position, "The kind of a template must be literal, but found %s.", expr.Quote(kind.Text))
	}
	namespace := template.Get("metadata", "namespace")
	if written := strings.TrimSpace(textOf(namespace)); written != "" && written != namespaceExpression {
		d.refuse(namespace.Position, "The metadata.namespace of a template must be %s, but found %s.",
			namespaceExpression, expr.Quote(written))
	}
}

func (d definitionReader) checkType(t *Type) {
	ids := make([]string, len(t.Resources))
	for i, resource := range t.Resources {
		ids[i] = resource.ID
	}
	if t.WorkloadKind() != "" && !slices.Contains(ids, t.WorkloadType) {
		d.fail(d.spec, "Primary resource is missing", "resources must contain a primary resource whose id is the "+
			"workloadType, %q. The ids are: %s.", t.WorkloadType, fault.Choices(ids))
	}
	d.checkWorkloads(t.Resources, t.WorkloadKind())
	for _, allowed := range t.AllowedTraits {
		if slices.ContainsFunc(t.Traits, func(use TraitUse) bool { return use.Ref == allowed.Ref }) {
			d.refuse(allowed.Position, "allowedTraits may not repeat %s, which is already embedded.", allowed.Ref)
		}
	}
}

// checkWorkloads demands exactly one template of the wanted kind, if any, and none of another kind that runs pods.
func (d definitionReader) checkWorkloads(resources []Resource, wanted string) {
	kinds, count := slices.Collect(maps.Values(workloadKinds())), 0
	for _, resource := range resources {
		switch {
		case resource.Kind == wanted:
			count++
		case slices.Contains(kinds, resource.Kind):
			d.refuse(resource.Template.Position, "The resource %q is a %s. A workload kind may only be created by a "+
				"ComponentType of that workloadType.", resource.ID, resource.Kind)
		}
	}
	if wanted != "" && count != 1 {
		d.refuse(d.spec.Position, "resources must hold exactly one template of the workload kind %s, but holds %d.", wanted, count)
	}
}

var (
	valueRead = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`(?:^|[^\w."'])(parameters|environmentConfigs)\.\??(\w+)(\(?)`)
	})
	helperJoined = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`\.to[A-Z]\w+\(\)\s*\+\s*\[\s*\{|\}\s*\]\s*\+\s*\w+\.to[A-Z]\w+\(\)`)
	})
)

// checkExpressions warns of what the cluster's type check refuses although the renderer takes it.
func (d definitionReader) checkExpressions() {
	if d.Shorthand {
		return
	}
	warn := func(e expression, format string, args ...any) {
		d.Faults.Add(fault.Warn("A cluster would not admit this", "%s "+format, append([]any{expr.Quote(e.text)}, args...)...).At(e.position))
	}
	for _, e := range d.expressions {
		if strings.Contains(e.text, "+") && helperJoined().MatchString(e.text) {
			warn(e, "joins a helper's list to a literal list. That renders, but OpenChoreo's type check refuses it.")
		}
		if !strings.Contains(e.text, "parameters.") && !strings.Contains(e.text, "environmentConfigs.") {
			continue
		}
		for _, match := range valueRead().FindAllStringSubmatch(e.text, -1) {
			section, name, isMethod, schema := match[1], match[2], match[3] != "", d.Parameters
			if section != "parameters" {
				schema = d.Configs
			}
			if !isMethod && !schema.Declares(name) {
				warn(e, "reads %s.%s, which the schema does not declare, so OpenChoreo's type check refuses it. "+
					"The schema declares: %s.", section, name, fault.Choices(schema.Names()))
			}
		}
	}
}
