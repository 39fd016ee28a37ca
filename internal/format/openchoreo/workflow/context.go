package workflow

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/expr"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/dialect"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/manifest"
)

func (r *rendering) scope() *expr.Scope {
	variables := map[string]any{"metadata": r.metadata(), "parameters": r.parameters()}
	if r.era == current {
		variables["workflowplane"] = r.plane()
	}
	if r.workflow.Kind == manifest.ComponentWorkflow {
		repository := r.repository()
		variables["systemParameters"] = map[string]any{"repository": repository}
		if r.era != organizations {
			variables["secretRef"] = r.secretRef(repository)
		}
	}
	scope := expr.NewScope(variables)
	if refs := r.externalRefs(scope); len(refs) > 0 {
		return scope.With("externalRefs", refs)
	}
	return scope
}

// namespace is where the run goes on the workflow plane.
func (r *rendering) namespace() string {
	if r.era == current {
		return "workflows-" + r.run.Namespace
	}
	return "openchoreo-ci-" + r.run.Namespace
}

func (r *rendering) metadata() map[string]any {
	metadata := map[string]any{"workflowRunName": r.run.Name}
	if r.era == organizations {
		metadata["orgName"] = r.run.Namespace
	} else {
		metadata["namespaceName"], metadata["namespace"] = r.run.Namespace, r.namespace()
	}
	switch {
	case r.workflow.Kind == manifest.ComponentWorkflow:
		metadata["projectName"], metadata["componentName"] = r.run.Project, r.run.Component
	case r.era != organizations:
		metadata["labels"] = r.run.Labels
	}
	return metadata
}

// parameters are defaulted, but neither validated nor pruned. Patchbay warns of what a validation would find.
func (r *rendering) parameters() any {
	schema := r.workflow.Parameters
	parameters := schema.DefaultedWithInts(r.run.Parameters.Value)
	warn := func(keys []string, format string, args ...any) {
		warning := fault.Warn("Parameters break their schema", format+" OpenChoreo does not validate a run's parameters.", args...)
		if warning = warning.At(r.run.Parameters.Position(keys)); r.madeUp {
			warning = warning.On("parameters")
		}
		r.Add(warning)
	}
	for _, violation := range schema.Validate(parameters) {
		warn(violation.Keys, "%s The schema is that of %s, at %s.", violation.Sentence("parameters"), r.workflow.Ref, violation.Rule)
	}
	given, _ := r.run.Parameters.Value.(map[string]any)
	for _, name := range slices.Sorted(maps.Keys(given)) {
		if schema != nil && !schema.Declares(name) {
			warn([]string{name}, "%s does not declare parameters.%s. It declares: %s.", r.workflow.Ref, name, fault.Choices(schema.Names()))
		}
	}
	return parameters
}

func (r *rendering) plane() map[string]any {
	reference := r.workflow.Plane
	ref := cmp.Or(reference.Ref, manifest.Ref{Kind: "ClusterWorkflowPlane", Name: manifest.Default})
	object := r.set.Find(ref, r.run.Namespace, &r.Report)
	if object != nil {
		return map[string]any{"secretStore": manifest.ReadPlane(object, &r.Report).SecretStore}
	}
	if len(r.set.In("WorkflowPlane", r.run.Namespace))+len(r.set.All("ClusterWorkflowPlane")) > 0 {
		missing := r.set.NotFound(ref, r.run.Namespace).At(cmp.Or(reference.Position, r.workflow.Position))
		missing.Detail += " Without strict, a stand-in is used."
		r.Refuse(missing)
	}
	return map[string]any{"secretStore": manifest.Default}
}

// repository copies the system parameters of the run. The defaults of their schema play no part.
func (r *rendering) repository() map[string]any {
	given := r.run.SystemParameters
	text := func(keys ...string) string {
		keys = append([]string{"repository"}, keys...)
		value, _ := dialect.Field(given.Value, keys...)
		schema := r.workflow.SystemParameters
		for _, key := range keys {
			schema = schema.Property(key)
		}
		if value == "" && schema != nil && schema.Default != nil && schema.Default != "" {
			r.Add(fault.Warn("Default is not applied", "systemParameters.%s is empty. OpenChoreo does not apply the default at "+
				"%s, so set it in the run.", strings.Join(keys, "."), schema.Position).At(given.Position(keys)))
		}
		return value
	}
	repository := map[string]any{
		"url": text("url"), "appPath": text("appPath"),
		"revision": map[string]any{"branch": text("revision", "branch"), "commit": text("revision", "commit")},
	}
	if name := text("secretRef"); name != "" && r.era != organizations {
		repository["secretRef"] = name
	}
	return repository
}

func (r *rendering) secretRef(repository map[string]any) map[string]any {
	name, _ := repository["secretRef"].(string)
	variable := map[string]any{"name": name, "type": "", "data": []any{}}
	if secret := r.secret(name, r.run.SystemParameters.Position([]string{"repository", "secretRef"})); secret != nil {
		data := make([]any, len(secret.Data))
		for i, item := range secret.Data {
			property, _ := item.Remote["property"].(string)
			data[i] = map[string]any{"secretKey": item.Key, "remoteRef": map[string]any{"key": item.Remote["key"], "property": property}}
		}
		variable["type"], variable["data"] = secret.Type, data
	}
	return variable
}

func (r *rendering) externalRefs(scope *expr.Scope) map[string]any {
	refs := map[string]any{}
	for _, ref := range r.workflow.ExternalRefs {
		if ref.Name == nil {
			continue
		}
		r.Enter(`the externalRef "`+ref.ID+`"`, r.workflow.Ref)
		name, _, _ := r.Text("name", ref.Name, scope)
		if secret := r.secret(name, ref.Position); secret != nil {
			refs[ref.ID] = map[string]any{"spec": secret.Spec}
		}
	}
	return refs
}

// secret gives nil for an empty name, and after a fault.
func (r *rendering) secret(name string, position fault.Position) *manifest.SecretReference {
	if name == "" {
		return nil
	}
	ref := manifest.Ref{Kind: "SecretReference", Name: name}
	object := r.set.Find(ref, r.run.Namespace, &r.Report)
	if object == nil {
		r.Fail(r.set.NotFound(ref, r.run.Namespace).At(position))
		return nil
	}
	return manifest.ReadSecretReference(object, &r.Report)
}
