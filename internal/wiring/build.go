package wiring

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/telemetry"
)

// MaxOutputBytes is the most that the files of one architecture may hold.
const MaxOutputBytes = 64 << 20

// Build renders an architecture. The Path of each file starts with its feature's name.
func Build(ctx context.Context, graph feature.Graph) (feature.Output, error) {
	nodes, err := connectAll(graph)
	if err != nil {
		return feature.Output{}, err
	}
	b := builder{workers: make(chan struct{}, runtime.GOMAXPROCS(0))}
	var running sync.WaitGroup
	for _, g := range groupsOf(nodes) {
		running.Go(func() { b.build(ctx, g) })
	}
	running.Wait()
	if err := ctx.Err(); err != nil {
		return feature.Output{}, fault.New("Rendering was cancelled", "The architecture was not rendered: %v.", err)
	}
	if b.bytes.Load() > MaxOutputBytes {
		return feature.Output{}, fault.New("Architecture is too large", "The files of an architecture may hold at most %d MiB, "+
			"and these hold more. Split it into several.", MaxOutputBytes>>20).On("features")
	}
	return collect(nodes)
}

type builder struct {
	workers chan struct{}
	bytes   atomic.Int64
}

// build renders a group once its servers have settled. If one of them failed, the route's own returns stand in, so
// that the faults of every feature are reported in one run.
func (b *builder) build(ctx context.Context, g *group) {
	for _, server := range g.servers {
		<-server.settled
	}
	b.workers <- struct{}{}
	defer func() { <-b.workers }()
	step := telemetry.Render(g.nodes[0].Format, g.nodes[0].Name())
	settled := b.bytes.Load() <= MaxOutputBytes && g.settle(ctx)
	close(g.settled)
	for i, n := range g.nodes {
		if i > 0 {
			step = telemetry.Render(n.Format, n.Name())
		}
		if settled && ctx.Err() == nil && b.bytes.Load() <= MaxOutputBytes {
			b.write(ctx, n)
		}
		n.rendering = nil
		step.End(ctx, n.faults.Err())
	}
}

func (b *builder) write(ctx context.Context, n *node) {
	var err error
	n.output, err = n.rendering.Output(ctx)
	n.faults.Add(err)
	for _, file := range n.output.Files {
		b.bytes.Add(int64(len(file.Content)))
	}
}

func collect(nodes []*node) (feature.Output, error) {
	var whole feature.Output
	var faults fault.List
	for _, n := range nodes {
		faults = append(faults, inFeature(append(n.faults, n.output.Warnings...), n.Feature).On("features")...)
		for _, l := range n.incoming {
			faults = append(faults, l.warnOfChangedReturns().On("routes")...)
		}
		for _, file := range n.output.Files {
			file.Path = n.Name() + "/" + file.Path
			whole.Files = append(whole.Files, file)
		}
		whole.Incomplete = whole.Incomplete || n.output.Incomplete
	}
	if err := faults.Err(); err != nil {
		return feature.Output{}, err
	}
	whole.Warnings = faults
	return whole, nil
}
