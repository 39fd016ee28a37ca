package wiring

import (
	"context"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// mostRenders is how often a feature in a loop may be rendered before the loop counts as endless.
const mostRenders = 64

// settle renders a group until its returns stop changing. Each round sees only what the round before it returned,
// so the outcome never depends on the features' names.
func (g *group) settle(ctx context.Context) bool {
	renders := make(map[*node]int, len(g.nodes))
	for _, n := range g.nodes {
		renders[n] = 0
	}
	for stale := g.nodes; len(stale) > 0; {
		returned := map[*link]any{}
		for _, n := range stale {
			if renders[n]++; ctx.Err() != nil || !n.render(ctx, returned) {
				return false
			}
		}
		clients, endless := map[*node]bool{}, false
		for l, returns := range returned {
			if count, inGroup := renders[l.from]; inGroup && !reflect.DeepEqual(canonical(l.received), canonical(returns)) {
				clients[l.from], endless = true, endless || count == mostRenders
			}
			l.received = returns
		}
		if endless {
			g.nodes[0].faults.Add(g.loop(renders))
			return false
		}
		stale = slices.SortedFunc(maps.Keys(clients), func(a, b *node) int { return strings.Compare(a.Name(), b.Name()) })
	}
	return true
}

// render renders a feature with what its routes bring now, and adds what it returns on each route.
func (n *node) render(ctx context.Context, returned map[*link]any) bool {
	wiring, faults := n.wiring()
	if n.faults = faults; faults.Err() != nil {
		return false
	}
	var err error
	if n.rendering, err = n.Renderer.Render(ctx, wiring); err != nil {
		n.faults.Add(err)
		return false
	}
	byIngress := map[string]any{}
	for _, use := range wiring.Ingresses {
		returns, err := n.rendering.Returns(ctx, use.ID)
		byIngress[use.ID] = asObject(returns)
		n.faults.Add(err)
	}
	for _, l := range n.incoming {
		returned[l] = byIngress[l.To.Endpoint]
	}
	return n.faults.Err() == nil
}

func (n *node) wiring() (feature.Wiring, fault.List) {
	var wiring feature.Wiring
	var faults fault.List
	for _, l := range n.incoming {
		last := len(wiring.Ingresses) - 1
		if last < 0 || wiring.Ingresses[last].ID != l.To.Endpoint {
			wiring.Ingresses = append(wiring.Ingresses, feature.IngressUse{ID: l.To.Endpoint, Route: l.name, Variables: asObject(l.Variables)})
			continue
		}
		use := &wiring.Ingresses[last]
		faults = append(faults, l.warnOfOtherVariables(*use)...)
		if l.Variables != nil {
			use.Variables = overlay(use.Variables, l.Variables)
		}
	}
	for _, l := range n.outgoing {
		variables, err := egressVariables(l.Route, n.Egresses[egressIndex(l)], l.received)
		faults = append(faults, fault.From(err).Within("On the route %s.", l.name)...)
		wiring.Egresses = append(wiring.Egresses, feature.EgressUse{ID: l.From.Endpoint, Route: l.name, To: l.To, Variables: variables})
	}
	return wiring, faults
}

// warnOfOtherVariables compares a route with the earlier ones to its ingress, whose patch applies only once.
func (l *link) warnOfOtherVariables(earlier feature.IngressUse) fault.List {
	var warnings fault.List
	ingress := l.to.Ingresses[ingressIndex(l)]
	for _, name := range ingress.Needs {
		if was, now, differ := compareAt(earlier.Variables, l.Variables, name); differ {
			warnings.Add(fault.Warn("Routes write different values to one place", "The ingress %q is patched once, but its "+
				"variable %q is %s on the route %s, and %s on the route %s, which stands.",
				ingress.ID, name, was, earlier.Route, now, l.name).At(ingress.Position))
		}
	}
	return warnings
}

// warnOfChangedReturns compares what a client receives with what the route's own attribute says.
func (l *link) warnOfChangedReturns() fault.List {
	var warnings fault.List
	for _, name := range distinct(slices.Concat(keysOf(l.Returns), keysOf(l.received)), strings.Clone) {
		if was, now, differ := compareAt(l.Returns, l.received, name); differ {
			warnings.Add(fault.Warn("Route's returns differ from the finished files", "The route %s returns %s for %q on its "+
				"own, but %s once all routes of %q apply. The rendered files use the latter.", l.name, was, name, now, l.To.Name))
		}
	}
	return warnings
}

// compareAt reports whether two objects are known to differ at a key, and shows both values.
func compareAt(a, b any, key string) (shownA, shownB string, differ bool) {
	a, _ = mark.Get(a, key)
	b, _ = mark.Get(b, key)
	if (mark.Of(a) | mark.Of(b)).Has(mark.Unknown) || document.Equal(mark.Strip(a), mark.Strip(b)) {
		return "", "", false
	}
	return mark.Show(a), mark.Show(b), true
}

// canonical drops what may differ between two rounds without meaning anything: placeholders, and the Literal mark.
func canonical(value any) any {
	inner, marks := mark.Peel(value)
	switch {
	case marks.Has(mark.Unknown):
		return mark.With(nil, marks&mark.Flowing)
	case marks.Has(mark.Secret):
		return []any{mark.Strip(value), mark.Strip(mark.Redact(value)), mark.Of(value)}
	}
	return mark.MapMembers(inner, canonical)
}

// loop names the routes among the features that were still changing.
func (g *group) loop(renders map[*node]int) error {
	changing := func(n *node) bool { return renders[n] > mostRenders/4 }
	var routes []string
	for _, n := range prefer(g.nodes, changing) {
		for _, l := range n.outgoing {
			if _, inGroup := renders[l.to]; inGroup {
				routes = append(routes, l.name)
			}
		}
	}
	return fault.New("Routes form a loop that does not settle", "Each of these routes changes what another returns, "+
		"without end:\n  %s\nLet one of the returns depend on inputs alone.", strings.Join(routes, "\n  "))
}
