package provider

import (
	"context"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-framework/types/basetypes"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/pki"
)

// objectSource is a configuration, a plan or a state.
type objectSource interface {
	GetAttribute(ctx context.Context, at path.Path, target any) diag.Diagnostics
}

// modelOf reads a whole object into a struct of plain Go types. What is null or unknown is left zero.
func modelOf[T any](ctx context.Context, source objectSource, diagnostics *diag.Diagnostics) T {
	return plainAt[T](ctx, source, path.Empty(), diagnostics)
}

// argumentOf is modelOf for one nested attribute.
func argumentOf[T any](ctx context.Context, source objectSource, name string, diagnostics *diag.Diagnostics) T {
	return plainAt[T](ctx, source, path.Root(name), diagnostics)
}

func plainAt[T any](ctx context.Context, source objectSource, at path.Path, diagnostics *diag.Diagnostics) (model T) {
	var object types.Object
	diagnostics.Append(source.GetAttribute(ctx, at, &object)...)
	if !object.IsNull() {
		diagnostics.Append(object.As(ctx, &model, basetypes.ObjectAsOptions{UnhandledNullAsEmpty: true, UnhandledUnknownAsEmpty: true})...)
	}
	return model
}

// unknownArguments lists the attributes of a configuration that are unknown in any part.
func unknownArguments(config tftypes.Value) []string {
	var names []string
	for name, value := range attributesOf(config) {
		if !value.IsFullyKnown() {
			names = append(names, name)
		}
	}
	return names
}

func dateOrNull(date time.Time) any {
	if date.IsZero() {
		return nil
	}
	return pki.Date(date)
}

// reportUnquoted is report, except that a fault with no argument stays with the block. Terraform prints the source of
// a faulty argument, and these faults concern arguments in which a key or a token may be written out.
func reportUnquoted(diagnostics *diag.Diagnostics, faults fault.List) {
	for _, f := range faults {
		switch {
		case len(f.Argument) > 0:
			report(diagnostics, fault.List{f}, f.Argument[0])
		case f.Warning:
			diagnostics.AddWarning(f.Summary, f.Message())
		default:
			diagnostics.AddError(f.Summary, f.Message())
		}
	}
}
