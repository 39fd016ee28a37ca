// Package otlptest is an OpenTelemetry collector for tests, on the loopback interface.
package otlptest

import (
	"context"
	"io"
	"maps"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"

	collector "go.opentelemetry.io/proto/otlp/collector/metrics/v1"
	common "go.opentelemetry.io/proto/otlp/common/v1"
	metrics "go.opentelemetry.io/proto/otlp/metrics/v1"
	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"
)

// Receiver adds up the metrics that it is sent.
type Receiver struct {
	collector.UnimplementedMetricsServiceServer
	// URL is the value for OTEL_EXPORTER_OTLP_ENDPOINT.
	URL string

	mutex     sync.Mutex
	totals    map[string]int64
	resources []string
}

// HTTP starts a receiver for the protocol http/protobuf.
func HTTP(t testing.TB) *Receiver {
	receiver := &Receiver{totals: map[string]int64{}}
	mux := http.NewServeMux()
	mux.HandleFunc("POST /v1/metrics", func(_ http.ResponseWriter, request *http.Request) {
		var message collector.ExportMetricsServiceRequest
		body, err := io.ReadAll(request.Body)
		if err == nil {
			err = proto.Unmarshal(body, &message)
		}
		if err != nil {
			t.Errorf("reading an export: %v", err)
		}
		_, _ = receiver.Export(request.Context(), &message)
	})
	server := httptest.NewServer(mux)
	t.Cleanup(server.Close)
	receiver.URL = server.URL
	return receiver
}

// GRPC starts a receiver for the protocol grpc.
func GRPC(t testing.TB) *Receiver {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	receiver := &Receiver{URL: "http://" + listener.Addr().String(), totals: map[string]int64{}}
	server := grpc.NewServer()
	collector.RegisterMetricsServiceServer(server, receiver)
	go func() { _ = server.Serve(listener) }()
	t.Cleanup(server.Stop)
	return receiver
}

// Export is the collector's one method.
func (r *Receiver) Export(_ context.Context, request *collector.ExportMetricsServiceRequest) (*collector.ExportMetricsServiceResponse, error) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	for _, process := range request.GetResourceMetrics() {
		r.resources = append(r.resources, pairs(process.GetResource().GetAttributes()))
		for _, scope := range process.GetScopeMetrics() {
			for _, metric := range scope.GetMetrics() {
				r.add(scope.GetScope().GetName()+" "+metric.GetName(), metric)
			}
		}
	}
	return &collector.ExportMetricsServiceResponse{}, nil
}

func (r *Receiver) add(name string, metric *metrics.Metric) {
	for _, point := range metric.GetSum().GetDataPoints() {
		r.totals[name+pairs(point.GetAttributes())] += point.GetAsInt()
	}
	for _, point := range metric.GetHistogram().GetDataPoints() {
		r.totals[name+pairs(point.GetAttributes())] += int64(point.GetCount())
	}
}

func pairs(attributes []*common.KeyValue) string {
	written := make([]string, len(attributes))
	for i, attribute := range attributes {
		written[i] = attribute.GetKey() + "=" + attribute.GetValue().GetStringValue()
	}
	return "{" + strings.Join(written, ",") + "}"
}

// Totals returns the sums of counters and the counts of histograms, by "scope metric{key=value,…}".
func (r *Receiver) Totals() map[string]int64 {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return maps.Clone(r.totals)
}

// Resources returns the resource of each export, as "{key=value,…}".
func (r *Receiver) Resources() []string {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return append([]string(nil), r.resources...)
}
