package pratexo

import (
	"context"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
)

type charts struct{}

// New returns the format.
func New() *Format { return &Format{} }

// release is a feature's chart, under the feature's name.
type release struct{}

func (f *Format) loadRelease(_ context.Context, _ feature.Settings, d *definition) (*release, error) {
	return nil, fault.New("Helm charts are not supported", "This release reads no charts.").At(d.chart.position)
}

func (*release) describe() *feature.Chart { return nil }

// returns gives what the chart adds to the returns of every ingress.
func (*release) returns(context.Context, *rendering) (map[string]any, error) { return nil, nil }

// check renders the whole chart with the final values.
func (*release) check(context.Context, *rendering) (fault.List, error) { return nil, nil }
