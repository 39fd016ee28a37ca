package telemetry

import (
	"context"
	"errors"
	"time"

	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/metric"
)

// instruments are the metrics of one format.
type instruments struct {
	// format repeats the scope, which many backends drop.
	format       attribute.KeyValue
	counts       map[kind]metric.Int64Counter
	durations    map[kind]metric.Float64Histogram
	hits, misses metric.Int64Counter
}

// newInstruments ignores the meter's errors: they are about invalid names, and these are constants.
func newInstruments(meter metric.Meter, format string) *instruments {
	counter := func(name, unit, description string) metric.Int64Counter {
		made, _ := meter.Int64Counter(name, metric.WithUnit(unit), metric.WithDescription(description))
		return made
	}
	made := &instruments{
		format:    attribute.String("patchbay.format", format),
		counts:    map[kind]metric.Int64Counter{},
		durations: map[kind]metric.Float64Histogram{},
		hits:      counter("patchbay.cache.hits", "{hit}", "Lookups that a cache answered."),
		misses:    counter("patchbay.cache.misses", "{miss}", "Lookups that a cache could not answer."),
	}
	for _, step := range []kind{load, pull, render} {
		word := string(step)
		made.counts[step] = counter("patchbay."+word+"s", "{"+word+"}", "Finished "+word+"s, failed ones included.")
		made.durations[step], _ = meter.Float64Histogram("patchbay."+word+".duration",
			metric.WithUnit("s"), metric.WithDescription("The time that a "+word+" took."),
			// The default buckets are meant for milliseconds.
			metric.WithExplicitBucketBoundaries(0.001, 0.005, 0.01, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60))
	}
	return made
}

func (i *instruments) step(ctx context.Context, step kind, took time.Duration, err error) {
	attributes := []attribute.KeyValue{i.format}
	if err != nil {
		attributes = append(attributes, attribute.String("error.type", errorType(err)))
	}
	option := metric.WithAttributes(attributes...)
	i.counts[step].Add(ctx, 1, option)
	i.durations[step].Record(ctx, took.Seconds(), option)
}

func (i *instruments) lookup(ctx context.Context, cache string, hit bool) {
	counter := i.misses
	if hit {
		counter = i.hits
	}
	counter.Add(ctx, 1, metric.WithAttributes(i.format, attribute.String("patchbay.cache", cache)))
}

func errorType(err error) string {
	switch {
	case errors.Is(err, context.Canceled):
		return "canceled"
	case errors.Is(err, context.DeadlineExceeded):
		return "timeout"
	}
	return "_OTHER" // The standard's word for a failure of no known class.
}
