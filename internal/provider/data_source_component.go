package provider

import (
	"context"
	"maps"

	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo"
)

type componentDataSource struct {
	format *openchoreo.Format
}

func (componentDataSource) Metadata(_ context.Context, req datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = req.ProviderTypeName + "_component"
}

func (componentDataSource) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	filled := []validator.String{stringvalidator.LengthAtLeast(1)}
	resp.Schema = schema.Schema{
		MarkdownDescription: "Renders an OpenChoreo Component to the objects that the control plane would send to its planes, " +
			"without a cluster. Dependencies are resolved among the other Components in the same files. See the " +
			"[OpenChoreo guide](../guides/openchoreo.md).",
		Attributes: withOpenChoreoFiles(map[string]schema.Attribute{
			"name": schema.StringAttribute{
				Required: true, Validators: filled,
				MarkdownDescription: "The name of a Component in `source`. Write `namespace/name` if several namespaces have one.",
			},
			"environment": schema.StringAttribute{
				Required: true, Validators: filled,
				MarkdownDescription: "The environment to render for. It picks the ReleaseBinding, the Environment and its data plane.",
			},
			"objects_json": schema.StringAttribute{
				Computed: true,
				MarkdownDescription: "A JSON array of the objects, in OpenChoreo's order: those of the data plane, the network " +
					"policy, then those of the observability plane.",
			},
			"planes": schema.ListAttribute{
				Computed: true, ElementType: types.StringType,
				MarkdownDescription: "Where each object goes, in the same order: `dataplane` or `observabilityplane`.",
			},
		}),
	}
}

// withOpenChoreoFiles adds the arguments that say what to read, and how.
func withOpenChoreoFiles(attributes map[string]schema.Attribute) map[string]schema.Attribute {
	maps.Copy(attributes, map[string]schema.Attribute{
		"source": schema.StringAttribute{
			Required: true, Validators: []validator.String{stringvalidator.LengthAtLeast(1)},
			MarkdownDescription: "A file, or a folder whose `.yaml` and `.yml` files are read at any depth, with the objects that " +
				"you would apply to OpenChoreo. Documents of other API groups are passed over.",
		},
		"library": schema.DynamicAttribute{
			Optional: true,
			MarkdownDescription: "A further file or folder, or a list of them, for shared objects such as types, traits and planes. " +
				"An object in `source` hides one of the same kind and name here.",
		},
		"strict": schema.BoolAttribute{
			Optional: true,
			MarkdownDescription: "Fail wherever OpenChoreo would. By default, what its documentation shows but its renderer " +
				"refuses is rendered, with a warning.",
		},
	})
	return attributes
}

func openChoreoFiles(a *arguments) openchoreo.Files {
	return openchoreo.Files{Source: a.text("source"), Library: a.texts("library")}
}

func (d componentDataSource) Read(ctx context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	a := argumentsOf(fromTerraform(req.Config.Raw))
	request := openchoreo.ComponentRequest{
		Files: openChoreoFiles(a), Name: a.text("name"), Environment: a.text("environment"), Strict: a.known("strict") == true,
	}
	if failed(&resp.Diagnostics, a.faults.Err(), "source") {
		return
	}
	component, faults := d.format.RenderComponent(ctx, request)
	if report(&resp.Diagnostics, faults, "source"); resp.Diagnostics.HasError() {
		return
	}
	resp.State.Raw = withAttributes(req.Config.Raw, map[string]any{
		"objects_json": document.EncodeJSON(component.Objects),
		"planes":       listOf(component.Planes, func(plane string) any { return plane }),
	})
}
