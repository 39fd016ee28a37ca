package provider_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-framework/resource"

	"github.com/patchbay/terraform-provider-patchbay/internal/provider"
	"github.com/patchbay/terraform-provider-patchbay/internal/tftest"
)

// Each folder holds a configuration with the state that a release wrote for it. Add folders; never edit one.
func releasedStates(t *testing.T) []string {
	t.Helper()
	states, err := filepath.Glob("testdata/state/*/state.json")
	if err != nil || len(states) == 0 {
		t.Fatalf("found no states: %v", err)
	}
	return states
}

func TestReleasedStatesOpenAndPlanEmpty(t *testing.T) {
	t.Parallel()
	for _, state := range releasedStates(t) {
		t.Run(filepath.Base(filepath.Dir(state)), func(t *testing.T) {
			t.Parallel()
			w := tftest.Copy(t, filepath.Dir(state))
			w.Write(tftest.StateFile, w.Read("state.json"))
			w.ExpectEmptyPlan()
		})
	}
}

func TestReleasedStateStillOwnsItsOutput(t *testing.T) {
	t.Parallel()
	w := tftest.Copy(t, "testdata/state/0.1.0-wiring")
	w.WriteFiles(map[string]string{tftest.StateFile: w.Read("state.json"), "out/mine.txt": "the user's"})
	w.Destroy()
	expectOnlyFiles(t, w, "mine.txt")
}

func TestEveryResourceHasAReleasedState(t *testing.T) {
	var all strings.Builder
	for _, state := range releasedStates(t) {
		content, err := os.ReadFile(state)
		if err != nil {
			t.Fatal(err)
		}
		all.Write(content)
	}
	for _, create := range provider.New("test").Resources(t.Context()) {
		var metadata resource.MetadataResponse
		create().Metadata(t.Context(), resource.MetadataRequest{ProviderTypeName: "patchbay"}, &metadata)
		if !strings.Contains(all.String(), `"type": "`+metadata.TypeName+`"`) {
			t.Errorf("no state holds a %s", metadata.TypeName)
		}
	}
}

// The state is given a wrong result, such as an earlier release might have left, so any rendering shows in the plan.
func TestOnlyAnotherReleaseRendersAnUnchangedPlanAfresh(t *testing.T) {
	t.Parallel()
	w := pairWorkspace(t, pairConfig(""))
	w.Apply()
	w.Replace(tftest.StateFile, "# dials", "# wrong")
	w.ExpectEmptyPlan()
	w.Env = []string{tftest.VersionVariable + "=2"}
	w.Apply()
	expectText(t, w.String(plant, "files", "app/compose.yaml"), "# dials")
}
