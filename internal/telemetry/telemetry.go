// Package telemetry counts and times the provider's costly steps, and logs the slow ones.
//
// Metrics leave the process only when the standard OTEL_ variables ask for that. Otherwise nothing is set up, and
// recording allocates nothing. Metrics name formats and caches, never features or values.
package telemetry

import (
	"context"
	"os"
	"sync/atomic"
	"time"
)

// flushTimeout is below the two seconds after which Terraform kills a provider that it has asked to stop.
const flushTimeout = 1500 * time.Millisecond

// Log has the signature of tflog.Warn.
type Log func(ctx context.Context, message string, fields ...map[string]any)

// session is what Start sets up. It is global because the steps lie deep in packages that know nothing else of it.
type session struct {
	log Log
	// export is nil unless the environment asks for metrics.
	export *export
}

var current atomic.Pointer[session]

// Start sends slow steps to log, and metrics to wherever the environment says. Call flush before the process exits.
// Its error, which may also be about the settings, is worth a line in the log but must not fail the run.
func Start(version string, log Log) (flush func() error) {
	started := &session{log: log}
	if target, wanted := readTarget(os.Getenv); wanted {
		started.export = &export{target: target, version: version}
	}
	current.Store(started)
	return func() error {
		current.CompareAndSwap(started, nil)
		if started.export == nil {
			return nil
		}
		ctx, cancel := context.WithTimeout(context.Background(), flushTimeout)
		defer cancel()
		return started.export.stop(ctx)
	}
}

// Cache counts one look into the named cache, such as "chart", on behalf of a format.
func Cache(ctx context.Context, format, cache string, hit bool) {
	if active := current.Load(); active != nil && active.export != nil {
		active.export.instruments(format).lookup(ctx, cache, hit)
	}
}
