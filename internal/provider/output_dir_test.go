package provider_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/tftest"
)

func remove(t *testing.T, w *tftest.Workspace, name string) {
	t.Helper()
	if err := os.RemoveAll(w.Path(name)); err != nil {
		t.Fatal(err)
	}
}

func expectOnlyFiles(t *testing.T, w *tftest.Workspace, want ...string) {
	t.Helper()
	const dir = "out"
	var got []string
	err := filepath.WalkDir(w.Path(dir), func(path string, entry os.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			got = append(got, strings.TrimPrefix(path, w.Path(dir)+"/"))
		}
		return err
	})
	if err != nil || fmt.Sprint(got) != fmt.Sprint(want) {
		t.Errorf("%s holds %.20q, want %q: %v", dir, got[:min(len(got), 10)], want, err)
	}
}

func TestDriftIsShownAndRepaired(t *testing.T) {
	t.Parallel()
	w := pairWorkspace(t, pairConfig(""))
	w.Write("out/app/compose.yaml", "the user's own")
	w.Plan().Warnings.Expect(t, "output_dir", "The apply will fail")
	w.ApplyFails().Expect(t, "out/app/compose.yaml", "did not write")
	expectOnlyFiles(t, w, "app/compose.yaml")
	remove(t, w, "out/app/compose.yaml")
	w.Apply()

	w.WriteFiles(map[string]string{"out/app/compose.yaml": "edited", "out/app/mine.txt": "the user's"})
	remove(t, w, "out/db/notes.txt")
	expectText(t, w.Plan().Text(), `"app/compose.yaml" = "edited"`, `"db/notes.txt"     = "deleted"`)
	w.Apply(tftest.PlanFile)
	expectText(t, w.Read("out/app/compose.yaml")+w.Read("out/db/notes.txt"), "# dials", "Nothing patches")

	remove(t, w, "server/container/notes.txt")
	w.Apply("-replace", plant)
	w.ExpectEmptyPlan()
	expectOnlyFiles(t, w, "app/compose.yaml", "app/mine.txt", "db/compose.yaml")
}

func TestSourceThatIsGoneStopsAnApplyButNotADestroy(t *testing.T) {
	t.Parallel()
	w := pairWorkspace(t, pairConfig("")+`resource "terraform_data" "file" { for_each = patchbay_architecture.plant.files }`)
	w.Apply()
	w.Write("out/mine.txt", "the user's")
	remove(t, w, "server")
	w.ApplyFails().Expect(t, "error", "source = ", "no such file")
	w.Plan().Warnings.Expect(t, "A destroy does not need it")
	w.Destroy()
	expectOnlyFiles(t, w, "mine.txt")
}

func TestWriteThatFailsIsMadeGoodByTheNextRun(t *testing.T) {
	t.Parallel()
	w := pairWorkspace(t, pairConfig(`inputs = { port = var.port }`)+`variable "port" { default = 1 }`)
	w.Write("out/mine.txt", "the user's")
	w.Write("server/container/large.txt", strings.Repeat("x", 4<<20))
	w.Apply("-target", dial)
	// As on a full disk, the large file cannot be written.
	command := w.Limited("-f 2048", "apply", "-auto-approve", "-no-color")
	if output, err := command.CombinedOutput(); err == nil || !strings.Contains(string(output), "Cannot write output") {
		t.Fatalf("%v\n%.2000s", err, output[max(0, len(output)-2000):])
	}
	expectText(t, w.Read("out/app/compose.yaml"), "PORT: 1 ")
	remove(t, w, "server/container/large.txt")
	w.Apply("-var", "port=2")
	expectText(t, w.Read("out/app/compose.yaml"), "PORT: 2 ")
	w.Destroy("-var", "port=2")
	expectOnlyFiles(t, w, "mine.txt")
}

func TestReplacedArchitectureKeepsItsFiles(t *testing.T) {
	t.Parallel()
	w := pairWorkspace(t, pairConfig(`inputs = { port = var.port }`)+`variable "port" { default = 1 }`)
	w.Write("server/container/logo.png", "\x89PNG\x00")
	w.Apply()
	w.Run("taint", plant)
	remove(t, w, "server/container/logo.png")
	w.Apply("-var", "port=2")
	expectText(t, w.Read("out/app/compose.yaml"), "PORT: 2 ")

	w.Replace("main.tf", "  output_dir", "  lifecycle { create_before_destroy = true }\n  output_dir")
	w.Apply("-replace", plant, "-var", "port=2")
	w.ExpectEmptyPlan("-var", "port=2")
	expectOnlyFiles(t, w, "app/compose.yaml", "db/compose.yaml", "db/notes.txt")
}
