package telemetry

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"go.opentelemetry.io/otel/exporters/otlp/otlpmetric/otlpmetricgrpc"
	"go.opentelemetry.io/otel/exporters/otlp/otlpmetric/otlpmetrichttp"
	sdk "go.opentelemetry.io/otel/sdk/metric"
)

// target holds the few settings that the exporters do not read from the environment themselves.
type target struct {
	protocol string
	// plain is set for the standard's default collector, which has no TLS. Go's exporters would assume that it has.
	plain bool
}

// readTarget reports whether the environment asks for metrics over OTLP, and how they travel.
func readTarget(getenv func(string) string) (target, bool) {
	word := func(name string) string { return strings.ToLower(strings.ReplaceAll(getenv(name), " ", "")) }
	otlp := func(name string) string {
		return cmp.Or(word("OTEL_EXPORTER_OTLP_METRICS_"+name), word("OTEL_EXPORTER_OTLP_"+name))
	}
	wanted := otlp("ENDPOINT") != ""
	if exporters := word("OTEL_METRICS_EXPORTER"); exporters != "" {
		wanted = slices.Contains(strings.Split(exporters, ","), "otlp")
	}
	if !wanted || word("OTEL_SDK_DISABLED") == "true" {
		return target{}, false
	}
	return target{
		protocol: cmp.Or(otlp("PROTOCOL"), "http/protobuf"),
		plain:    cmp.Or(otlp("ENDPOINT"), otlp("INSECURE"), otlp("CERTIFICATE"), otlp("CLIENT_CERTIFICATE")) == "",
	}, true
}

// exporter never retries: the pause before a retry is longer than a provider has at exit, and every Terraform
// command would wait for it while a collector is down.
func (t target) exporter(ctx context.Context) (sdk.Exporter, error) {
	switch t.protocol {
	case "http/protobuf":
		options := []otlpmetrichttp.Option{otlpmetrichttp.WithRetry(otlpmetrichttp.RetryConfig{})}
		if t.plain {
			options = append(options, otlpmetrichttp.WithInsecure())
		}
		return otlpmetrichttp.New(ctx, options...)
	case "grpc":
		options := []otlpmetricgrpc.Option{otlpmetricgrpc.WithRetry(otlpmetricgrpc.RetryConfig{})}
		if t.plain {
			options = append(options, otlpmetricgrpc.WithInsecure())
		}
		return otlpmetricgrpc.New(ctx, options...)
	}
	return nil, fmt.Errorf(`the OTLP protocol must be "http/protobuf" or "grpc", but it is %q`, t.protocol)
}
