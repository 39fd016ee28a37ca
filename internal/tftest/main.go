// Package tftest drives the real terraform binary in tests.
//
// Terraform starts the provider as a process of its own, several times a run, and the tests rely on that. The test
// binary itself plays the provider, so nothing has to be built a second time.
package tftest

import (
	"context"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/provider"
)

const pluginName = "terraform-provider-patchbay"

// VersionVariable makes the provider pass for another release when it is set in a Workspace's Env.
const VersionVariable = "PATCHBAY_TEST_VERSION"

// cliConfig is the file that points Terraform at the test binary.
var cliConfig string

// Main is the TestMain of every package that uses a Workspace.
func Main(m *testing.M) {
	if strings.HasPrefix(filepath.Base(os.Args[0]), pluginName) {
		if err := provider.Serve(context.Background(), "test"+os.Getenv(VersionVariable), false); err != nil {
			log.Fatal(err)
		}
		return
	}
	dir, err := os.MkdirTemp("", "patchbay-plugin")
	if err == nil {
		defer func() { _ = os.RemoveAll(dir) }()
		err = install(dir)
	}
	if err != nil {
		log.Panic(err)
	}
	m.Run()
}

func install(dir string) error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	if err := os.Symlink(self, filepath.Join(dir, pluginName+filepath.Ext(strings.TrimSuffix(self, ".test")))); err != nil {
		return err
	}
	cliConfig = filepath.Join(dir, "terraform.rc")
	// Without a direct block, Terraform never asks a registry.
	return os.WriteFile(cliConfig, fmt.Appendf(nil,
		"provider_installation {\n  dev_overrides {\n    \"patchbay/patchbay\" = %q\n  }\n}\n", dir), 0o600)
}

// Binary returns the program that PATCHBAY_TERRAFORM names, or else terraform or tofu from PATH.
func Binary(t testing.TB) string {
	t.Helper()
	for _, name := range []string{os.Getenv("PATCHBAY_TERRAFORM"), "terraform", "tofu"} {
		if found, err := exec.LookPath(name); err == nil {
			return found
		}
	}
	t.Fatal("neither terraform nor tofu is on PATH; make test installs one")
	return ""
}
