// Command terraform-provider-patchbay is the plugin that Terraform starts.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"

	"github.com/patchbay/terraform-provider-patchbay/internal/provider"
)

// version is set by the linker in a release.
var version = "dev"

func main() {
	debug := flag.Bool("debug", false, "wait for Terraform to attach, for use with a debugger")
	flag.Parse()
	if err := provider.Serve(context.Background(), version, *debug); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}
