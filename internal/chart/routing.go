package chart

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/opencontainers/go-digest"
	"helm.sh/helm/v3/pkg/chartutil"

	"github.com/patchbay/terraform-provider-patchbay/internal/chart/trace"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/telemetry"
)

// routingSuffix ends the name of the ConfigMap in which a chart says how to reach it.
const routingSuffix = "-pratexo-routing"

type routingFile struct{ text, location string }

// Routing is what a chart's routing ConfigMap holds.
type Routing struct {
	// Data is an object of strings with marks key by key, or unknown as a whole. It is nil without such a ConfigMap.
	Data any
	// template is Helm's name for the file that rendered it.
	template string
	// unordered are the keys that Helm may write in another order.
	unordered []string
}

type routingKey struct {
	content *content
	routing routingFile
	origin  string
	release digest.Digest
}

// WithRouting returns the chart with a routing template added, which is used in place of any that the chart has.
func (c *Chart) WithRouting(text, location string) *Chart {
	extended := *c
	extended.routing = routingFile{text, location}
	return &extended
}

// Routing renders the chart's routing ConfigMap, and only that. A key that an installation would not reproduce is
// an error.
func (c *Chart) Routing(ctx context.Context, release Release) (*Routing, error) {
	key := routingKey{c.content, c.routing, c.origin, digest.FromString(fmt.Sprintf("%#v", release))}
	remembered := true
	routing, err := c.client.routings.Get(key, func() (*Routing, error) {
		remembered = false
		return c.renderRouting(ctx, release)
	})
	telemetry.Cache(ctx, c.reference.Format, "routing", remembered)
	if err != nil {
		return nil, c.placed(err)
	}
	return routing, nil
}

func checkReleaseName(name string) error {
	if chartutil.ValidateReleaseName(name) != nil {
		return fault.New("Name cannot be a Helm release", "The feature's name is the name of its release, so it needs at most 53 "+
			"lower-case letters, digits, dashes and dots, with a letter or digit at each end. Found %q.", name)
	}
	return nil
}

func (c *Chart) renderRouting(ctx context.Context, release Release) (*Routing, error) {
	if err := checkReleaseName(release.Name); err != nil {
		return nil, err
	}
	r, err := c.prepare(release)
	if err != nil {
		return nil, err
	}
	if r.switched.Has(trace.Unknown) {
		return &Routing{Data: release.unknown()}, nil
	}
	var firstFailure error
	for _, candidates := range r.routingCandidates() {
		found, err := r.findRouting(ctx, release, candidates)
		if found != nil {
			return found, nil
		}
		if firstFailure == nil {
			firstFailure = err
		}
		if err != nil && slices.ContainsFunc(candidates, looksLikeRouting) {
			break
		}
	}
	return &Routing{}, firstFailure
}

func looksLikeRouting(file templateFile) bool {
	return file.mentions(routingSuffix[1:]) && file.mentions("ConfigMap")
}

// routingCandidates lists the templates to try, in groups, the likeliest first.
func (r *render) routingCandidates() [][]templateFile {
	var own, likely, likelyBelow, others []templateFile
	for _, file := range r.templates {
		switch {
		case file.name == r.ownRouting:
			own = append(own, file)
		case file.isPartial() || strings.HasSuffix(file.name, notesFile):
		case !looksLikeRouting(file):
			others = append(others, file)
		case len(file.scope) == 0:
			likely = append(likely, file)
		default:
			likelyBelow = append(likelyBelow, file)
		}
	}
	if own != nil {
		return [][]templateFile{own}
	}
	// Only running a template tells whether it uses a name that a helper or a value supplies.
	inHelper := slices.ContainsFunc(r.templates, func(file templateFile) bool {
		return file.mentions(routingSuffix[1:]) && (file.isPartial() || !looksLikeRouting(file))
	})
	if !inHelper && !holdsText(r.values, routingSuffix[1:]) {
		others = nil
	}
	return [][]templateFile{likely, likelyBelow, others}
}

// findRouting returns the one routing ConfigMap that the templates render, or nil. A template that fails matters
// only if no other has the ConfigMap.
func (r *render) findRouting(ctx context.Context, release Release, files []templateFile) (*Routing, error) {
	var found []*Routing
	var places []string
	var faults fault.List
	undecided := false
	for _, file := range files {
		text, err := r.run(ctx, file)
		if err != nil {
			faults.Add(err)
			continue
		}
		position := r.position(file.name, 0)
		output := readOutput(text, position)
		faults = append(faults, output.faults...)
		undecided = undecided || output.undecided
		for _, routing := range output.routings {
			routing.template = file.name
			found, places = append(found, routing), append(places, position.File)
		}
		if file.name == r.ownRouting && output.isOtherwiseFilled() {
			faults.Add(fault.New("Routing template has no ConfigMap", "A routing template renders a ConfigMap whose name "+
				"ends in %q, but this one renders none.", routingSuffix).At(position))
		}
	}
	switch {
	case len(found) > 1:
		return nil, fault.New("Chart has several routing ConfigMaps", "Only one ConfigMap's name may end in %q, but %d do, "+
			"in %s. A routing/routing.yaml in the feature would take their place.", routingSuffix, len(found), fault.Choices(places))
	case len(found) == 1:
		return found[0], nil
	case undecided:
		return &Routing{Data: release.unknown()}, nil
	}
	return nil, faults.Err()
}
