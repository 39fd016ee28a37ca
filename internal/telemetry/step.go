package telemetry

import (
	"context"
	"time"
)

// slow is how long a step may take before it is logged.
const slow = time.Second

// kind is the word for a step in logs and in the names of its metrics.
type kind string

const (
	load   kind = "load"
	pull   kind = "pull"
	render kind = "render"
)

// Step is a piece of work under way. Its subject appears in the log, so it must hold no secret.
type Step struct {
	kind            kind
	format, subject string
	began           time.Time
}

// Load begins the reading of a feature.
func Load(format, subject string) Step { return Step{load, format, subject, time.Now()} }

// Pull begins a download.
func Pull(format, subject string) Step { return Step{pull, format, subject, time.Now()} }

// Render begins the rendering of a feature or a chart.
func Render(format, subject string) Step { return Step{render, format, subject, time.Now()} }

// End records the step. Of err, only the kind of failure is kept, never the text.
func (s Step) End(ctx context.Context, err error) {
	active := current.Load()
	if active == nil {
		return
	}
	took := time.Since(s.began)
	if took >= slow {
		active.log(ctx, "Slow step", map[string]any{
			"step": string(s.kind), "format": s.format, "subject": s.subject, "duration_ms": took.Milliseconds(),
		})
	}
	if active.export != nil {
		active.export.instruments(s.format).step(ctx, s.kind, took, err)
	}
}
