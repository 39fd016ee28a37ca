package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-framework/providerserver"
)

// Address is the provider's full source address.
const Address = "registry.terraform.io/patchbay/patchbay"

// Serve answers Terraform until it ends the process.
func Serve(ctx context.Context, version string, debug bool) error {
	return providerserver.Serve(ctx, func() provider.Provider { return New(version) },
		providerserver.ServeOpts{Address: Address, Debug: debug})
}
