package fleet_test

import (
	"os"
	"testing"
	"time"

	"github.com/patchbay/terraform-provider-patchbay/internal/tftest"
)

func TestMain(m *testing.M) { tftest.Main(m) }

func timePlan(w *tftest.Workspace) time.Duration {
	start := time.Now()
	w.Run("plan", "-no-color")
	return time.Since(start)
}

// compare plans both workspaces in turn, so that a busy machine slows both alike.
func compare(b *testing.B, ours, base *tftest.Workspace) {
	var oursTime, baseTime time.Duration
	for b.Loop() {
		baseTime += timePlan(base)
		oursTime += timePlan(ours)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(oursTime.Seconds()/float64(b.N), "patchbay-s")
	b.ReportMetric(baseTime.Seconds()/float64(b.N), "terraform_data-s")
	b.ReportMetric(oursTime.Seconds()/baseTime.Seconds(), "ratio")
}

func BenchmarkFirstPlan(b *testing.B) { compare(b, estate(b, 200), baseline(b, 200)) }

func BenchmarkPlanWithNoChanges(b *testing.B) {
	ours, base := estate(b, 200), baseline(b, 200)
	ours.Apply()
	base.Apply()
	ours.ExpectEmptyPlan()
	compare(b, ours, base)
	state, err := os.Stat(ours.Path(tftest.StateFile))
	if err != nil {
		b.Fatal(err)
	}
	b.ReportMetric(float64(state.Size())/1e6, "state-MB")
}
