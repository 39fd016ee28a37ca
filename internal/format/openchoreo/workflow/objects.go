package workflow

import (
	"encoding/json"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/expr"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/dialect"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/manifest"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

const serviceAccount = "workflow-sa"

func (r *rendering) objects() []any {
	r.Enter("the run", r.workflow.Ref)
	scope := r.scope()
	if r.Failed() {
		return nil
	}
	objects := []any{r.runObject(scope)}
	for _, resource := range r.workflow.Resources {
		r.Enter(`the resource "`+resource.ID+`"`, r.workflow.Ref)
		if !r.Condition("includeWhen", resource.IncludeWhen, scope).Holds {
			continue
		}
		object, rendered := r.Object(resource.Template, scope)
		// Such a name is what "${parameters.secret}-x" gives without a secret.
		if name, _ := dialect.Field(object, "metadata", "name"); !rendered || strings.HasPrefix(name, "-") {
			continue
		}
		if r.era == current {
			object = dialect.Overlaid(object, "/metadata", map[string]any{"namespace": r.namespace()})
		}
		objects = append(objects, r.Settled(r.labelled(converted(object)), resource.Template.Position))
	}
	return objects
}

func (r *rendering) runObject(scope *expr.Scope) any {
	template := r.workflow.RunTemplate
	r.Enter("the runTemplate", r.workflow.Ref)
	object, rendered := r.Object(template, scope)
	if !rendered {
		return nil
	}
	// This is a copy, so it can be changed in place.
	object = converted(object)
	r.argumentsToText(object)
	account, _ := dialect.Field(object, "spec", "serviceAccountName")
	namespace, _ := dialect.Field(object, "metadata", "namespace")
	switch {
	case r.era == current:
		if account != "" && account != serviceAccount {
			r.Warn(fault.Warn("Service account is overwritten", "OpenChoreo replaces the serviceAccountName %q with %q.",
				account, serviceAccount).At(template.Position))
		}
		object = dialect.Overlaid(object, "/spec", map[string]any{"serviceAccountName": serviceAccount})
		if namespace == "" {
			namespace = r.namespace()
			object = dialect.Overlaid(object, "/metadata", map[string]any{"namespace": namespace})
		}
	case account == "" || namespace == "":
		r.Fail(fault.New("Object is incomplete", "The run object needs both metadata.namespace and spec.serviceAccountName.").
			At(template.Position))
	}
	if namespace != r.run.Namespace {
		object = r.labelled(object)
	}
	return r.Settled(object, template.Position)
}

func (r *rendering) labelled(object any) any {
	kind := "workflowrun"
	if r.workflow.Kind == manifest.ComponentWorkflow {
		kind = "componentworkflowrun"
	}
	return dialect.Overlaid(object, "/metadata/labels", map[string]any{
		manifest.Prefix + kind: r.run.Name, manifest.Prefix + kind + "-namespace": r.run.Namespace,
		manifest.Prefix + "managed-by": kind + "-controller",
	})
}

// converted returns a copy in which a collection under the key "value" is JSON text, and after that any text that is
// a JSON array is a list. The second step undoes the first for lists.
func converted(object any) any { return arraysFromText(valuesToText(object)) }

func valuesToText(value any) any {
	members, isMap := value.(map[string]any)
	if !isMap {
		return mark.MapMembers(value, valuesToText)
	}
	changed := make(map[string]any, len(members))
	for key, member := range members {
		if key == "value" && document.KindOf(member) >= document.List {
			changed[key] = expr.CompactJSON(member)
		} else {
			changed[key] = valuesToText(member)
		}
	}
	return changed
}

func arraysFromText(value any) any {
	if text, _ := value.(string); strings.HasPrefix(text, "[") {
		if items, err := document.From(json.RawMessage(text)); err == nil {
			return expr.CanonicalNumbers(items)
		}
	}
	return mark.MapMembers(value, arraysFromText)
}

// argumentsToText makes each argument a string, as Argo wants them.
func (r *rendering) argumentsToText(object any) {
	found, _ := mark.Get(object, "spec", "arguments", "parameters")
	arguments, _ := found.([]any)
	for _, item := range arguments {
		argument, _ := item.(map[string]any)
		switch value := argument["value"].(type) {
		case string, nil:
		case json.Number:
			double, _ := value.Float64()
			text := expr.FormatDouble(double)
			if argument["value"] = text; strings.Contains(text, "e+") {
				r.Warn(fault.Warn("Number is written with an exponent", "The argument %v becomes the text %q, as it does in "+
					"OpenChoreo, where a given number is a double. Wrap it in int() for plain digits.", argument["name"], text).
					At(r.workflow.RunTemplate.Position))
			}
		default:
			argument["value"] = expr.CompactJSON(value)
		}
	}
}
