package fleet_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/patchbay/terraform-provider-patchbay/internal/tftest"
)

func TestMain(m *testing.M) {
	tftest.Main(m)
	recordUsage()
}

// Under the race detector, this is what has Terraform call the provider from many goroutines at once.
func TestFleetIsWiredWhole(t *testing.T) {
	const features = 30
	w := estate(t, withForEach, features)
	w.Apply("-parallelism=30")
	w.ExpectEmptyPlan()
	for i := range features {
		next := (i + 7) % features
		got := w.String("patchbay_architecture.fleet", "files", fmt.Sprintf("f%d/compose.yaml", i))
		if want := fmt.Sprintf("second_host: f%d\n      second_port: %d\n", next, 10000+next); !strings.Contains(got, want) {
			t.Errorf("f%d lacks %q", i, want)
		}
	}
}

func TestStateHoldsEachFileOnce(t *testing.T) {
	w := estate(t, withBlocks, 10)
	w.Apply()
	if count := strings.Count(w.Read(tftest.StateFile), "value-0-of-f3 "); count != 1 {
		t.Errorf("the state holds a file %d times", count)
	}
}

func timePlan(w *tftest.Workspace) time.Duration {
	start := time.Now()
	w.Run("plan", "-no-color")
	return time.Since(start)
}

// compare plans both workspaces in turn, so that a busy machine slows both alike.
func compare(ours, base *tftest.Workspace) func(*testing.B) {
	return func(b *testing.B) {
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
}

func benchmarkPlans(b *testing.B, declare shape) {
	ours, base := estate(b, declare, 200), baseline(b, declare, 200)
	b.Run("first plan", compare(ours, base))
	ours.Apply()
	base.Apply()
	ours.ExpectEmptyPlan()
	b.Run("no changes", compare(ours, base))
}

func BenchmarkForEach(b *testing.B) { benchmarkPlans(b, withForEach) }

func BenchmarkBlocks(b *testing.B) { benchmarkPlans(b, withBlocks) }
