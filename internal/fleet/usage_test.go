package fleet_test

import (
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/tftest"
)

const usageVariable = "PATCHBAY_TEST_USAGE"

// recordUsage has a provider that is about to exit add its CPU seconds and peak memory to a file. It needs Linux.
func recordUsage() {
	log, err := os.OpenFile(os.Getenv(usageVariable), os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return
	}
	defer func() { _ = log.Close() }()
	stat, _ := os.ReadFile("/proc/self/stat")
	status, _ := os.ReadFile("/proc/self/status")
	if peak := regexp.MustCompile(`VmHWM:\s*(\d+)`).FindSubmatch(status); peak != nil {
		const userTicks, systemTicks = 13, 14
		fields := strings.Fields(string(stat))
		_, _ = fmt.Fprintln(log, fields[userTicks], fields[systemTicks], string(peak[1]))
	}
}

// measure reports what the provider's own processes use in a plan.
func measure(b *testing.B, w *tftest.Workspace) {
	w.Write("usage", "")
	w.Env = append(w.Env, usageVariable+"="+w.Path("usage"))
	for b.Loop() {
		w.Run("plan", "-no-color")
	}
	var ticks, peakKB, starts float64
	for line := range strings.Lines(w.Read("usage")) {
		var values [3]float64
		for i, field := range strings.Fields(line) {
			values[i], _ = strconv.ParseFloat(field, 64)
		}
		ticks, peakKB, starts = ticks+values[0]+values[1], max(peakKB, values[2]), starts+1
	}
	if starts == 0 {
		b.Skip("this system has no /proc")
	}
	const ticksPerSecond = 100
	b.ReportMetric(ticks/ticksPerSecond/float64(b.N), "provider-cpu-s")
	b.ReportMetric(peakKB/1000, "provider-MB")
	b.ReportMetric(starts/float64(b.N), "starts")
}

func BenchmarkProviderUsage(b *testing.B) {
	for _, features := range []int{1, 200, 2000} {
		b.Run(fmt.Sprint(features, " features"), func(b *testing.B) { measure(b, estate(b, withBlocks, features)) })
	}
}
