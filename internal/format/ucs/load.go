package ucs

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/chart"
	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/ucs/manifest"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/ucs/objects"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
	"github.com/patchbay/terraform-provider-patchbay/internal/telemetry"
)

// instance is a microservice with its settings. It implements feature.Renderer.
type instance struct {
	*microservice
	settings feature.Settings
	// values are the parameters, with the inputs laid over their defaults.
	values  any
	secrets []objects.Secret
	// externalFiles maps paths under /opt/ext-files to contents. It is nil when none are supplied.
	externalFiles map[string]any
	// prebuilt is set for a microservice with a chart of its own.
	prebuilt *chart.Chart
}

// Load implements feature.Format.
func (f *Format) Load(ctx context.Context, request *feature.Request) (*feature.Feature, error) {
	tree, err := request.Open(folderOf(request.Source))
	if err != nil {
		return nil, err
	}
	cached := true
	shared, err := f.microservices.Get(tree, func() (*microservice, error) {
		cached = false
		return f.read(tree)
	})
	telemetry.Cache(ctx, Name, "source", cached)
	if err != nil {
		return nil, err
	}
	in := &instance{microservice: shared, settings: request.Settings}
	loaded := &feature.Feature{Outline: shared.outline, Compliance: shared.compliance, Renderer: in}
	faults := slices.Concat(shared.warnings, in.readSecrets(), in.readExternalFiles(request))
	faults.Add(request.Refuse(Name, "select", "library", "environment"))
	if link := shared.manifest.Chart; link != "" {
		in.prebuilt, err = f.charts.Resolve(ctx, chart.Reference{
			Address: link, Name: shared.manifest.ChartName, Tree: tree, Dir: ".", Position: shared.manifest.ChartPosition, Format: Name,
		})
		if errors.Is(err, feature.ErrNotYet) {
			return nil, err
		}
		if faults.Add(err); err == nil {
			loaded.Chart = in.prebuilt.Describe(valuesFile)
		}
	}
	if in.values, err = shared.manifest.Values(request.Settings); err != nil || faults.Err() != nil {
		faults.Add(err)
		return nil, faults
	}
	loaded.Warnings = append(faults, in.rehearse(loaded)...).Distinct()
	if err := loaded.Warnings.Err(); err != nil {
		return nil, err
	}
	return loaded, nil
}

// rehearse fills in every placeholder as if each egress had a route that is not known yet. That finds the faults
// which belong to the feature rather than to an architecture, and tells what each egress needs.
func (in *instance) rehearse(loaded *feature.Feature) fault.List {
	var wiring feature.Wiring
	for _, egress := range loaded.Egresses {
		wiring.Egresses = append(wiring.Egresses, feature.EgressUse{ID: egress.ID, Variables: mark.With(nil, mark.Unknown)})
	}
	r := in.rendering(wiring)
	for _, ingress := range loaded.Ingresses {
		r.declaredAddress(ingress.ID)
	}
	if in.prebuilt != nil {
		r.chartValues()
	} else {
		r.build(r.filler.Node)
		in.warnOfUnknownInputs(&r.faults, r.filler.Used, in.manifest.Params, in.settings.Inputs, nil)
	}
	loaded.Egresses = slices.Clone(loaded.Egresses)
	for i, egress := range loaded.Egresses {
		all := []string{feature.ReturnAddress, feature.ReturnPort}
		needs := slices.DeleteFunc(slices.Clone(all), func(name string) bool { return !r.filler.Used["egress."+egress.ID+"."+name] })
		if len(needs) == 0 {
			needs = all // Only templates can be reading it.
		}
		loaded.Egresses[i].Needs = needs
	}
	return r.allFaults()
}

// warnOfUnknownInputs finds likely misspellings. They are no errors, since published applications have leftovers.
func (in *instance) warnOfUnknownInputs(faults *fault.List, used map[string]bool, declared *manifest.Param, given any, path []string) {
	object, _ := given.(map[string]any)
	var known []string
	for _, child := range declared.Children {
		known = append(known, child.Name)
	}
	if path == nil {
		known = append(known, objects.ImplicitParameters()...)
	}
	for _, key := range document.SortedKeys(object) {
		path := append(slices.Clip(path), key)
		switch child := declared.Child(key); {
		case child != nil && child.Children != nil:
			in.warnOfUnknownInputs(faults, used, child, object[key], path)
		case !slices.Contains(known, key) && !isUsed(used, path):
			faults.Add(fault.Warn("Input is not declared", "The microservice declares no parameter %q, so only its "+
				"templates can read this input. The names here are: %s.", strings.Join(path, "."), fault.Choices(known)).
				At(declared.Position).On(in.settings.InputArgument(path...)...))
		}
	}
}

// isUsed reports whether a placeholder named the parameter at path, a part of it, or an object around it.
func isUsed(used map[string]bool, path []string) bool {
	name := "params." + strings.Join(path, ".") + "."
	for placeholder := range used {
		placeholder = strings.ReplaceAll(placeholder, "[", ".") + "."
		if strings.HasPrefix(placeholder, name) || strings.HasPrefix(name, placeholder) {
			return true
		}
	}
	return false
}
