package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework-validators/listvalidator"
	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/patchbay/terraform-provider-patchbay/internal/application"
)

type applicationDataSource struct {
	env *environment
}

func (applicationDataSource) Metadata(_ context.Context, req datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = req.ProviderTypeName + "_application"
}

func (applicationDataSource) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	computed := func(doc string) schema.Attribute {
		return schema.StringAttribute{MarkdownDescription: doc, Computed: true}
	}
	resp.Schema = schema.Schema{
		MarkdownDescription: "Reads an NVIDIA UCS application, or a set of OpenChoreo Components, as the arguments of " +
			"`patchbay_feature` and `patchbay_route`, ready for `for_each`. It renders nothing and uses no network. " +
			"See the [UCS guide](../guides/ucs.md#applications).",
		Attributes: map[string]schema.Attribute{
			"source": schema.StringAttribute{
				Required: true,
				MarkdownDescription: "A UCS application file, or a folder with such an `app.yaml`; or a file or folder of " +
					"OpenChoreo YAML.",
			},
			"params_files": schema.ListAttribute{
				Optional: true, ElementType: types.StringType, Validators: []validator.List{listvalidator.NoNullValues()},
				MarkdownDescription: "UCS: params files, each laid over the application and the files before it. Maps merge " +
					"deeply, and lists are replaced whole.",
			},
			"library": schema.DynamicAttribute{
				Optional: true,
				MarkdownDescription: "A file or folder, or a list of them. UCS: where microservices are searched for, as by " +
					"`patchbay_library`. OpenChoreo: the types and traits, which are passed on to each feature.",
			},
			"environment": schema.StringAttribute{
				Optional: true, MarkdownDescription: "OpenChoreo: the environment, which is passed on to each feature.",
			},
			"name":    computed("The application's name, or the project of the Components if they share one."),
			"version": computed("The application's version, if it has one."),
			"format":  computed("The format that was detected: `ucs` or `openchoreo`."),
			"features": schema.DynamicAttribute{
				Computed: true,
				MarkdownDescription: "An object by component name. Each entry has `type` and `version`, and these arguments " +
					"of `patchbay_feature`: `name`, `source`, `inputs`, `secrets`, `external_files`, `select`, `library` and " +
					"`environment`. A type that is not in `library` gives a warning and a `source` that is `null`. " +
					"The parameters in `inputs` are not sensitive.",
			},
			"routes": schema.MapAttribute{
				Computed: true,
				ElementType: types.ObjectType{AttrTypes: map[string]attr.Type{
					"from": types.StringType, "egress": types.StringType, "to": types.StringType, "ingress": types.StringType,
				}},
				MarkdownDescription: "The connections, by the name that their route will have. `from` and `to` are keys of `features`.",
			},
		},
	}
}

func (d applicationDataSource) Read(ctx context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	a := argumentsOf(fromTerraform(req.Config.Raw))
	query := application.Query{
		Source: a.text("source"), ParamsFiles: a.texts("params_files"), Library: a.texts("library"), Environment: a.text("environment"),
	}
	if failed(&resp.Diagnostics, a.faults.Err(), "source") {
		return
	}
	read, err := application.Read(ctx, d.env.loader, query)
	if failed(&resp.Diagnostics, err, "source") {
		return
	}
	report(&resp.Diagnostics, read.Warnings, "source")
	features, routes := map[string]any{}, map[string]any{}
	for _, f := range read.Features {
		features[f.Name] = applicationFeature(f)
	}
	for _, r := range read.Routes {
		routes[r.Name()] = map[string]any{"from": r.From.Name, "egress": r.From.Endpoint, "to": r.To.Name, "ingress": r.To.Endpoint}
	}
	resp.State.Raw = withAttributes(req.Config.Raw, map[string]any{
		"name": orNull(read.Name), "version": orNull(read.Version), "format": read.Format, "features": features, "routes": routes,
	})
}

func applicationFeature(f application.Feature) map[string]any {
	files := map[string]any{}
	for name, location := range f.ExternalFiles {
		files[name] = location
	}
	return map[string]any{
		"name": f.Name, "type": f.Type, "version": orNull(f.Version), "source": orNull(f.Source),
		"inputs": f.Inputs, "secrets": f.Secrets, "external_files": files,
		"select": orNull(f.Select), "library": listOf(f.Library, orNull), "environment": orNull(f.Environment),
	}
}
