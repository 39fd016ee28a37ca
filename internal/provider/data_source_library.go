package provider

import (
	"context"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/library"
)

type libraryDataSource struct {
	directRead
	env *environment
}

func (libraryDataSource) Metadata(_ context.Context, req datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = req.ProviderTypeName + "_library"
}

func (libraryDataSource) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	resp.Schema = schema.Schema{
		MarkdownDescription: "Finds the features of every format under some folders, and says which of them fit " +
			"together. It renders nothing and uses no network. A feature that cannot be read gives a warning, and the " +
			"rest are listed. See the [library guide](../guides/library.md).",
		Attributes: map[string]schema.Attribute{
			"paths": schema.ListAttribute{
				Required: true, ElementType: types.StringType,
				MarkdownDescription: "Folders to search at any depth, or single files. Of two features with one id and " +
					"version, that of the later path wins.",
			},
			"include": schema.ListAttribute{
				Optional: true, ElementType: types.StringType,
				MarkdownDescription: "Globs, such as `mqtt-*`. Only features whose id matches one are listed. " +
					"Unset or empty, it keeps them all.",
			},
			"exclude": schema.ListAttribute{
				Optional: true, ElementType: types.StringType,
				MarkdownDescription: "Globs on the ids of features to leave out, even if `include` matches them.",
			},
			"overrides": schema.DynamicAttribute{
				Optional: true,
				MarkdownDescription: "A list of objects, applied in order. Each matches by `id` (exactly) or by `regex` " +
					"(RE2, anywhere in the id), and may set `owner`, merge an object into `info`, or set `disabled` " +
					"to leave the feature out.",
			},
			"features": schema.DynamicAttribute{
				Computed: true,
				MarkdownDescription: "The newest version of each feature, by id. An entry has `id`, `source`, `select`, " +
					"`other_selects`, `version`, `format`, `title`, `description`, `owner`, `project`, `info`, " +
					"`categories`, `tags`, `dependencies`, `inputs` (with types and defaults), `ingresses`, `egresses` " +
					"(each with the ingresses that it `fits`), `replaced` and `other_versions`. The " +
					"[library guide](../guides/library.md#an-entry) describes them.",
			},
		},
	}
}

func (d libraryDataSource) read(ctx context.Context, config any) (map[string]any, fault.List) {
	given := argumentsOf(config)
	query := library.Query{Paths: given.texts("paths"), Include: given.texts("include"), Exclude: given.texts("exclude")}
	overrides, err := library.ParseOverrides(given.known("overrides"))
	if faults := slices.Concat(given.faults, fault.From(err).On("overrides")); len(faults) > 0 {
		return nil, faults
	}
	query.Overrides = overrides
	found, err := library.Search(ctx, d.env.loader, query)
	if err != nil {
		return nil, fault.From(err).On("paths")
	}
	listing, warnings := found.Listing()
	return map[string]any{"features": listing}, append(warnings, found.Warnings...).On("paths")
}
