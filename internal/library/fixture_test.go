package library_test

import (
	"context"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/library"
)

type object = map[string]any

// outlineFormat reads outlines that are written as JSON: in a folder's manifest.yaml, or in loose *.json files at
// any depth. The real formats meet the library in the provider's tests.
type outlineFormat struct{}

func (outlineFormat) Name() string { return "outline" }

func (f outlineFormat) Recognizes(location string) bool { return len(f.files(location)) > 0 }

func (outlineFormat) files(location string) []string {
	manifest := filepath.Join(strings.TrimSuffix(location, "manifest.yaml"), "manifest.yaml")
	if data, _ := os.ReadFile(manifest); strings.Contains(string(data), "{") {
		return []string{manifest}
	}
	var parts []string
	_ = filepath.WalkDir(location, func(path string, _ os.DirEntry, _ error) error {
		if filepath.Ext(path) == ".json" {
			parts = append(parts, path)
		}
		return nil
	})
	return parts
}

func (f outlineFormat) Describe(location string) ([]feature.Outline, error) {
	var all []feature.Outline
	for _, file := range f.files(location) {
		var outlines []feature.Outline
		data, _ := os.ReadFile(file)
		if err := json.Unmarshal([]byte("["+string(data)+"]"), &outlines); err != nil {
			return nil, fault.New("Invalid outline", "%v.", err).At(fault.Position{File: filepath.ToSlash(file), Line: 1})
		}
		for _, outline := range outlines {
			outline.Position.File = filepath.ToSlash(file)
			all = append(all, outline)
		}
	}
	return all, nil
}

func (outlineFormat) Load(context.Context, *feature.Request) (*feature.Feature, error) {
	return nil, errors.New("a library never loads a feature")
}

// lay writes files into a new working folder. A name that ends in a slash stands for the manifest of that folder.
func lay(t *testing.T, files map[string]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, content := range files {
		if strings.HasSuffix(name, "/") {
			name += "manifest.yaml"
		}
		if err := errors.Join(os.MkdirAll(filepath.Dir(name), 0o755), os.WriteFile(name, []byte(content), 0o644)); err != nil {
			t.Fatal(err)
		}
	}
}

func search(t *testing.T, query library.Query) *library.Library {
	t.Helper()
	if query.Paths == nil {
		query.Paths = []string{"."}
	}
	found, err := library.Search(t.Context(), feature.NewLoader(outlineFormat{}), query)
	if err != nil {
		t.Fatal(err)
	}
	return found
}

// sources returns "id=source" for the newest version of each feature.
func sources(found *library.Library) string {
	var pairs []string
	for _, id := range found.IDs() {
		pairs = append(pairs, id+"="+found.Versions(id)[0].Source)
	}
	return strings.Join(pairs, " ")
}

// expectFaults demands one fault for each fragment, which may be in its text or be its argument in brackets.
func expectFaults(t *testing.T, faults fault.List, fragments ...string) {
	t.Helper()
	if len(faults) != len(fragments) {
		t.Errorf("want %d faults, got:\n%v", len(fragments), faults)
	}
	for _, fragment := range fragments {
		if !slices.ContainsFunc(faults, func(f fault.Fault) bool {
			return strings.Contains("["+strings.Join(f.Argument, ".")+"] "+f.Error(), fragment)
		}) {
			t.Errorf("no fault holds %q:\n%v", fragment, faults)
		}
	}
}
