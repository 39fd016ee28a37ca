package provider

import (
	"context"
	"fmt"
	"os"

	"github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-framework/providerserver"
	"github.com/hashicorp/terraform-plugin-log/tflog"

	"github.com/patchbay/terraform-provider-patchbay/internal/telemetry"
)

// Address is the provider's full source address.
const Address = "registry.terraform.io/patchbay/patchbay"

// Serve answers Terraform until it ends the process.
func Serve(ctx context.Context, version string, debug bool) error {
	// Serving replaces os.Stderr with a pipe that nobody reads any more by the time of the flush.
	terraformLog := os.Stderr
	flush := telemetry.Start(version, tflog.Warn)
	defer func() {
		if err := flush(); err != nil {
			_, _ = fmt.Fprintf(terraformLog, "[WARN] %v\n", err)
		}
	}()
	return providerserver.Serve(ctx, func() provider.Provider { return New(version) },
		providerserver.ServeOpts{Address: Address, Debug: debug})
}
