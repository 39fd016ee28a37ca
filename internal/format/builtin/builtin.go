// Package builtin provides the features that need no folder.
package builtin

import (
	"context"
	"maps"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
	"github.com/patchbay/terraform-provider-patchbay/internal/schema"
)

const prefix = feature.BuiltinFormat + ":"

// Format reads sources that start with "builtin:".
type Format struct{}

// Name implements feature.Format.
func (Format) Name() string { return feature.BuiltinFormat }

// Recognizes implements feature.Format.
func (Format) Recognizes(location string) bool { return strings.HasPrefix(location, prefix) }

// Describe implements feature.Format.
func (Format) Describe(location string) ([]feature.Outline, error) {
	if location != feature.ExternalEndpoint {
		return nil, fault.New("No such built-in feature", "There is no %q. The choices are: %q.", location, feature.ExternalEndpoint)
	}
	position := fault.Position{File: location}
	return []feature.Outline{{
		ID:          strings.TrimPrefix(location, prefix),
		Description: "A service outside the architecture.",
		Position:    position,
		Ingresses: []feature.Ingress{{
			Endpoint: feature.Endpoint{ID: "endpoint", Default: true, Position: position},
			Internal: true, External: true, FitsAny: true,
		}},
	}}, nil
}

// Load implements feature.Format.
func (f Format) Load(_ context.Context, request *feature.Request) (*feature.Feature, error) {
	outlines, err := f.Describe(request.Source)
	if err != nil {
		return nil, err
	}
	if err := request.Refuse(f.Name(), "select", "secrets", "external_files", "patches"); err != nil {
		return nil, err
	}
	return &feature.Feature{Outline: outlines[0], Renderer: externalEndpoint{request.Inputs}}, nil
}

// externalEndpoint returns its inputs, and has no files.
type externalEndpoint struct {
	inputs any
}

func (e externalEndpoint) Render(context.Context, feature.Wiring) (feature.Rendering, error) {
	return e, nil
}

func (e externalEndpoint) Returns(context.Context, string) (any, error) {
	inner, marks := mark.Peel(e.inputs)
	if marks.Has(mark.Unknown) {
		return e.inputs, nil
	}
	inputs, _ := inner.(map[string]any)
	returns := maps.Collect(maps.All(inputs))
	// UCS applications give the address as "service".
	if service, given := returns["service"]; given && returns[feature.ReturnAddress] == nil {
		returns[feature.ReturnAddress] = service
	}
	if port, given := returns[feature.ReturnPort]; given {
		returns[feature.ReturnPort] = schema.Coerce(port, "integer")
	}
	return mark.With(returns, marks), nil
}

func (externalEndpoint) Output(context.Context) (feature.Output, error) { return feature.Output{}, nil }
