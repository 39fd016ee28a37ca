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

// protocolDiagnostics is report for a resource that is served without the framework. Every fault has its argument.
func protocolDiagnostics(faults fault.List) []*tfprotov6.Diagnostic {
	var diagnostics []*tfprotov6.Diagnostic
	for _, f := range faults.Distinct() {
		d := &tfprotov6.Diagnostic{
			Severity: tfprotov6.DiagnosticSeverityError, Summary: f.Summary, Detail: f.Message(),
			Attribute: tftypes.NewAttributePath().WithAttributeName(f.Argument[0]),
		}
		if f.Warning {
			d.Severity = tfprotov6.DiagnosticSeverityWarning
		}
		if len(f.Argument) > 1 {
			d.Attribute = d.Attribute.WithElementKeyString(f.Argument[1])
		}
		diagnostics = append(diagnostics, d)
	}
	return diagnostics
}
