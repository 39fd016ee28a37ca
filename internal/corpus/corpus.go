// Package corpus finds the conformance cases. They belong to other projects, so they live outside the repository.
package corpus

import (
	"os"
	"path/filepath"
	"testing"
)

// Dir returns the named part of the folder that PATCHBAY_CORPUS points at, and skips the test when that is unset.
// A relative PATCHBAY_CORPUS starts at the root of the repository.
func Dir(t testing.TB, part string) string {
	t.Helper()
	root := os.Getenv("PATCHBAY_CORPUS")
	if root == "" {
		t.Skip("PATCHBAY_CORPUS is not set, so the conformance cases are not run")
	}
	if !filepath.IsAbs(root) {
		root = filepath.Join(Repository(t), root)
	}
	dir := filepath.Join(root, part)
	if _, err := os.Stat(dir); err != nil {
		t.Fatalf("PATCHBAY_CORPUS: %v", err)
	}
	return dir
}

// Repository returns the root of the repository that the test runs in.
func Repository(t testing.TB) string {
	t.Helper()
	dir, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	for {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
		parent := filepath.Dir(dir)
		if parent == dir {
			t.Fatal("the test does not run inside the repository")
		}
		dir = parent
	}
}
