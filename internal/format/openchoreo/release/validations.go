package release

import (
	"fmt"

	"github.com/patchbay/terraform-provider-patchbay/internal/expr"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/manifest"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// validateBefore runs every rule, so that all failures are reported at once. A rule that is unknown waits for the apply.
func (r *Release) validateBefore(rules []manifest.Rule, in stage) {
	for i, rule := range rules {
		r.engine.Enter(fmt.Sprintf("validations[%d]", i), in.owner)
		if r.breaks(rule, in.scope) {
			r.engine.Fail(fault.New("Validation failed", "%s\nThe rule %s evaluated to false.", rule.Message,
				expr.Quote(rule.Rule.Text())).At(rule.Rule.Position))
		}
	}
}

func (r *Release) breaks(rule manifest.Rule, scope *expr.Scope) bool {
	verdict := r.engine.Condition("rule", rule.Rule, scope)
	return !verdict.Holds && !verdict.Failed && !verdict.Unknown()
}

func (r *Release) validateAfter(in stage) {
	const summary = "Post-render validation failed"
	for i, rule := range in.after {
		r.engine.Enter(fmt.Sprintf("postRenderValidations[%d]", i), in.owner)
		if !r.engine.Condition("when", rule.When, in.scope).Holds {
			continue
		}
		doubts := r.undecided[rule.Kind] | r.undecided[anyKind]
		r.each(rule.Selection, in.scope, func(_ *Object, marks mark.Set) { doubts |= marks }, func(scope *expr.Scope, picked []*Object) {
			if len(picked) == 0 && rule.MustMatch && !doubts.Has(mark.Unknown) {
				r.engine.Fail(fault.New(summary, "%s\nNo resource matched its target, %s. Set target.mustMatch to false to "+
					"allow that. The objects are: %s.", rule.Message, describe(rule.Selection), r.kinds()).At(rule.Position))
			}
			for _, object := range picked {
				if r.breaks(rule, scope.With("resource", object.Value())) {
					r.engine.Fail(fault.New(summary, "%s\nThe rule %s evaluated to false on %s.", rule.Message,
						expr.Quote(rule.Rule.Text()), object).At(rule.Rule.Position))
				}
			}
		})
	}
}
