package provider

import (
	"context"
	"fmt"
	"os"
	"runtime/debug"

	"github.com/hashicorp/terraform-plugin-framework/providerserver"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6/tf6server"
	"github.com/hashicorp/terraform-plugin-log/tflog"

	"github.com/patchbay/terraform-provider-patchbay/internal/telemetry"
)

// Address is the provider's full source address.
const Address = "registry.terraform.io/patchbay/patchbay"

// Serve answers Terraform until it ends the process.
func Serve(ctx context.Context, version string, awaitDebugger bool) error {
	// Serving replaces os.Stderr with a pipe that nobody reads any more by the time of the flush.
	terraformLog := os.Stderr
	flush := telemetry.Start(version, tflog.Warn)
	defer func() {
		if err := flush(); err != nil {
			_, _ = fmt.Fprintf(terraformLog, "[WARN] %v\n", err)
		}
	}()
	quietSDK()
	paceCollector()
	var options []tf6server.ServeOpt
	if awaitDebugger {
		options = append(options, tf6server.WithManagedDebug())
	}
	return tf6server.Serve(Address, func() tfprotov6.ProviderServer { return Server(ctx, version) }, options...)
}

// Server returns the provider as the plugin protocol sees it.
func Server(ctx context.Context, version string) tfprotov6.ProviderServer {
	p := New(version)
	return withDirectDataSources(ctx, newDirectServer(ctx, providerserver.NewProtocol6(p)(), p.Resources(ctx)), p.DataSources(ctx))
}

// quietSDK stops the trace log that the SDK writes by default, and that Terraform parses only to throw it away.
func quietSDK() {
	for _, name := range []string{"TF_LOG", "TF_LOG_PROVIDER", "TF_LOG_PATH", "TF_LOG_SDK"} {
		if os.Getenv(name) != "" {
			return
		}
	}
	for _, name := range []string{"TF_LOG_SDK", "TF_LOG_SDK_PROTO", "TF_LOG_SDK_FRAMEWORK"} {
		if os.Getenv(name) == "" {
			_ = os.Setenv(name, "off") // If this fails, the log is only slower.
		}
	}
}

// paceCollector spends memory to save time while the heap is small, and the other way round once it is large.
func paceCollector() {
	if os.Getenv("GOGC") == "" && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetGCPercent(200)
		debug.SetMemoryLimit(360 << 20)
	}
}
