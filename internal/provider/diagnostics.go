package provider

import (
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/function"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// report turns faults into diagnostics. Those that name no argument are attached to the one given.
func report(diagnostics *diag.Diagnostics, faults fault.List, argument string) {
	for _, f := range faults.On(argument) {
		at := path.Root(f.Argument[0])
		if len(f.Argument) > 1 {
			// Terraform finds the line of one key inside an argument, and of nothing deeper.
			at = at.AtMapKey(f.Argument[1])
		}
		if f.Warning {
			diagnostics.AddAttributeWarning(at, f.Summary, f.Message())
		} else {
			diagnostics.AddAttributeError(at, f.Summary, f.Message())
		}
	}
}

// failed reports the faults in err, which may be nil, and tells whether there were any.
func failed(diagnostics *diag.Diagnostics, err error, argument string) bool {
	report(diagnostics, fault.From(err), argument)
	return err != nil
}

// argumentError blames the argument of a function at this position, counted from 0.
func argumentError(position int64, err error) *function.FuncError {
	return function.NewArgumentFuncError(position, fault.From(err).Error())
}

// faultsIn names the feature that the faults in err are about. It returns nil for nil.
func faultsIn(err error, featureName string) error {
	return fault.From(err).Within("In the feature %q.", featureName).Err()
}

// protocolDiagnostics converts what report has collected, for a resource that is served without the framework.
func protocolDiagnostics(diagnostics diag.Diagnostics) []*tfprotov6.Diagnostic {
	converted := make([]*tfprotov6.Diagnostic, len(diagnostics))
	for i, d := range diagnostics {
		converted[i] = &tfprotov6.Diagnostic{Severity: tfprotov6.DiagnosticSeverityError, Summary: d.Summary(), Detail: d.Detail()}
		if d.Severity() == diag.SeverityWarning {
			converted[i].Severity = tfprotov6.DiagnosticSeverityWarning
		}
		if attached, hasPath := d.(diag.DiagnosticWithPath); hasPath {
			at := tftypes.NewAttributePath()
			for _, step := range attached.Path().Steps() {
				if key, isKey := step.(path.PathStepElementKeyString); isKey {
					at = at.WithElementKeyString(string(key))
				} else {
					at = at.WithAttributeName(step.String())
				}
			}
			converted[i].Attribute = at
		}
	}
	return converted
}
