package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/function"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/patchbay/terraform-provider-patchbay/internal/catalog"
)

type statusLinksFunction struct{}

type linkModel struct {
	URL   string `tfsdk:"url"`
	Title string `tfsdk:"title"`
	Icon  string `tfsdk:"icon"`
}

func (statusLinksFunction) Metadata(_ context.Context, _ function.MetadataRequest, resp *function.MetadataResponse) {
	resp.Name = "status_links"
}

func (statusLinksFunction) Definition(_ context.Context, _ function.DefinitionRequest, resp *function.DefinitionResponse) {
	resp.Definition = function.Definition{
		Summary: "Find the links in the status of a Kubernetes object",
		MarkdownDescription: "Returns a list of links, each with `url`, `title` and `icon`, from the fields `domain`, " +
			"`fqdn`, `url`, `ingress.host`, `endpoint`, `endpoints`, `urls`, `address`, `hostname` and `externalURL`, " +
			"in that order. A bare host gets `https://`, and a user name or password is taken out. A field that holds " +
			"no URL or host gives no link. The [Backstage guide](../guides/backstage.md#status-links) lists every form.",
		Parameters: []function.Parameter{function.DynamicParameter{
			Name:                "status",
			MarkdownDescription: "The `status` of an object. Null, as before a controller has written one, gives no links.",
			AllowNullValue:      true,
		}},
		Return: function.ListReturn{ElementType: types.ObjectType{AttrTypes: map[string]attr.Type{
			"url": types.StringType, "title": types.StringType, "icon": types.StringType,
		}}},
	}
}

func (statusLinksFunction) Run(ctx context.Context, req function.RunRequest, resp *function.RunResponse) {
	var status types.Dynamic
	if resp.Error = req.Arguments.Get(ctx, &status); resp.Error != nil {
		return
	}
	// A function has no way to warn.
	links, faults := catalog.StatusLinks(documentOf(ctx, status))
	if err := faults.Err(); err != nil {
		resp.Error = argumentError(0, err)
		return
	}
	models := make([]linkModel, len(links))
	for i, link := range links {
		models[i] = linkModel(link)
	}
	resp.Error = resp.Result.Set(ctx, models)
}
