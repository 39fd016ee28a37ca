package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/provider/schema"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
)

type helmSettings struct {
	// fingerprint covers the settings that can change what a chart renders to.
	fingerprint string
	// unknown is set while a setting is not known, so that no chart can be resolved yet.
	unknown bool
}

func helmAttribute() schema.Attribute {
	return schema.SingleNestedAttribute{Optional: true, Attributes: map[string]schema.Attribute{
		"kube_version": schema.StringAttribute{Optional: true},
	}}
}

func configureHelm(context.Context, tfsdk.Config, *diag.Diagnostics) helmSettings {
	return helmSettings{}
}
