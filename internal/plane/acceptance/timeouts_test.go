package acceptance_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/tftest"
)

// expectAtTimeout expects a diagnostic that a run gives when its time is up. What it says must have been seen before
// then, so a slow machine gets further runs with longer limits.
func expectAtTimeout(t *testing.T, run func(limit string) tftest.Diagnostics, fragments ...string) {
	t.Helper()
	var refused tftest.Diagnostics
	for _, limit := range []string{"1s", "4s", "15s", "1m"} {
		refused = run(limit)
		if !slices.ContainsFunc(fragments, func(f string) bool { return !strings.Contains(fmt.Sprint(refused), f) }) {
			break
		}
	}
	refused.Expect(t, fragments...)
}

// setStoredTimeout changes a limit in the state, which is where a refresh and a destroy read it.
func setStoredTimeout(w *tftest.Workspace, operation, limit string) {
	stored := regexp.MustCompile(`("` + operation + `": ?)"\w+"`)
	w.Write(tftest.StateFile, stored.ReplaceAllString(w.Read(tftest.StateFile), `$1"`+limit+`"`))
}
