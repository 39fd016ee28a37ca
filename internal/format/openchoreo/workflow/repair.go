package workflow

import (
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/expr"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/dialect"
)

// repair gives an expression what OpenChoreo's documentation promises.
func (r *rendering) repair(attempt expr.Attempt, failure *expr.Failure) (expr.Attempt, string) {
	for _, ref := range r.workflow.ExternalRefs {
		if dotted := "externalRefs." + ref.ID; strings.Contains(ref.ID, "-") && strings.Contains(attempt.Expression, dotted) {
			indexed := "externalRefs['" + ref.ID + "']"
			attempt.Expression = strings.ReplaceAll(attempt.Expression, dotted, indexed)
			return attempt, "In CEL the hyphen is a subtraction. Patchbay reads it as " + indexed + ". Write that instead."
		}
	}
	if failure.MissingKey == "orgName" && dialect.Supply(&attempt, "metadata", "orgName", r.run.Namespace) {
		return attempt, "Patchbay takes metadata.namespaceName, which has replaced it."
	}
	if failure.MissingKey != "" && r.workflow.Shorthand {
		return r.repairParameters(attempt)
	}
	return attempt, ""
}

// repairParameters makes missing objects from the defaults of their fields, as the documentation of the shorthand
// assumes.
func (r *rendering) repairParameters(attempt expr.Attempt) (expr.Attempt, string) {
	parameters, _ := attempt.Scope.Lookup("parameters")
	completed, added := r.workflow.Parameters.Completed(parameters)
	if len(added) == 0 {
		return attempt, ""
	}
	attempt.Scope = attempt.Scope.With("parameters", completed)
	return attempt, `Patchbay makes a missing object from the defaults of its fields. Add "$default: {}" to it in the schema.`
}
