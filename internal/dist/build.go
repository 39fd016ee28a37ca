package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// goBuild returns a static program that holds no trace of where, when or from which checkout it was built.
func goBuild(ctx context.Context, source, version, platform string) ([]byte, error) {
	log.Printf("building for %s", platform)
	dir, err := os.MkdirTemp("", "patchbay-dist")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(dir) }()

	program := filepath.Join(dir, project)
	system, architecture, _ := strings.Cut(platform, "_")
	command := exec.CommandContext(ctx, "go", "build", "-trimpath", "-buildvcs=false",
		"-ldflags=-s -w -buildid= -X main.version="+version, "-o", program, ".")
	command.Dir = source
	// The last four are the defaults, which the builder's own settings might otherwise replace.
	command.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+architecture,
		"GOFLAGS=-mod=readonly", "GOWORK=off", "GOAMD64=v1", "GOARM64=v8.0")
	if output, err := command.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("go build for %s: %w\n%s", platform, err, output)
	}
	return os.ReadFile(program)
}
