package bundle

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"helm.sh/helm/v3/pkg/action"
	"helm.sh/helm/v3/pkg/chart/loader"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

func configMap(owner, namespace string, text any) feature.File {
	return feature.ObjectFile(owner+"/"+feature.ManifestPath("ConfigMap", "notes"), map[string]any{
		"apiVersion": "v1", "kind": "ConfigMap", "metadata": map[string]any{"name": "notes", "namespace": namespace},
		"data": map[string]any{"text": text},
	})
}

// awkward has what a template engine, a splitter of documents or a reader of paths could trip over.
func awkward() []feature.File {
	return []feature.File{
		configMap("shop", "a", "{{ fail \"evaluated\" }} <no value> ${X}\n---\nmore\n"),
		configMap(`it's "{{ b }}" [1]`, "b", "on"),
		configMap("example.com", "c", "é"),
		feature.ObjectFile("shop/manifests/secret-key.yaml", map[string]any{
			"apiVersion": "v1", "kind": "Secret", "metadata": map[string]any{"name": "key"},
			"stringData": map[string]any{"last": "ends in blank lines\n\n\n"},
		}),
		{Path: "shop/observability/rule.yaml", Content: "not: installed\n"},
		{Path: "db [*] /docker/compose.yaml", Content: "password: x\n"},
	}
}

func write(t *testing.T, files []feature.File) string {
	t.Helper()
	dir := t.TempDir()
	for _, file := range files {
		location := filepath.Join(dir, file.Path)
		if err := os.MkdirAll(filepath.Dir(location), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(location, []byte(file.Content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func objectsIn(t *testing.T, text string) []string {
	t.Helper()
	parsed, err := document.Parse("output.yaml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	var objects []string
	for _, root := range parsed.Filled() {
		objects = append(objects, document.EncodeJSON(root.Value()))
	}
	slices.Sort(objects)
	return objects
}

func expectManifests(t *testing.T, got string, files []feature.File) {
	t.Helper()
	var want strings.Builder
	for _, file := range files {
		if file.Manifest {
			want.WriteString("---\n" + file.Content)
		}
	}
	if got, want := objectsIn(t, got), objectsIn(t, want.String()); !slices.Equal(got, want) {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func TestKubectlAcceptsTheKustomization(t *testing.T) {
	if _, err := exec.LookPath("kubectl"); err != nil {
		t.Skip("kubectl is not on PATH")
	}
	files := awkward()
	added, err := Kustomize(files)
	if err != nil {
		t.Fatal(err)
	}
	built, err := exec.CommandContext(t.Context(), "kubectl", "kustomize", write(t, append(added, files...))).CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, built)
	}
	expectManifests(t, string(built), files)
}

func TestHelmInstallsTheManifestsVerbatim(t *testing.T) {
	files := awkward()
	added, err := HelmChart("shop", "1.2.3", files)
	if err != nil {
		t.Fatal(err)
	}
	dir := write(t, append(added, files...))
	lint := action.NewLint()
	lint.Strict = true
	if result := lint.Run([]string{dir}, nil); len(result.Errors) > 0 {
		t.Errorf("lint: %v", result.Errors)
	}
	loaded, err := loader.Load(dir)
	if err != nil {
		t.Fatal(err)
	}
	for _, file := range loaded.Files {
		if !strings.Contains(file.Name, "/manifests/") && file.Name != ".helmignore" {
			t.Errorf("the chart holds %s", file.Name)
		}
	}
	install := action.NewInstall(&action.Configuration{Log: t.Logf})
	install.DryRun, install.ClientOnly, install.ReleaseName = true, true, "shop"
	release, err := install.Run(loaded, nil)
	if err != nil {
		t.Fatal(err)
	}
	expectManifests(t, release.Manifest, files)
}

func TestNothingToBundle(t *testing.T) {
	files := []feature.File{{Path: "db/compose.yaml"}}
	if added, err := Kustomize(files); added != nil || err != nil {
		t.Errorf("got %v, %v", added, err)
	}
	if _, err := HelmChart("shop", "1.0.0", files); err == nil || !strings.Contains(err.Error(), "would be empty") {
		t.Errorf("got %v", err)
	}
}

func TestOneObjectFromTwoFeatures(t *testing.T) {
	added, err := Kustomize([]feature.File{configMap("b", "x", "same"), configMap("a", "x", "same")})
	if err != nil || !strings.HasSuffix(added[0].Content, "resources:\n  - a/manifests/configmap-notes.yaml\n") {
		t.Errorf("equal objects give %v, %v", added, err)
	}
	_, err = Kustomize([]feature.File{configMap("a", "x", "one"), configMap("b", "x", mark.With("hunter2", mark.Secret))})
	if err == nil || !strings.Contains(err.Error(), "a/manifests/configmap-notes.yaml and b/manifests/") || strings.Contains(err.Error(), "hunter2") {
		t.Errorf("differing objects give %v", err)
	}
	unknown := configMap("b", "x", mark.With("", mark.Unknown))
	if added, _ := Kustomize([]feature.File{configMap("a", "x", "one"), unknown}); !added[0].Marks.Has(mark.Unknown) {
		t.Error("the list cannot be known while the objects may be equal")
	}
	if added, _ := Kustomize([]feature.File{unknown}); added[0].Marks != 0 {
		t.Error("an unknown manifest alone must leave the list known")
	}
}

func TestChartRefusals(t *testing.T) {
	_, err := HelmChart("my chart", "one", []feature.File{configMap("templates", "x", "")})
	for _, want := range []string{`"my chart"`, `"one"`, `The feature "templates"`} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s is not in %v", want, err)
		}
	}
}
