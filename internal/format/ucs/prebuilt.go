package ucs

import (
	"context"
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/chart"
	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
	"github.com/patchbay/terraform-provider-patchbay/internal/patch"
)

// valuesFile is both the input and the output of a microservice with a pre-built chart.
const valuesFile = "values.yaml"

// chartValues returns the values file, and its documents once filled in. Parameters are values of the chart too, so
// each input that no placeholder takes is laid over the file.
func (r *rendering) chartValues() (*config, []any) {
	file, _ := r.tree.File(valuesFile)
	c := readConfig(r.tree.Locate(valuesFile), file.Data)
	if c.unparsed != nil {
		r.faults.Add(c.unparsed)
		return c, nil
	}
	if filled := c.parsed.Filled(); len(filled) > 1 || len(filled) == 1 && filled[0].Kind != document.Map {
		r.faults.Add(fault.New("Wrong type", "A chart's values are one YAML document that holds a map.").
			At(filled[len(filled)-1].Position))
		return c, nil
	}
	// A first pass tells which parameters the placeholders take.
	for _, root := range c.parsed.Documents {
		r.filler.Node(root)
	}
	for id := range r.manifest.Listeners {
		r.declaredAddress(id)
	}
	return c, r.documents(c, r.untakenInputs(r.settings.Inputs, nil), r.patchesOf(valuesFile))
}

// untakenInputs returns those of the inputs at path that no placeholder has named, or nil.
func (r *rendering) untakenInputs(given any, path []string) any {
	object, _ := given.(map[string]any)
	if len(object) == 0 {
		if path == nil && mark.Of(given) == 0 || path != nil && isUsed(r.filler.Used, path) {
			return nil
		}
		// The value as it was checked, which may have turned a string into a number.
		checked, _ := mark.Get(r.values, path...)
		return checked
	}
	untaken := map[string]any{}
	for key, member := range object {
		if value := r.untakenInputs(member, append(slices.Clip(path), key)); value != nil {
			untaken[key] = value
		}
	}
	if len(untaken) == 0 {
		return nil
	}
	return untaken
}

func (r *rendering) chartOutput(ctx context.Context) (feature.Output, error) {
	_, err := patch.ByFile(r.settings.Patches, []string{valuesFile})
	r.faults.Add(err)
	c, documents := r.chartValues()
	if err := r.errors(); err != nil {
		return feature.Output{}, err
	}
	file := feature.TextFile(valuesFile, r.write(c, documents))
	output := feature.Output{Files: []feature.File{file}}
	if !r.settings.SkipChartCheck && r.errors() == nil {
		release := chart.Release{Name: r.settings.Name, Namespace: r.settings.Namespace, Text: file.Content}
		for _, values := range documents {
			if values != nil {
				release.Values = values
			}
		}
		output.Warnings, err = r.prebuilt.Check(ctx, release, nil)
		r.faults.Add(err)
	}
	return output, r.errors()
}
