package provider

import (
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/function"
	"github.com/hashicorp/terraform-plugin-framework/path"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// report turns faults into diagnostics. Those that name no argument are attached to the one given.
func report(diagnostics *diag.Diagnostics, faults fault.List, argument string) {
	for _, f := range faults.On(argument) {
		at := path.Root(f.Argument[0])
		for _, key := range f.Argument[1:] {
			at = at.AtName(key)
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
