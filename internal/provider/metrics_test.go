package provider_test

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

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
