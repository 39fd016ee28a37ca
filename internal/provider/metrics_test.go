package provider_test

import (
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/patchbay/terraform-provider-patchbay/internal/chart/charttest"
	"github.com/patchbay/terraform-provider-patchbay/internal/telemetry/otlptest"
	"github.com/patchbay/terraform-provider-patchbay/internal/tftest"
)

func metricsWorkspace(t *testing.T, variables ...string) *tftest.Workspace {
	t.Helper()
	w := exampleWorkspace(t, "01-iot-plant")
	w.Env = variables
	return w
}

func TestACollectorGetsTheMetricsOfAPlan(t *testing.T) {
	t.Parallel()
	for protocol, receiver := range map[string]*otlptest.Receiver{"http/protobuf": otlptest.HTTP(t), "grpc": otlptest.GRPC(t)} {
		metricsWorkspace(t, "OTEL_EXPORTER_OTLP_ENDPOINT="+receiver.URL, "OTEL_EXPORTER_OTLP_PROTOCOL="+protocol).Plan()
		totals := receiver.Totals()
		for _, metric := range []string{
			"patchbay.loads{patchbay.format=pratexo}", "patchbay.renders{patchbay.format=pratexo}",
			"patchbay.cache.misses{patchbay.cache=source,patchbay.format=pratexo}",
		} {
			if totals["patchbay-format-pratexo "+metric] < 3 {
				t.Errorf("%s: %s does not count the demo's three features: %v", protocol, metric, totals)
			}
		}
	}
}

func TestMetricsCanBeSwitchedOff(t *testing.T) {
	t.Parallel()
	receiver := otlptest.HTTP(t)
	metricsWorkspace(t, "OTEL_EXPORTER_OTLP_ENDPOINT="+receiver.URL, "OTEL_METRICS_EXPORTER=none").Plan()
	if sent := receiver.Resources(); len(sent) > 0 {
		t.Errorf("got %v", sent)
	}
}

func TestAFailingCollectorCostsOnlyALineInTheLog(t *testing.T) {
	t.Parallel()
	failing := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(http.StatusServiceUnavailable)
	}))
	defer failing.Close()
	log := metricsWorkspace(t, "OTEL_EXPORTER_OTLP_ENDPOINT="+failing.URL, "TF_LOG_PROVIDER=warn").Run("plan")
	if !strings.Contains(log, "sending metrics") {
		t.Errorf("the log does not tell of it:\n%s", log)
	}
}

func TestASlowPullIsLoggedAndCounted(t *testing.T) {
	t.Parallel()
	server, receiver := charttest.NewServer(t), otlptest.HTTP(t)
	server.Publish("search", "1.4.0", charttest.Search(t).Archive(t))
	server.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if charttest.IsDownload(r) {
			time.Sleep(time.Second)
		}
		next.ServeHTTP(w, r)
	})
	w := helmWorkspace(t, charttest.Feature(server.OCI("search"), "1.4.0", "/service/port"), "")
	helmConfigure(w, `plain_http = true, cache_dir = "cache"`)
	w.Env = []string{"OTEL_EXPORTER_OTLP_ENDPOINT=" + receiver.URL, "TF_LOG_PROVIDER=warn"}
	if log := w.Run("plan"); !regexp.MustCompile(`Slow step.* step=pull`).MatchString(log) {
		t.Errorf("the log does not tell of it:\n%s", log)
	}
	w.Plan()
	totals := receiver.Totals()
	for _, metric := range []string{
		"patchbay.pulls{patchbay.format=pratexo}",
		"patchbay.cache.misses{patchbay.cache=chart,patchbay.format=pratexo}",
		"patchbay.cache.hits{patchbay.cache=chart,patchbay.format=pratexo}",
	} {
		if totals["patchbay-format-pratexo "+metric] != 1 {
			t.Errorf("two plans should count one of %s: %v", metric, totals)
		}
	}
}
