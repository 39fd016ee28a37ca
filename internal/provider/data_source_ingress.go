package provider

import (
	"context"
	"maps"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	datasourceschema "github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/ref"
	"github.com/patchbay/terraform-provider-patchbay/internal/wiring"
)

type ingressDataSource struct {
	env *environment
}

func (*ingressDataSource) Metadata(_ context.Context, req datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = req.ProviderTypeName + "_ingress"
}

func (*ingressDataSource) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	attributes := withRef(featureArguments())
	maps.Copy(attributes, returnsAttributes())
	attributes["feature"] = schema.SingleNestedAttribute{
		MarkdownDescription: "A `patchbay_feature`. Give this, or else `name` and `source` with any other argument of a feature.",
		Attributes:          handleAttributes(true), Optional: true,
	}
	attributes["name"] = schema.StringAttribute{MarkdownDescription: featureNameDoc, Optional: true, Computed: true}
	attributes["source"] = schema.StringAttribute{MarkdownDescription: featureSourceDoc, Optional: true}
	attributes["ingress"] = schema.StringAttribute{
		MarkdownDescription: "The id of the ingress. It may be left out when only one is internal, or one is the default.",
		Optional:            true, Computed: true,
	}
	resp.Schema = datasourceschema.Schema{
		MarkdownDescription: "What an ingress returns, without a route. It can also be a route's `to`, for a server that " +
			"another architecture or state renders.\n\n" +
			"~> Terraform does not read a data source until apply while a resource that it refers to has pending changes. " +
			"With `feature`, the returns are therefore unknown in any plan that changes that feature. To have them in " +
			"every plan, give `name` and `source` here, or read the `returns` of a `patchbay_route`.",
		Attributes: map[string]datasourceschema.Attribute{},
	}
	for name, attribute := range attributes {
		resp.Schema.Attributes[name] = attribute
	}
}

func (d *ingressDataSource) Read(ctx context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	a := argumentsOf(fromTerraform(req.Config.Raw))
	variables := variablesOf(a)
	if a.faults.Add(checkOneFeature(a.values)); failed(&resp.Diagnostics, a.faults.Err(), "feature") {
		return
	}
	described, loaded := d.feature(ctx, a.values, &resp.Diagnostics)
	if loaded == nil {
		if !resp.Diagnostics.HasError() {
			report(&resp.Diagnostics, fault.List{fault.New("Provider settings are not known", "The chart cannot be read while "+
				"the provider's helm settings are unknown. Use depends_on to read this in the apply.")}, "source")
		}
		return
	}
	route, err := wiring.Offer(ctx, loaded, a.text("ingress"), variables)
	if failed(&resp.Diagnostics, err, "ingress") {
		return
	}
	described.Ingress = a.text("ingress")
	handle, results := described.Handle(), splitReturns(route.Returns)
	results["name"], results["ingress"], results["ref"], results["ref_parts"] = loaded.Name(), route.To.Endpoint, handle.Ref, handle.Parts
	resp.State.Raw = withAttributes(req.Config.Raw, results)
}

func (d *ingressDataSource) feature(ctx context.Context, config map[string]any, diagnostics *diag.Diagnostics) (*ref.Feature, *feature.Feature) {
	if config["feature"] == nil {
		described, loaded, faults := d.env.readFeature(ctx, config)
		report(diagnostics, faults, "source")
		return described, loaded
	}
	passed, err := d.env.loadPassed(ctx, config["feature"])
	if failed(diagnostics, err, "feature") {
		return nil, nil
	}
	return passed.described, passed.Feature
}

// checkOneFeature demands that the feature is either passed or described.
func checkOneFeature(config map[string]any) error {
	var faults fault.List
	if config["feature"] == nil {
		for _, name := range []string{"name", "source"} {
			if config[name] == nil {
				faults.Add(fault.New("Feature is missing", "Give feature, or else both name and source.").On(name))
			}
		}
		return faults.Err()
	}
	for _, name := range append(document.SortedKeys(featureArguments()), "name", "source") {
		if config[name] != nil {
			faults.Add(fault.New("Feature is given twice", "With feature, %s would be ignored. Set it on that patchbay_feature.", name).On(name))
		}
	}
	return faults.Err()
}
