// Package wiring matches routes to endpoints, checks a whole architecture, and renders its features in order.
//
// It knows no format. Servers are rendered before their clients; features that dial each other are rendered again
// and again until what they return stops changing.
package wiring

import (
	"cmp"
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
)

// pair is an egress with an ingress that it could dial.
type pair struct {
	egress  feature.Egress
	ingress feature.Ingress
}

// matchInternal picks the endpoints of a route between two features. An empty id leaves the choice open.
func matchInternal(from, to *feature.Feature, egressID, ingressID string) (pair, error) {
	egresses, egressErr := named(from, from.Egresses, egressID, "egress")
	ingresses, ingressErr := named(to, to.Ingresses, ingressID, "ingress")
	if faults := slices.Concat(fault.From(egressErr).On("from"), fault.From(ingressErr).On("to")); len(faults) > 0 {
		return pair{}, faults
	}
	var fitting []pair
	for _, egress := range egresses {
		for _, ingress := range ingresses {
			if egress.Fits(to.IdentitiesFor(egress), ingress) {
				fitting = append(fitting, pair{egress, ingress})
			}
		}
	}
	if len(fitting) == 0 {
		return pair{}, explainMisfit(to, egresses, ingresses, ingressID != "")
	}
	fitting = prefer(fitting, func(p pair) bool { return p.egress.Default })
	if ids := distinct(fitting, func(p pair) string { return p.egress.ID }); len(ids) > 1 {
		return pair{}, ambiguous(from, "egress", ids)
	}
	fitting = prefer(fitting, func(p pair) bool { return p.egress.WantsIngress == p.ingress.ID })
	if fitting = prefer(fitting, func(p pair) bool { return p.ingress.Default }); len(fitting) > 1 {
		return pair{}, ambiguous(to, "ingress", distinct(fitting, func(p pair) string { return p.ingress.ID }))
	}
	return fitting[0], nil
}

// matchExternal picks the ingress of a route from outside.
func matchExternal(to *feature.Feature, id string) (feature.Ingress, error) {
	ingresses, err := named(to, to.Ingresses, id, "ingress")
	if err != nil {
		return feature.Ingress{}, fault.From(err).On("to")
	}
	external := keep(ingresses, func(i feature.Ingress) bool { return i.External })
	if len(external) > 0 {
		return chooseIngress(to, external)
	}
	argument, choices := "to", distinct(keep(to.Ingresses, func(i feature.Ingress) bool { return i.External }), ingressID)
	if id != "" {
		argument = "ingress"
	}
	return feature.Ingress{}, fault.New("Ingress is internal", "A route without from is external, but the ingress %q (%s) of %q "+
		"is internal. Set from to the feature that dials it. The external ingresses are: %s.",
		ingresses[0].ID, ingresses[0].Position, to.Name(), fault.Choices(choices)).On(argument)
}

// matchAlone picks an ingress for a client that is not known. Internal ones come first.
func matchAlone(to *feature.Feature, id string) (feature.Ingress, error) {
	ingresses, err := named(to, to.Ingresses, id, "ingress")
	if err != nil {
		return feature.Ingress{}, err
	}
	return chooseIngress(to, prefer(ingresses, func(i feature.Ingress) bool { return i.Internal }))
}

func chooseIngress(to *feature.Feature, candidates []feature.Ingress) (feature.Ingress, error) {
	if candidates = prefer(candidates, func(i feature.Ingress) bool { return i.Default }); len(candidates) > 1 {
		return feature.Ingress{}, ambiguous(to, "ingress", distinct(candidates, ingressID))
	}
	return candidates[0], nil
}

type endpoint interface {
	feature.Ingress | feature.Egress
	Common() feature.Endpoint
}

// named returns the endpoint with this id, or all of them if it is empty. It never returns none.
func named[E endpoint](owner *feature.Feature, endpoints []E, id, role string) ([]E, error) {
	found := keep(endpoints, func(e E) bool { return id == "" || e.Common().ID == id })
	switch {
	case len(found) > 0:
		return found, nil
	case id == "" && len(owner.Settings.DisabledEndpoints) > 0:
		return nil, fault.New("Feature has no "+role, "%q (%s) has no %s but those in its disabled_endpoints: %s.",
			owner.Name(), owner.Position, role, fault.Choices(owner.Settings.DisabledEndpoints))
	case id == "":
		return nil, fault.New("Feature has no "+role, "%q (%s) declares no %s.", owner.Name(), owner.Position, role)
	}
	state := "does not exist"
	if slices.Contains(owner.Settings.DisabledEndpoints, id) {
		state = "is disabled by disabled_endpoints"
	}
	return nil, fault.New("No such "+role, "The %s %q of %q (%s) %s. The choices are: %s.", role, id, owner.Name(), owner.Position,
		state, fault.Choices(distinct(endpoints, func(e E) string { return e.Common().ID }))).On(role)
}

func ambiguous(owner *feature.Feature, role string, ids []string) error {
	return fault.New("Endpoint is ambiguous", "More than one %s of %q (%s) fits, and no single one is the default. "+
		"Set %s to one of: %s.", role, owner.Name(), owner.Position, role, fault.Choices(ids)).On(role)
}

// explainMisfit says why no pair fits, by the first rule that leaves none.
func explainMisfit(to *feature.Feature, egresses []feature.Egress, ingresses []feature.Ingress, ingressNamed bool) error {
	const most = 10
	argument := "to"
	var faults fault.List
	accepting := keep(egresses, func(e feature.Egress) bool { return e.Accepts(to.IdentitiesFor(e)) })
	if len(accepting) == 0 {
		for _, e := range egresses[:min(len(egresses), most)] {
			faults.Add(fault.New("Egress cannot reach this feature", "Egress %q (%s) needs %q, but %q is %q. "+
				"Route it to such a feature, or add the id to provides.", e.ID, e.Position, e.Wants, to.Name(), to.ID).On(argument))
		}
		return faults
	}
	if ingressNamed {
		argument = "ingress"
	}
	isInternal := func(i feature.Ingress) bool { return i.Internal }
	internal := keep(ingresses, isInternal)
	if len(internal) == 0 {
		return fault.New("Ingress is external", "A route with from is internal, but the ingress %q (%s) of %q is external. "+
			"Leave out from for an external route. The internal ingresses are: %s.", ingresses[0].ID, ingresses[0].Position,
			to.Name(), fault.Choices(distinct(keep(to.Ingresses, isInternal), ingressID))).On(argument)
	}
	for _, e := range accepting {
		for _, i := range internal {
			faults.Add(disagreement(to, pair{e, i}).On(argument))
		}
	}
	return faults[:min(len(faults), most)]
}

func disagreement(to *feature.Feature, p pair) fault.Fault {
	summary, field, dialled, served := "Protocols differ", "protocol", p.egress.Protocol, p.ingress.Protocol
	if !feature.Agree(p.egress.Scheme, p.ingress.Scheme) {
		summary, field, dialled, served = "Schemes differ", "scheme", p.egress.Scheme, p.ingress.Scheme
	}
	return fault.New(summary, "Egress %q (%s) has the %s %q, but the ingress %q (%s) of %q has %q. Both ends need the same.",
		p.egress.ID, p.egress.Position, field, dialled, p.ingress.ID, p.ingress.Position, to.Name(), served)
}

func ingressID(ingress feature.Ingress) string { return ingress.ID }

func keep[T any](items []T, wanted func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !wanted(item) })
}

// prefer is keep, unless that would leave nothing.
func prefer[T any](items []T, wanted func(T) bool) []T {
	if kept := keep(items, wanted); len(kept) > 0 {
		return kept
	}
	return items
}

func distinct[T any, K cmp.Ordered](items []T, key func(T) K) []K {
	keys := make([]K, len(items))
	for i, item := range items {
		keys[i] = key(item)
	}
	slices.Sort(keys)
	return slices.Compact(keys)
}
