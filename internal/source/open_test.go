package source_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/source"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func folder(t *testing.T, names ...string) string {
	t.Helper()
	dir := t.TempDir()
	for _, name := range names {
		must(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o755))
		must(t, os.WriteFile(filepath.Join(dir, name), nil, 0o644))
	}
	return dir
}

func digest(t *testing.T, dir string) string {
	t.Helper()
	tree, err := source.Open(dir)
	must(t, err)
	return tree.Digest
}

func TestDigestSeesEveryEditAndNothingElse(t *testing.T) {
	original := digest(t, folder(t, "a/b", "é"))
	if digest(t, folder(t, "a/b", "e\u0301", ".git/HEAD", ".terraform/x", "terraform.tfstate")) != original {
		t.Error("the place, the files of tools, or the encoding of an accent changed the digest")
	}
	for name, edit := range map[string]func(file string) error{
		"content": func(file string) error { return os.WriteFile(file, []byte(" "), 0o644) },
		"name":    func(file string) error { return os.Rename(file, file+"2") },
		"run bit": func(file string) error { return os.Chmod(file, 0o755) },
		"removal": os.Remove,
	} {
		dir := folder(t, "a/b", "é")
		if must(t, edit(filepath.Join(dir, "a/b"))); digest(t, dir) == original {
			t.Errorf("a change of %s is not seen", name)
		}
	}
}

func TestLinksMayNotLeave(t *testing.T) {
	outside := folder(t, "private")
	for target, want := range map[string]string{
		"../a/b": "", "../a": "", outside: "points outside", "../..": "points outside", "..": "leads back", "none": "no such file",
	} {
		dir := folder(t, "a/b", "c/d")
		must(t, os.Symlink(target, filepath.Join(dir, "c/link")))
		_, err := source.Open(dir)
		if (err == nil) != (want == "") || !strings.Contains(fmt.Sprint(err), want) || fault.From(err).OnlyUnavailable() {
			t.Errorf("a link to %s: %v", target, err)
		}
	}
}

func TestUnderTakesWholeFolderNames(t *testing.T) {
	tree, err := source.Open(folder(t, "a/x", "a/y/z", "a-b/x", "a0", "a.txt"))
	must(t, err)
	if under := tree.Under("a"); len(under) != 2 || under[1].Path != "a/y/z" {
		t.Error(under)
	}
}

// The large files are sparse: they must be refused by their size, before anything is read.
func TestLimits(t *testing.T) {
	for want, c := range map[string]struct{ files, bytes int }{
		"16 MiB": {1, source.MaxFileBytes + 1}, "256 MiB": {17, source.MaxFileBytes}, "20000 files": {source.MaxFiles + 1, 0},
	} {
		dir := folder(t, "0")
		must(t, os.Truncate(filepath.Join(dir, "0"), int64(c.bytes)))
		for i := 1; i < c.files; i++ {
			must(t, os.Link(filepath.Join(dir, "0"), filepath.Join(dir, fmt.Sprint(i))))
		}
		if _, err := source.Open(dir); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}
