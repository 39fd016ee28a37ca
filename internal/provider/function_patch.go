package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/function"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/patch"
)

type patchFunction struct{}

func (patchFunction) Metadata(_ context.Context, _ function.MetadataRequest, resp *function.MetadataResponse) {
	resp.Name = "patch"
}

func (patchFunction) Definition(_ context.Context, _ function.DefinitionRequest, resp *function.DefinitionResponse) {
	resp.Definition = function.Definition{
		Summary: "Applies JSON Patch operations to YAML or JSON text, and changes nothing else",
		MarkdownDescription: "Applies the operations of RFC 6902, and `textReplacement`, to YAML or JSON text. Every line that no " +
			"operation touches stays byte for byte: comments, order, quoting, anchors and line ends. `add`, `copy` and `move` " +
			"create missing parents. The [guide to patches](../guides/patches.md) has the details.",
		Parameters: []function.Parameter{
			function.StringParameter{Name: "text", MarkdownDescription: "YAML or JSON."},
			function.DynamicParameter{
				Name: "operations", MarkdownDescription: "A list of objects, each with `op` and `path`, and `value` or `from` as the op needs.",
			},
		},
		Return: function.StringReturn{},
	}
}

func (patchFunction) Run(ctx context.Context, req function.RunRequest, resp *function.RunResponse) {
	var text string
	var list types.Dynamic
	if resp.Error = req.Arguments.Get(ctx, &text, &list); resp.Error != nil {
		return
	}
	operations, err := patch.Parse(documentOf(ctx, list))
	if err != nil {
		resp.Error = argumentError(1, err)
		return
	}
	patched, err := patch.Text("text", text, operations)
	switch {
	case err == nil:
		resp.Error = resp.Result.Set(ctx, patched)
	case fault.From(err)[0].Position.File != "":
		resp.Error = argumentError(0, err)
	default:
		resp.Error = argumentError(1, err)
	}
}
