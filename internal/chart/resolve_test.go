package chart

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/opencontainers/go-digest"

	"github.com/patchbay/terraform-provider-patchbay/internal/chart/charttest"
	"github.com/patchbay/terraform-provider-patchbay/internal/chart/pull"
	"github.com/patchbay/terraform-provider-patchbay/internal/corpus"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/source"
)

func TestEveryKindOfAddress(t *testing.T) {
	search, server := charttest.Search(t), charttest.NewServer(t)
	archive := search.Archive(t)
	manifest := server.Publish("search", "1.4.0", archive).String()
	files := search.Under("charts/search").With(charttest.Files{"search.tgz": string(archive)})
	client := NewClient(Options{Pull: pull.Options{CacheDir: t.TempDir(), PlainHTTP: true}})
	registry := "oci://" + server.Host() + "/charts"
	for address, want := range map[string]feature.Chart{
		"./charts/search/":                    {Reference: "./feature/charts/search", Digest: "sha256:" + search.Tree("").Digest},
		"search.tgz":                          {Reference: "./feature/search.tgz"},
		server.OCI("search"):                  {Repository: registry, Reference: "search"},
		server.OCI("search") + ":1.4.0":       {Repository: registry, Reference: "search"},
		server.OCI("search") + "@" + manifest: {Repository: registry, Reference: "search@" + manifest},
		server.Repository():                   {Repository: server.Repository(), Reference: "search"},
		server.ArchiveURL("search", "1.4.0"):  {Reference: server.ArchiveURL("search", "1.4.0")},
	} {
		reference := localReference(files, address)
		reference.Name = "search"
		resolved, err := client.Resolve(t.Context(), reference)
		if err != nil {
			t.Fatal(err)
		}
		if want.Name, want.Version, want.ValuesFile = "search", "1.4.0", "values.yaml"; want.Digest == "" {
			want.Digest = digest.FromBytes(archive).String()
		}
		if diff := cmp.Diff(&want, resolved.Describe("values.yaml")); diff != "" {
			t.Errorf("%s:\n%s", address, diff)
		}
		if routing, err := resolved.Routing(t.Context(), releaseWith()); err != nil || routing.Data == nil {
			t.Errorf("%s: got %v, %v", address, routing, err)
		}
		if resolved.Holds("charts/search/Chart.yaml") != strings.HasPrefix(address, "./") || resolved.Holds("charts/search.txt") {
			t.Errorf("%s: Holds is wrong", address)
		}
	}
}

func TestBadCharts(t *testing.T) {
	search := charttest.Search(t)
	packed := func(files charttest.Files) string { return string(search.With(files).Archive(t)) }
	crowd, large := charttest.Files{}, strings.Repeat("x", 15<<20)
	for i := range source.MaxFiles {
		crowd[fmt.Sprint(i)] = ""
	}
	heavy, nested, inner := charttest.Files{}, packed(nil), packed(charttest.Files{"large": large})
	for i := range 18 {
		heavy[fmt.Sprintf("charts/%d.tgz", i)], nested = inner, packed(charttest.Files{"charts/inner.tgz": nested})
	}
	files := charttest.Files{
		"plain/values.yaml": "", "text.tgz": "text", "cut.tgz": packed(nil)[:300], "broken/Chart.yaml": "name: [",
		"library/Chart.yaml": "{apiVersion: v2, name: a, version: 1.0.0, type: library}", "nameless/Chart.yaml": "apiVersion: v2",
		"lacking/Chart.yaml": search["Chart.yaml"], "crowd.tgz": packed(crowd), "nested.tgz": nested, "escaping.tgz": packed(charttest.Files{"../x": ""}),
		"large.tgz": packed(charttest.Files{"large": large + large}),
	}.With(search.With(heavy).Under("heavy"))
	for address, want := range map[string]string{
		"../other": "outside the feature", "/charts/search": "outside the feature", "": "outside the feature", "absent": "no folder or archive at feature/absent",
		"plain": "no Chart.yaml", "text.tgz": "compressed with gzip", "cut.tgz": "damaged", "broken": "Chart.yaml cannot be read",
		"library": "library chart", "nameless": "name is required", "lacking": `lists "console", "toolbox"`, "escaping.tgz": "parent directory",
		"crowd.tgz": "20000 files", "nested.tgz": "16 levels", "large.tgz": "16 MiB", "heavy": "256 MiB",
	} {
		resolved, err := NewClient(Options{}).Resolve(t.Context(), localReference(files, address))
		if err == nil {
			_, err = resolved.Routing(t.Context(), releaseWith())
		}
		expectError(t, err, "feature/manifest.yaml:7", want)
	}
}

func TestHelmIgnoreApplies(t *testing.T) {
	const failing = `{{ fail "not ignored" }}`
	resolved := resolve(t, charttest.Search(t).With(charttest.Files{
		".helmignore": "*.bak\ndrafts/\n", "templates/a.bak": failing, "templates/drafts/b.yaml": failing, "templates/.c.swp": failing,
		"values.schema.json": "\uFEFF{}",
	}))
	if _, err := resolved.Check(t.Context(), releaseWith(), nil); err != nil {
		t.Error(err)
	}
}

func TestDefaultKubeVersionFollowsClientGo(t *testing.T) {
	module, err := os.ReadFile(filepath.Join(corpus.Repository(t), "go.mod"))
	if want := "k8s.io/client-go v0." + strings.Split(DefaultKubeVersion, ".")[1] + "."; err != nil || !strings.Contains(string(module), want) {
		t.Errorf("go.mod lacks %q (%v): update DefaultKubeVersion and the guide", want, err)
	}
}

func FuzzArchive(f *testing.F) {
	f.Add(charttest.Files{"Chart.yaml": "{name: a, version: 1.0.0}", "charts/b.tgz": string(charttest.Files{"x": ""}.Archive(f))}.Archive(f))
	f.Fuzz(func(t *testing.T, archive []byte) {
		if found, err := NewClient(Options{}).archiveContent(archive); err == nil {
			if loaded, err := found.load(); (loaded == nil) == (err == nil) {
				t.Errorf("got %v and %v", loaded, err)
			}
		}
	})
}
