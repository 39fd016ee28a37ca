package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/function"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/patchbay/terraform-provider-patchbay/internal/expr"
)

type templateFunction struct{}

func (templateFunction) Metadata(_ context.Context, _ function.MetadataRequest, resp *function.MetadataResponse) {
	resp.Name = "template"
}

func (templateFunction) Definition(_ context.Context, _ function.DefinitionRequest, resp *function.DefinitionResponse) {
	resp.Definition = function.Definition{
		Summary: "Evaluates OpenChoreo's CEL templates in any value",
		MarkdownDescription: "Evaluates each `${…}` in the strings and keys of a value, with OpenChoreo's functions and helpers. " +
			"A string that is one expression keeps the type of its result. In HCL, write `$${…}`, or read the template from a file. " +
			"Unlike in OpenChoreo, an integer is a CEL int and keeps its digits. See the " +
			"[guide to templates](../guides/templates.md).",
		Parameters: []function.Parameter{
			function.DynamicParameter{Name: "value", AllowNullValue: true, MarkdownDescription: "A string, an object or a list."},
			function.DynamicParameter{
				Name: "variables", AllowNullValue: true,
				MarkdownDescription: "An object whose attributes are the variables. Their values are never evaluated.",
			},
		},
		Return: function.DynamicReturn{},
	}
}

func (templateFunction) Run(ctx context.Context, req function.RunRequest, resp *function.RunResponse) {
	var value, given types.Dynamic
	if resp.Error = req.Arguments.Get(ctx, &value, &given); resp.Error != nil {
		return
	}
	a := argumentsOf(map[string]any{"variables": documentOf(ctx, given)})
	variables, _ := a.object("variables").(map[string]any)
	if err := a.faults.Err(); err != nil {
		resp.Error = argumentError(1, err)
		return
	}
	result, err := expr.Expand(documentOf(ctx, value), variables)
	if err != nil {
		resp.Error = argumentError(0, err)
		return
	}
	resp.Error = resp.Result.Set(ctx, dynamicOf(ctx, result))
}
