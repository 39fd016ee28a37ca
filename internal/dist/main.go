// Command dist builds a release as the Terraform Registry takes it: a zip per platform, the manifest, and their
// checksums. The same source, version and Go toolchain give the same bytes on any machine.
//
// Run it from the root of the repository. .goreleaser.yml builds the same set of files, and signs them.
package main

import (
	"context"
	"flag"
	"log"
	"os"
	"os/signal"
	"strings"
)

const allPlatforms = "darwin_amd64,darwin_arm64,linux_amd64,linux_arm64,windows_amd64,windows_arm64"

func main() {
	log.SetFlags(0)
	version := flag.String("version", "", "the version to build, such as 1.2.3")
	out := flag.String("out", "dist", "the folder to write to")
	platforms := flag.String("platforms", allPlatforms, "the platforms to build for, separated by commas")
	flag.Parse()

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := release{
		source: ".", out: *out, version: strings.TrimPrefix(*version, "v"), platforms: strings.Split(*platforms, ","),
		compile: goBuild,
	}.write(ctx)
	stop()
	if err != nil {
		log.Fatalf("dist: %v", err)
	}
}
