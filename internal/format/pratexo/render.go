package pratexo

import (
	"context"
	"maps"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
	"github.com/patchbay/terraform-provider-patchbay/internal/patch"
)

// renderer is a definition with one feature's settings.
type renderer struct {
	definition *definition
	settings   feature.Settings
	inputs     any
	patches    []patch.UserPatch
	// release is nil unless the feature is a Helm chart.
	release *release
}

// rendering holds the files that have been opened so far. The others are as the source has them.
type rendering struct {
	*renderer
	files  map[string]*patch.File
	writes writeLog
}

func newRenderer(d *definition, settings feature.Settings) (*renderer, fault.List, error) {
	r := &renderer{definition: d, settings: settings}
	var faults fault.List
	var err error
	r.inputs, faults = d.inputs.resolve(settings)
	r.patches, err = patch.ByFile(settings.Patches, d.paths)
	if faults.Add(err); faults.Err() == nil {
		// No text is written yet, so this is cheap, and a mistake shows at the feature rather than at what uses it.
		_, err = r.start()
		faults.Add(err)
	}
	return r, faults, faults.Err()
}

// start applies the inputs and the user's patches.
func (r *renderer) start() (*rendering, error) {
	started := &rendering{renderer: r, files: map[string]*patch.File{}}
	if err := started.applyInputs(); err != nil {
		return nil, err
	}
	var faults fault.List
	for _, entry := range r.patches {
		file, err := started.open(entry.Path)
		if err == nil {
			err = file.Apply(entry.Operations, nil)
		} else if entry.Unknown() {
			// No patch can apply to a file that cannot be read, so in the apply it is unchanged or an error.
			continue
		}
		faults.Add(entry.Blame(err))
	}
	return started, faults.Err()
}

// Render implements feature.Renderer.
func (r *renderer) Render(_ context.Context, wiring feature.Wiring) (feature.Rendering, error) {
	started, err := r.start()
	if err != nil {
		return nil, err
	}
	finished := &wired{started, map[string]any{}}
	var faults fault.List
	apply := func(endpoint, route string, variables any) {
		err := started.applyRules(r.definition.routing[endpoint].rules, verdict{holds: true}, variables, route)
		faults.Add(fault.From(err).Within("While applying the route %s.", route).Err())
	}
	for _, use := range wiring.Ingresses {
		finished.variables[use.ID] = use.Variables
		apply(use.ID, use.Route, use.Variables)
	}
	for _, use := range wiring.Egresses {
		apply(use.ID, use.Route, use.Variables)
	}
	for _, file := range started.files {
		file.Conceal(secretData)
	}
	return finished, faults.Err()
}

// applyRules applies the rules whose comparisons hold. Route is empty for those of an input.
func (r *rendering) applyRules(rules []rule, given verdict, variables any, route string) error {
	for _, rule := range rules {
		file, err := r.open(rule.path)
		if err != nil {
			return err
		}
		condition, err := allHold(given, rule.comparisons, file, variables)
		if err != nil {
			return err
		}
		if err := file.ApplyIf(condition.holds, condition.marks, rule.operations, variables); err != nil {
			return err
		}
		if route != "" && condition == (verdict{holds: true}) {
			r.writes.record(route, rule, file)
		}
	}
	return nil
}

// wired is a rendering with its routes applied.
type wired struct {
	*rendering
	// variables holds those of each ingress in use.
	variables map[string]any
}

// Returns implements feature.Rendering.
func (w *wired) Returns(ctx context.Context, id string) (any, error) {
	returns := map[string]any{}
	ingress, _ := w.definition.outline.Ingress(id)
	for name, declared := range map[string]string{feature.ReturnScheme: ingress.Scheme, feature.ReturnProtocol: ingress.Protocol} {
		if declared != "" {
			returns[name] = declared
		}
	}
	if w.release != nil {
		fromChart, err := w.release.returns(ctx, w.rendering)
		if err != nil {
			return nil, err
		}
		if _, marks := mark.Peel(fromChart[ingressConfig]); marks.Has(mark.Unknown) {
			// Which returns there are is not known either, and a plan may not guess at keys.
			return w.unknownReturns(id, marks)
		}
		maps.Copy(returns, fromChart)
	}
	var faults fault.List
	for _, value := range w.definition.routing[id].returns {
		var err error
		returns[value.name], err = w.read(value, w.variables[id])
		faults.Add(err)
	}
	return returns, faults.Err()
}

func (w *wired) read(value returned, variables any) (any, error) {
	file := patch.Unknown()
	if value.path != "" {
		var err error
		if file, err = w.open(value.path); err != nil {
			return nil, err
		}
	}
	found, err := file.Get(value.from, value.document, variables)
	if err != nil {
		cause := fault.From(err)[0]
		return nil, fault.New(cause.Summary, "The return %q reads %s of %s: %s", value.name, value.from,
			w.definition.tree.Locate(w.definition.within(value.path)), cause.Detail).At(value.position)
	}
	return found, nil
}
