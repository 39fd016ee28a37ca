package telemetry

import (
	"context"
	"crypto/rand"
	"fmt"
	"sync"

	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/metric"
	"go.opentelemetry.io/otel/metric/noop"
	sdk "go.opentelemetry.io/otel/sdk/metric"
	"go.opentelemetry.io/otel/sdk/resource"

	"github.com/patchbay/terraform-provider-patchbay/internal/memo"
)

// export sets up the SDK when the first metric is recorded. Terraform starts a provider several times a run only
// to ask for its schema, and those processes have nothing to send.
type export struct {
	target  target
	version string
	formats memo.Map[string, *instruments]

	once     sync.Once
	provider *sdk.MeterProvider
	err      error
}

func (e *export) instruments(format string) *instruments {
	made, _ := e.formats.Get(format, func() (*instruments, error) {
		e.once.Do(e.start)
		if e.provider == nil {
			return newInstruments(noop.Meter{}, format), nil
		}
		meter := e.provider.Meter("patchbay-format-"+format, metric.WithInstrumentationVersion(e.version))
		return newInstruments(meter, format), nil
	})
	return made
}

func (e *export) start() {
	// The exporter outlives the request that happens to record first.
	ctx := context.Background()
	exporter, err := e.target.exporter(ctx)
	if err != nil {
		e.err = err
		return
	}
	// A malformed OTEL_RESOURCE_ATTRIBUTES still gives the rest of the resource.
	var process *resource.Resource
	process, e.err = resource.New(ctx, resource.WithTelemetrySDK(), resource.WithAttributes(
		attribute.String("service.name", "terraform-provider-patchbay"),
		attribute.String("service.version", e.version),
		// Every process counts from zero, so a backend must be able to tell their series apart.
		attribute.String("service.instance.id", rand.Text()),
	), resource.WithFromEnv())
	e.provider = sdk.NewMeterProvider(sdk.WithResource(process), sdk.WithReader(sdk.NewPeriodicReader(exporter)))
}

func (e *export) stop(ctx context.Context) error {
	// This waits for a start that is under way, and forestalls a later one.
	e.once.Do(func() {})
	if e.provider != nil {
		if err := e.provider.Shutdown(ctx); err != nil {
			return fmt.Errorf("sending metrics: %w", err)
		}
	}
	if e.err != nil {
		return fmt.Errorf("setting up metrics: %w", e.err)
	}
	return nil
}
