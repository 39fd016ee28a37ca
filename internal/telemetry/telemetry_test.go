package telemetry

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/patchbay/terraform-provider-patchbay/internal/telemetry/otlptest"
)

func discard(context.Context, string, ...map[string]any) {}

// start begins a session that sees only the given OTEL_ variables, as names and values in turn.
func start(t testing.TB, log Log, variables ...string) func() error {
	for _, pair := range os.Environ() {
		if name, _, _ := strings.Cut(pair, "="); strings.HasPrefix(name, "OTEL_") {
			t.Setenv(name, "")
		}
	}
	for i := 0; i < len(variables); i += 2 {
		t.Setenv(variables[i], variables[i+1])
	}
	flush := Start("1.2.3", log)
	t.Cleanup(func() { _ = flush() })
	return flush
}

func TestMetricsArriveOnFlush(t *testing.T) {
	for protocol, receiver := range map[string]*otlptest.Receiver{"http/protobuf": otlptest.HTTP(t), "grpc": otlptest.GRPC(t)} {
		t.Run(protocol, func(t *testing.T) {
			flush := start(t, discard, "OTEL_EXPORTER_OTLP_ENDPOINT", receiver.URL, "OTEL_EXPORTER_OTLP_PROTOCOL", protocol,
				"OTEL_SERVICE_NAME", "nightly")
			var group sync.WaitGroup
			for range 8 {
				group.Go(func() {
					Render("ucs", "web").End(t.Context(), nil)
					Cache(t.Context(), "pratexo", "chart", true)
				})
			}
			group.Wait()
			Cache(t.Context(), "pratexo", "chart", false)
			Pull("pratexo", "redis").End(t.Context(), fmt.Errorf("password hunter2: %w", context.DeadlineExceeded))
			Load("ucs", "web").End(t.Context(), errors.New("password hunter2"))
			if err := flush(); err != nil {
				t.Fatal(err)
			}
			want := map[string]int64{
				"patchbay-format-ucs patchbay.renders{patchbay.format=ucs}":                                   8,
				"patchbay-format-ucs patchbay.render.duration{patchbay.format=ucs}":                           8,
				"patchbay-format-ucs patchbay.loads{error.type=_OTHER,patchbay.format=ucs}":                   1,
				"patchbay-format-ucs patchbay.load.duration{error.type=_OTHER,patchbay.format=ucs}":           1,
				"patchbay-format-pratexo patchbay.pulls{error.type=timeout,patchbay.format=pratexo}":          1,
				"patchbay-format-pratexo patchbay.pull.duration{error.type=timeout,patchbay.format=pratexo}":  1,
				"patchbay-format-pratexo patchbay.cache.hits{patchbay.cache=chart,patchbay.format=pratexo}":   8,
				"patchbay-format-pratexo patchbay.cache.misses{patchbay.cache=chart,patchbay.format=pratexo}": 1,
			}
			if diff := cmp.Diff(want, receiver.Totals()); diff != "" {
				t.Error(diff)
			}
			if got := fmt.Sprint(receiver.Resources()); !strings.Contains(got, "service.name=nightly,service.version=1.2.3") {
				t.Errorf("the resource is %s", got)
			}
		})
	}
}

func TestAnIdleProcessSendsNothing(t *testing.T) {
	receiver := otlptest.HTTP(t)
	if err := start(t, discard, "OTEL_EXPORTER_OTLP_ENDPOINT", receiver.URL)(); err != nil || len(receiver.Resources()) > 0 {
		t.Errorf("got %v, %v", receiver.Resources(), err)
	}
}

func TestOnlyTheStandardVariablesSwitchItOn(t *testing.T) {
	const endpoint = "OTEL_EXPORTER_OTLP_ENDPOINT=http://collector.test "
	http := &target{protocol: "http/protobuf"}
	for variables, want := range map[string]*target{
		"":                          nil,
		"OTEL_TRACES_EXPORTER=otlp": nil,
		"OTEL_EXPORTER_OTLP_TRACES_ENDPOINT=http://collector.test": nil,
		endpoint + "OTEL_SDK_DISABLED=TRUE":                        nil,
		endpoint + "OTEL_METRICS_EXPORTER=none":                    nil,
		endpoint + "OTEL_METRICS_EXPORTER=prometheus":              nil,
		endpoint: http,
		endpoint + "OTEL_METRICS_EXPORTER=console,otlp":                                                 http,
		"OTEL_EXPORTER_OTLP_METRICS_ENDPOINT=http://collector.test":                                     http,
		"OTEL_METRICS_EXPORTER=otlp OTEL_EXPORTER_OTLP_CERTIFICATE=ca.pem":                              http,
		"OTEL_METRICS_EXPORTER=otlp":                                                                    {protocol: "http/protobuf", plain: true},
		endpoint + "OTEL_EXPORTER_OTLP_PROTOCOL=http/protobuf OTEL_EXPORTER_OTLP_METRICS_PROTOCOL=grpc": {protocol: "grpc"},
	} {
		environment := map[string]string{}
		for pair := range strings.FieldsSeq(variables) {
			name, value, _ := strings.Cut(pair, "=")
			environment[name] = value
		}
		got, wanted := readTarget(func(name string) string { return environment[name] })
		if wanted != (want != nil) || wanted && got != *want {
			t.Errorf("%s: got %+v, %t", variables, got, wanted)
		}
	}
}

func TestTroubleComesOutAtFlush(t *testing.T) {
	released := make(chan struct{})
	silent := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { <-released }))
	defer silent.Close()
	defer close(released)
	for protocol, want := range map[string]string{"http/protobuf": "deadline exceeded", "http/json": `but it is "http/json"`} {
		flush := start(t, discard, "OTEL_EXPORTER_OTLP_ENDPOINT", silent.URL, "OTEL_EXPORTER_OTLP_PROTOCOL", protocol,
			"OTEL_EXPORTER_OTLP_TIMEOUT", "3600000")
		Render("ucs", "web").End(t.Context(), nil)
		if err := flush(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", protocol, err)
		}
	}
}

func TestSlowStepsAreLoggedWithoutMetrics(t *testing.T) {
	var logged []map[string]any
	start(t, func(_ context.Context, _ string, fields ...map[string]any) { logged = append(logged, fields...) })
	synctest.Test(t, func(t *testing.T) {
		for _, took := range []time.Duration{slow - 1, 3 * time.Second} {
			step := Pull("pratexo", "redis")
			time.Sleep(took)
			step.End(t.Context(), nil)
		}
	})
	want := []map[string]any{{"step": "pull", "format": "pratexo", "subject": "redis", "duration_ms": int64(3000)}}
	if diff := cmp.Diff(want, logged); diff != "" {
		t.Error(diff)
	}
}

func record(ctx context.Context) {
	Render("ucs", "web").End(ctx, nil)
	Cache(ctx, "ucs", "source", true)
}

func TestOffAllocatesNothing(t *testing.T) {
	start(t, discard)
	ctx := t.Context()
	if allocations := testing.AllocsPerRun(100, func() { record(ctx) }); allocations != 0 {
		t.Errorf("got %v allocations", allocations)
	}
}

func BenchmarkOff(b *testing.B) {
	start(b, discard)
	ctx := b.Context()
	for b.Loop() {
		record(ctx)
	}
}
