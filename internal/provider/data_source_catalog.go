package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"

	"github.com/patchbay/terraform-provider-patchbay/internal/catalog"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

type catalogDataSource struct {
	directRead
	env *environment
}

func (catalogDataSource) Metadata(_ context.Context, req datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = req.ProviderTypeName + "_catalog"
}

func (catalogDataSource) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	resp.Schema = schema.Schema{
		MarkdownDescription: "Describes features and routes as Backstage entities: a System, a Component per feature, " +
			"an API per ingress, and a Resource per plane and external endpoint. Terraform reads it during apply " +
			"whenever one of its features or routes has a pending change. See the " +
			"[Backstage guide](../guides/backstage.md).",
		Attributes: map[string]schema.Attribute{
			"features": featuresAttribute(),
			"routes":   routesAttribute(),
			"name":     schema.StringAttribute{MarkdownDescription: "Names the System.", Required: true},
			"owner": schema.StringAttribute{
				Optional: true,
				MarkdownDescription: "Owns the System, and every feature that sets no `owner` of its own, as in " +
					"`group:platform`. Defaults to the owner in a feature's manifest, or else `unknown`.",
			},
			"lifecycle_stage": schema.StringAttribute{
				Optional:            true,
				MarkdownDescription: "The `spec.lifecycle` of Components and APIs. Defaults to `production`.",
			},
			"namespace": schema.StringAttribute{
				Optional: true,
				MarkdownDescription: "The Backstage namespace of the entities. Set it when two catalogs have features " +
					"of the same name.",
			},
			"statuses": schema.DynamicAttribute{
				Optional: true,
				MarkdownDescription: "Maps the name of a feature to the `status` of a live Kubernetes object. The links " +
					"that `status_links` finds in it are added to the feature's entity.",
			},
			"yaml": schema.StringAttribute{
				Computed:            true,
				MarkdownDescription: "The entities, one YAML document each, for a `catalog-info.yaml`.",
			},
		},
	}
}

func (d catalogDataSource) read(ctx context.Context, config any) (map[string]any, fault.List) {
	graph, err := d.env.readGraph(ctx, config)
	if graph == nil && err == nil {
		// A data source may return nothing unknown, so this one case cannot wait for the apply.
		err = fault.New("Provider settings are not known", "A chart cannot be read while the provider's helm settings "+
			"are unknown. Use depends_on to read this in the apply.")
	}
	if err != nil {
		return nil, fault.From(err).On("features")
	}
	given := argumentsOf(config)
	text, faults := catalog.YAML(*graph, catalog.Options{
		Owner: given.text("owner"), Lifecycle: given.text("lifecycle_stage"), Namespace: given.text("namespace"),
		Statuses: given.known("statuses"),
	})
	return map[string]any{"yaml": text}, faults
}
