package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/provider/schema"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
)

type controlPlane struct{}

func kubernetesAttribute() schema.Attribute {
	return schema.SingleNestedAttribute{Optional: true, Attributes: map[string]schema.Attribute{
		"config_path": schema.StringAttribute{Optional: true},
	}}
}

func configureControlPlane(context.Context, tfsdk.Config, *diag.Diagnostics) controlPlane {
	return controlPlane{}
}
