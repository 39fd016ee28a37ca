package pratexo_test

import (
	"encoding/json"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/pratexo"
	. "github.com/patchbay/terraform-provider-patchbay/internal/format/pratexo/pratexotest"
)

func tryLoad(t *testing.T, files Feature, settings feature.Settings) (*feature.Feature, error) {
	t.Helper()
	settings.Name, settings.Source = "it", files.Write(t, filepath.Join(t.TempDir(), "2.5.1"))
	return feature.NewLoader(pratexo.New(nil)).Load(t.Context(), settings)
}

func mustLoad(t *testing.T, files Feature, settings feature.Settings) *feature.Feature {
	t.Helper()
	loaded, err := tryLoad(t, files, settings)
	if err != nil {
		t.Fatal(err)
	}
	return loaded
}

func outputOf(t *testing.T, f *feature.Feature, wiring feature.Wiring) map[string]feature.File {
	t.Helper()
	rendering, err := f.Renderer.Render(t.Context(), wiring)
	if err != nil {
		t.Fatal(err)
	}
	output, err := rendering.Output(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	files := map[string]feature.File{}
	for _, file := range output.Files {
		files[file.Path] = file
	}
	return files
}

const kitManifest = `---
id: store
name: Store
organization: storage-team
version: 1.10
deployments:
  - kind: docker_compose
    featureId: store-docker
    name: Runs under Compose
    categories: [databases]
    uiSchemaRef: schemas/form.json
    dependencies:
      - {featureId: docker, name: Docker, version: 1.0.0}
    ingresses:
      - {id: in, name: Inside, isExternal: False, default: True}
  - kind: ansible_script
`

func kitFeature() Feature {
	return Feature{
		Manifest: kitManifest, Ingress: "{}", Compose: "services: {}\n", "native/playbook.yaml": "- hosts: {{ not: yaml }} ]\n",
		"container/schemas/form.json":              `{"$schema": "http://json-schema.org/schema#", "properties": {"debug": {"type": "boolean", "default": True}}}`,
		"container/schemas/schemaParserRules.json": `{"rule": 1}`,
	}
}

func TestManifestWithDeployments(t *testing.T) {
	loaded := mustLoad(t, kitFeature(), feature.Settings{Select: "docker_compose"})
	got := []any{loaded.Identities(), loaded.Version, loaded.Owner, loaded.Description, loaded.Dependencies, loaded.Inputs}
	want := []any{
		[]string{"store", "Store", "store-docker"}, "1.10", "storage-team", "Runs under Compose",
		[]feature.Dependency{{ID: "docker", Version: "1.0.0"}}, []feature.Input{{Name: "debug", Type: "boolean", Default: true}},
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
	if len(loaded.Warnings) != 1 || loaded.Warnings[0].Summary != "Parser rules are ignored" {
		t.Error(loaded.Warnings)
	}
	native := outputOf(t, mustLoad(t, kitFeature(), feature.Settings{Select: "native"}), feature.Wiring{})
	if len(native) != 1 || native["playbook.yaml"].Content != kitFeature()["native/playbook.yaml"] {
		t.Errorf("a file that nothing patches need not parse, but got %v", native)
	}
	if _, err := tryLoad(t, kitFeature(), feature.Settings{}); err == nil || !strings.Contains(err.Error(), `"ansible_script", "container"`) {
		t.Errorf("without select: %v", err)
	}
}

func TestDescribeListsEachDeployment(t *testing.T) {
	outlines, err := pratexo.New(nil).Describe(kitFeature().Write(t, t.TempDir()))
	if err != nil || len(outlines) != 2 || outlines[0].Select != "container" || outlines[1].Select != "native" || len(outlines[0].Inputs) != 1 {
		t.Errorf("%+v, %v", outlines, err)
	}
}

func TestOutputAndVersionFollowTheFolders(t *testing.T) {
	loaded := mustLoad(t, Client().With("README.md", "x", "container/deep/logo.png", "\x89PNG\x00", "container/empty.json", ""), feature.Settings{})
	files := outputOf(t, loaded, feature.Wiring{})
	if got := slices.Sorted(maps.Keys(files)); !slices.Equal(got, []string{"compose.yaml", "deep/logo.png", "empty.json"}) {
		t.Error(got)
	}
	if !files["deep/logo.png"].Binary || files["empty.json"].Binary || loaded.Version != "2.5.1" {
		t.Errorf("%v, version %q", files, loaded.Version)
	}
}

func TestBrokenFeaturesAreLocated(t *testing.T) {
	inputs := func(key string, value any) feature.Settings {
		return feature.Settings{Inputs: map[string]any{key: value}}
	}
	for name, c := range map[string]struct {
		files    Feature
		settings feature.Settings
		want     []string
	}{
		"empty manifest":     {Server().With(Manifest, ""), feature.Settings{}, []string{"is empty"}},
		"all manifest flaws": {Server().With(Manifest, "ingresses:\n- id: in\n  default: maybe\n- id: in\n"), feature.Settings{}, []string{`"id" needs a value`, "manifest.yaml:3", "also on line 2"}},
		"no patch file":      {Server().With(Manifest, "id: a\ningresses:\n- id: other\n"), feature.Settings{}, []string{"manifest.yaml:3", "routing/other.json", `"in.json"`}},
		"id leaves routing":  {Server().With(Manifest, "id: a\ningresses:\n- id: ../schemas/ui.schema\n"), feature.Settings{}, []string{"Patch file is missing"}},
		"empty patch file":   {Server().With(Ingress, " \n"), feature.Settings{}, []string{"in.json", "write {}"}},
		"no install folder":  {Feature{Manifest: "id: a\n", "docker/compose.yaml": ""}, feature.Settings{}, []string{`"container"`}},
		"schema outside":     {Server().With(Manifest, "id: a\nuiSchemaRef: ../../x.json\n"), feature.Settings{}, []string{"manifest.yaml:2", "inside the install-type folder"}},
		"patch outside":      {Client().With(Egress, `{"files": `+Rule("../manifest.yaml")+"}"), feature.Settings{}, []string{"outside its folder"}},
		"two of a name":      {Client().With("container/old/compose.yaml", ""), feature.Settings{}, []string{"out.json:1", `"./compose.yaml", "old/compose.yaml"`}},
		"all rule flaws": {
			Client().With(Egress, `{"files": `+RuleIf(`{"type": "sometimes"}, {"type": "cel", "expression": "1 +"}`, "compose.yaml",
				`{"op": "add", "path": "/a", "value": 1}`, `{"op": "remove", "path": "/externalVariables/a"}`)+"}"),
			feature.Settings{}, []string{`type "sometimes"`, "1 +", "starts with /self", "out.json:2: A remove cannot change"},
		},
		"unknown input":    {Server(), inputs("prot", "1"), []string{`no input "prot"`, `"Service Port", "password", "port"`}},
		"invalid input":    {Server(), inputs("Service Port", json.Number("70000")), []string{"ui.schema.json:2", "maximum: 65535", "70000"}},
		"stale midlayer":   {Server().With(Compose, "services: {app: {environment: {}}}\n"), feature.Settings{}, []string{"midlayer.json:2", `no key "URL"`, `input "port"`}},
		"broken Compose":   {Server().With(Compose, "a:\n\tb: 1\n"), feature.Settings{}, []string{"compose.yaml:2", "tabs"}},
		"patch of no file": {Server(), feature.Settings{Patches: map[string]any{"x.yaml": []any{}}}, []string{`no file "x.yaml"`, `"notes.txt"`}},
		"foreign argument": {Server(), feature.Settings{Environment: "dev"}, []string{"no use for environment"}},
		"no such endpoint": {Server(), feature.Settings{DisabledEndpoints: []string{"x"}}, []string{`no endpoint "x"`, `"in"`}},
	} {
		_, err := tryLoad(t, c.files, c.settings)
		for _, want := range c.want {
			if !strings.Contains(fault.From(err).Error(), want) {
				t.Errorf("%s: want %q in: %v", name, want, err)
			}
		}
	}
}

func TestMisspeltFieldsAreNotDroppedSilently(t *testing.T) {
	loaded := mustLoad(t, Server().With(Manifest, "id: a\ningresses:\n- id: in\n  isexternal: true\n", Ingress, `{"return": {}}`), feature.Settings{})
	if text := loaded.Warnings.Error(); !strings.Contains(text, `"isexternal"`) || !strings.Contains(text, `"return"`) {
		t.Error(text)
	}
}

func FuzzFeatureFiles(f *testing.F) {
	paths := []string{Manifest, Schema, Midlayer, Ingress, Compose}
	for i, path := range paths {
		f.Add(uint8(i), Server()[path])
	}
	f.Add(uint8(0), kitManifest)
	f.Fuzz(func(t *testing.T, which uint8, content string) {
		loaded, err := tryLoad(t, Server().With(paths[int(which)%len(paths)], content), feature.Settings{})
		for _, problem := range fault.From(err) {
			if problem.Position.File == "" {
				t.Fatalf("not located: %v", problem)
			}
		}
		if err != nil || len(loaded.Ingresses) == 0 {
			return
		}
		use := feature.IngressUse{ID: loaded.Ingresses[0].ID, Route: "route"}
		if rendering, err := loaded.Renderer.Render(t.Context(), feature.Wiring{Ingresses: []feature.IngressUse{use}}); err == nil {
			_, _ = rendering.Returns(t.Context(), use.ID)
			_, _ = rendering.Output(t.Context())
		}
	})
}
