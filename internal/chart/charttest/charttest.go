// Package charttest has what tests of Helm features share: charts, and servers on loopback that offer them.
package charttest

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"embed"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/corpus"
	"github.com/patchbay/terraform-provider-patchbay/internal/source"
)

//go:embed all:search
var embedded embed.FS

// Files are the texts of a folder by path.
type Files map[string]string

// Search returns a small chart with the habits of large public ones: a library, a sub-chart behind a condition,
// a schema, a lookup, a random password, certificates and a check of its own. Its version is 1.4.0.
func Search(t testing.TB) Files {
	t.Helper()
	folder, err := fs.Sub(embedded, "search")
	if err != nil {
		t.Fatal(err)
	}
	return read(t, folder)
}

// HasPublic reports whether PATCHBAY_CHARTS names a folder of public charts.
func HasPublic() bool { return os.Getenv("PATCHBAY_CHARTS") != "" }

// PublicDir returns the folder that PATCHBAY_CHARTS names, and skips the test when that is unset. A relative path
// starts at the root of the repository.
func PublicDir(t testing.TB) string {
	t.Helper()
	if !HasPublic() {
		t.Skip("PATCHBAY_CHARTS is not set, so no public chart is tried")
	}
	dir := os.Getenv("PATCHBAY_CHARTS")
	if !filepath.IsAbs(dir) {
		dir = filepath.Join(corpus.Repository(t), dir)
	}
	return dir
}

// Public returns a chart in PublicDir.
func Public(t testing.TB, name string) Files {
	t.Helper()
	return read(t, os.DirFS(filepath.Join(PublicDir(t), name)))
}

func read(t testing.TB, folder fs.FS) Files {
	t.Helper()
	files := Files{}
	err := fs.WalkDir(folder, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := fs.ReadFile(folder, name)
		files[name] = string(data)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

// With returns the files with others added or replaced.
func (f Files) With(others Files) Files {
	all := maps.Clone(f)
	maps.Copy(all, others)
	return all
}

// Under returns the files moved into a folder.
func (f Files) Under(folder string) Files {
	moved := Files{}
	for name, text := range f {
		moved[path.Join(folder, name)] = text
	}
	return moved
}

// Tree returns the files as if they had been read from dir.
func (f Files) Tree(dir string) *source.Tree {
	var files []source.File
	for name, text := range f {
		files = append(files, source.File{Path: name, Data: []byte(text)})
	}
	return source.NewTree(dir, files)
}

// Archive packs the files as `helm package` does. Equal files give equal bytes.
func (f Files) Archive(t testing.TB) []byte {
	t.Helper()
	var packed bytes.Buffer
	zipped := gzip.NewWriter(&packed)
	archive := tar.NewWriter(zipped)
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(f)) {
		check(archive.WriteHeader(&tar.Header{Name: "chart/" + name, Mode: 0o644, Size: int64(len(f[name]))}))
		_, err := archive.Write([]byte(f[name]))
		check(err)
	}
	check(archive.Close())
	check(zipped.Close())
	return packed.Bytes()
}
