package wiring

import (
	"context"
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/telemetry"
)

// Request is a route as the user declares it.
type Request struct {
	// From is nil for an external route.
	From, To *feature.Feature
	// Egress and Ingress may be empty when only one fits, or one is the default.
	Egress, Ingress string
	// Variables and Mapping are objects, or nil.
	Variables, Mapping any
}

// Connect checks a route, and works out what its ingress returns. The faults may be warnings only.
func Connect(ctx context.Context, request Request) (feature.Route, fault.List) {
	chosen, faults := request.match()
	if faults.Err() != nil {
		return feature.Route{}, faults
	}
	route := feature.Route{To: end(request.To, chosen.ingress.ID), Mapping: request.Mapping, Variables: request.Variables}
	if request.From != nil {
		route.From = new(end(request.From, chosen.egress.ID))
	}
	var err error
	if route.Returns, err = serve(ctx, request.To, chosen.ingress, route); err != nil {
		return feature.Route{}, slices.Concat(faults, fault.From(err).On("to"))
	}
	if request.From != nil {
		_, err = egressVariables(route, chosen.egress, route.Returns)
		faults.Add(err)
	}
	return route, faults
}

// Offer works out what an ingress returns, for a client that is not known.
func Offer(ctx context.Context, to *feature.Feature, id string, variables any) (feature.Route, error) {
	ingress, err := matchAlone(to, id)
	if err != nil {
		return feature.Route{}, err
	}
	route := feature.Route{To: end(to, ingress.ID), Variables: variables}
	route.Returns, err = serve(ctx, to, ingress, route)
	return route, err
}

func (r Request) match() (pair, fault.List) {
	if r.From != nil {
		chosen, err := matchInternal(r.From, r.To, r.Egress, r.Ingress)
		if err != nil || chosen.egress.Check == nil {
			return chosen, fault.From(err)
		}
		return chosen, chosen.egress.Check(r.To, chosen.ingress).On("to")
	}
	ingress, err := matchExternal(r.To, r.Ingress)
	faults := fault.From(err)
	const summary, detail = "External route has no client", "A route without from has no %s. Set from, or leave this out."
	if r.Egress != "" {
		faults.Add(fault.New(summary, detail, "egress").On("egress"))
	}
	if len(keysOf(r.Mapping)) > 0 {
		faults.Add(fault.New(summary, detail, "feature to map variables for").On("mapping"))
	}
	return pair{ingress: ingress}, faults
}

func end(f *feature.Feature, endpoint string) feature.End {
	return feature.End{Name: f.Name(), Endpoint: endpoint, Format: f.Format, Digest: f.Digest}
}

// serve returns what an ingress gives when this route is the only one.
func serve(ctx context.Context, to *feature.Feature, ingress feature.Ingress, route feature.Route) (returns any, err error) {
	if err := checkIngressVariables(route, ingress); err != nil {
		return nil, err
	}
	step := telemetry.Render(to.Format, to.Name())
	defer func() { step.End(ctx, err) }()
	use := feature.IngressUse{ID: ingress.ID, Route: route.Name(), Variables: asObject(route.Variables)}
	rendering, err := to.Renderer.Render(ctx, feature.Wiring{Ingresses: []feature.IngressUse{use}, Partial: true})
	if err == nil {
		returns, err = rendering.Returns(ctx, ingress.ID)
	}
	return asObject(returns), inFeature(fault.From(err), to).Err()
}

// inFeature says which feature faults are about. Their arguments are the feature's own, and mean nothing elsewhere.
func inFeature(faults fault.List, f *feature.Feature) fault.List {
	return faults.Within("In the feature %q.", f.Name()).Detached()
}
