package library_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/library"
)

func TestFeaturesAreFoundAtAnyDepth(t *testing.T) {
	lay(t, map[string]string{
		"a/": `{"ID": "a"}`, "a/tests/": `{"ID": "inside a feature"}`, "deep/er/b/1.0.0/": `{"ID": "b"}`,
		".git/c/": `{"ID": "hidden"}`, "node_modules/d/": `{"ID": "foreign"}`, "README.md": "", "shop/": "kind: Namespace",
		"top.json": `{"ID": "top"}`, "shop/web.json": `{"ID": "web"}, {"ID": "api"}`, "shop/db/db.json": `{"ID": "db"}`,
	})
	found := search(t, library.Query{})
	if got, want := sources(found), "a=a api=shop b=deep/er/b/1.0.0 db=shop/db top=. web=shop"; got != want {
		t.Errorf("got %s", got)
	}
	expectFaults(t, found.Warnings)
	if got := sources(search(t, library.Query{Paths: []string{"a/", "shop/db/db.json"}})); got != "a=a db=shop/db/db.json" {
		t.Errorf("paths that are features themselves gave %s", got)
	}
}

func TestLinksAreFollowedOnce(t *testing.T) {
	lay(t, map[string]string{"lib/a/2.0.0/": `{"ID": "a"}`, "elsewhere/b/": `{"ID": "b"}`})
	for link, target := range map[string]string{
		"lib/a/0-latest": "2.0.0", "lib/a/loop": "..", "lib/vendor": "../elsewhere", "lib/gone": "nowhere",
	} {
		if err := os.Symlink(target, link); err != nil {
			t.Fatal(err)
		}
	}
	found := search(t, library.Query{Paths: []string{"lib"}})
	if got := sources(found); got != "a=lib/a/2.0.0 b=lib/vendor/b" {
		t.Errorf("got %s", got)
	}
	expectFaults(t, found.Warnings, "Cannot read lib/gone")
}

func TestABrokenFeatureIsOnlyAWarning(t *testing.T) {
	lay(t, map[string]string{
		"bad/": `{`, "bad/below/": `{"ID": "below"}`, "good/": `{"ID": "good"}`,
		"loose/bad.json": `{`, "loose/fine.json": `{"ID": "fine"}`,
	})
	found := search(t, library.Query{})
	if got := sources(found); got != "below=bad/below fine=loose/fine.json good=good" {
		t.Errorf("got %s", got)
	}
	expectFaults(t, found.Warnings, "bad/manifest.yaml:1", "loose/bad.json:1")
	if err := found.Warnings.Err(); err != nil {
		t.Error(err)
	}
}

func TestVersionsAreOrderedBySemver(t *testing.T) {
	want := []string{"10.0.0", "v2.1", "2.0.0", "2.0.0-rc.10", "2.0.0-rc.9", "1.10.0", "1.9.0", "nightly", "latest", ""}
	files := map[string]string{}
	for _, version := range want {
		files["a/at "+version+"/"] = fmt.Sprintf(`{"ID": "a", "Version": %q}`, version)
	}
	lay(t, files)
	found := search(t, library.Query{})
	var got []string
	for _, entry := range found.Versions("a") {
		got = append(got, entry.Version)
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
	for version, source := range map[string]string{"": "a/at 10.0.0", "1.9.0": "a/at 1.9.0", "1.9": ""} {
		if entry, has := found.Find("a", version); entry.Source != source || has != (source != "") {
			t.Errorf("Find(%q) gave %q, %t", version, entry.Source, has)
		}
	}
}

func TestTheLaterPathWins(t *testing.T) {
	const a = `{"ID": "a", "Version": "1.0.0"}`
	lay(t, map[string]string{"z/a/": a, "m/a/": a, "b/a/": a})
	for _, test := range []struct {
		paths, replaced, warnings []string
		source                    string
	}{
		{paths: []string{"z", "m", "b"}, source: "b/a", replaced: []string{"z/a", "m/a"}},
		{paths: []string{"z", "m", "z"}, source: "z/a", replaced: []string{"m/a"}},
		{paths: []string{"z", "./z/a"}, source: "z/a"},
		{paths: []string{"."}, source: "z/a", replaced: []string{"b/a", "m/a"}, warnings: []string{"so has b/a", "so has m/a"}},
	} {
		found := search(t, library.Query{Paths: test.paths})
		if got := found.Versions("a"); len(got) != 1 || got[0].Source != test.source || !slices.Equal(got[0].Replaced, test.replaced) {
			t.Errorf("%q: got %+v", test.paths, got)
		}
		expectFaults(t, found.Warnings, test.warnings...)
	}
}

func TestIncludeAndExclude(t *testing.T) {
	lay(t, map[string]string{"a/": `{"ID": "mqtt-docker"}, {"ID": "mqtt-helm"}, {"ID": "acme/db"}, {"ID": "web"}`})
	for _, test := range []struct{ include, exclude, want, warnings []string }{
		{include: []string{"mqtt-*", "w?b"}, exclude: []string{"*-helm"}, want: []string{"mqtt-docker", "web"}},
		{exclude: []string{"[m-w]*", "nothing"}, want: []string{"acme/db"}},
		{include: []string{"*db"}, want: []string{"acme/db"}},
		{include: []string{"mqtt"}, warnings: []string{`[include] Glob matches no feature: No id matches "mqtt". The ids are: "acme/db"`}},
	} {
		found := search(t, library.Query{Include: test.include, Exclude: test.exclude})
		if !slices.Equal(found.IDs(), test.want) {
			t.Errorf("%+v: got %q", test, found.IDs())
		}
		expectFaults(t, found.Warnings, test.warnings...)
	}
}

func TestAWrongQueryIsAnError(t *testing.T) {
	lay(t, nil)
	_, err := library.Search(t.Context(), feature.NewLoader(), library.Query{
		Paths: []string{"missing", ""}, Include: []string{"a[b"}, Exclude: []string{`a\`},
	})
	expectFaults(t, fault.From(err),
		"[paths] Cannot read source: missing", "[paths] Path is empty", "[include] Invalid glob", "[exclude] Invalid glob")
}

func TestACancelledSearchStops(t *testing.T) {
	lay(t, map[string]string{"a/": `{"ID": "a"}`})
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := library.Search(ctx, feature.NewLoader(outlineFormat{}), library.Query{Paths: []string{"."}})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
