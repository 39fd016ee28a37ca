package provider_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/corpus"
	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/judge"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
	"github.com/patchbay/terraform-provider-patchbay/internal/source"
	"github.com/patchbay/terraform-provider-patchbay/internal/tftest"
)

// needsCluster reports whether an example is left to internal/plane/acceptance, which has an API server.
func needsCluster(example string) bool { return strings.HasPrefix(example, "09-") }

// exampleWorkspace copies all examples, since one may use another's module, and works in the folder of one.
func exampleWorkspace(t *testing.T, example string) *tftest.Workspace {
	t.Helper()
	w := tftest.New(t, "")
	root := filepath.Join(corpus.Repository(t), "examples")
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		// Someone may have run an example in the checkout. A release.tf needs the Helm provider and a cluster.
		case source.Ignored(entry.Name()) || entry.Name() == "rendered" || entry.Name() == "release.tf":
			if entry.IsDir() {
				return fs.SkipDir
			}
		case !entry.IsDir():
			content, err := os.ReadFile(path)
			w.Write(strings.TrimPrefix(path, root), string(content))
			return err
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	w.Dir = w.Path(example)
	w.Run("get")
	return w
}

func TestExamples(t *testing.T) {
	t.Parallel()
	dirs, err := filepath.Glob(filepath.Join(corpus.Repository(t), "examples", "[0-9][0-9]-*"))
	if err != nil || len(dirs) == 0 {
		t.Fatalf("found no examples: %v", err)
	}
	views := exampleViews{diagrams: map[string]string{}, catalogs: map[string]string{}}
	t.Run("apply", func(t *testing.T) {
		for _, dir := range slices.DeleteFunc(dirs, func(dir string) bool { return needsCluster(filepath.Base(dir)) }) {
			t.Run(filepath.Base(dir), func(t *testing.T) {
				t.Parallel()
				w := exampleWorkspace(t, filepath.Base(dir))
				w.Apply()
				w.ExpectEmptyPlan()
				views.collect(filepath.Base(dir), w)
			})
		}
	})
	t.Run("Mermaid draws their diagrams", func(t *testing.T) { judge.Mermaid.Accepts(t, views.diagrams) })
	t.Run("Backstage takes their catalogs", func(t *testing.T) { judge.Backstage.Accepts(t, views.catalogs) })
}

type exampleViews struct {
	mutex              sync.Mutex
	diagrams, catalogs map[string]string
}

// collect takes the diagrams and catalogs of an applied example, after adding a catalog for each architecture.
func (v *exampleViews) collect(example string, w *tftest.Workspace) {
	architectures := map[string]any{}
	for address, attributes := range w.Values() {
		if _, isArchitecture := mark.Get(attributes, "diagram"); isArchitecture && !strings.HasPrefix(address, "output.") {
			architectures[address] = attributes
		}
	}
	// Those in modules cannot be referred to, so they travel through a file.
	w.Write("architectures.json", document.EncodeJSON(architectures))
	w.Write("every_catalog_override.tf", tftest.Requirements) // The root may leave the provider to a module.
	w.Write("every_catalog.tf", `
data "patchbay_catalog" "every_architecture" {
  for_each = jsondecode(file("architectures.json"))
  name     = each.value.name
  features = each.value.features
  routes   = each.value.routes
}`)
	w.Apply("-target=data.patchbay_catalog.every_architecture")

	v.mutex.Lock()
	defer v.mutex.Unlock()
	for address := range architectures {
		v.diagrams[example+" "+address] = w.String(address, "diagram")
	}
	for address := range w.Values() {
		if strings.Contains(address, "data.patchbay_catalog.") {
			v.catalogs[example+" "+address] = w.String(address, "yaml")
		}
	}
}

func TestTheReadmeShowsTheDiagramOfTheDemo(t *testing.T) {
	t.Parallel()
	readme, err := os.ReadFile(filepath.Join(corpus.Repository(t), "README.md"))
	if err != nil {
		t.Fatal(err)
	}
	block := "```mermaid\n" + exampleWorkspace(t, "01-iot-plant").Plan().String("patchbay_architecture.plant", "diagram") + "```\n"
	if !strings.Contains(strings.ReplaceAll(string(readme), "\r\n", "\n"), block) {
		t.Errorf("README.md should hold:\n%s", block)
	}
}
