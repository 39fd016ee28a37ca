package pratexo

import (
	"context"
	"encoding/json"
	"strconv"

	"github.com/patchbay/terraform-provider-patchbay/internal/chart"
	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

const (
	// ingressConfig is the return that holds the data of a chart's routing ConfigMap.
	ingressConfig   = "ingressConfig"
	routingTemplate = "routing/routing.yaml"
)

// release is a feature's chart, under the feature's name.
type release struct {
	chart      *chart.Chart
	valuesFile string
}

func (f *Format) loadRelease(ctx context.Context, d *definition) (*release, error) {
	resolved, err := f.charts.Resolve(ctx, chart.Reference{
		Address: d.chart.address, Name: d.chart.name, Version: d.chart.version,
		Tree: d.tree, Dir: ".", Position: d.chart.position, Format: formatName,
	})
	if err != nil {
		return nil, err
	}
	if file, found := d.tree.File(d.within(routingTemplate)); found {
		location := d.tree.Locate(file.Path)
		text, err := document.Decode(location, file.Data)
		if err != nil {
			return nil, err
		}
		resolved = resolved.WithRouting(text, location)
	}
	return &release{chart: resolved, valuesFile: d.chart.valuesFile}, nil
}

func (r *release) describe() *feature.Chart { return r.chart.Describe(r.valuesFile) }

// current returns the release with the values as the patches have left them.
func (r *release) current(files *rendering) (chart.Release, error) {
	file, err := files.open(r.valuesFile)
	if err != nil {
		return chart.Release{}, err
	}
	d := files.definition
	current := chart.Release{Name: files.settings.Name, Namespace: files.settings.Namespace, Values: file.Value()}
	inner, marks := mark.Peel(current.Values)
	if kind := document.KindOf(inner); kind != document.Map && kind != document.Null && !marks.Has(mark.Unknown) {
		return current, fault.New("Values are not a map", "Helm reads one YAML document that is a map, but this file "+
			"holds something else, or several documents.").At(fault.Position{File: d.tree.Locate(d.within(r.valuesFile))})
	}
	written, err := file.Write()
	if current.Text = written.Content; written.Marks.Has(mark.Unknown) {
		current.Text = d.draft(r.valuesFile, current.Values)
	}
	return current, err
}

// draft writes a file with placeholders for what is unknown, or returns "" if it cannot.
func (d *definition) draft(name string, value any) string {
	original, _ := d.tree.File(d.within(name))
	parsed, err := document.Parse(name, original.Data)
	if err != nil || len(parsed.Documents) != 1 {
		return ""
	}
	text, _ := parsed.Rewrite([]any{mark.Strip(value)}, []*document.Trail{nil})
	return text
}

// returns gives what the chart adds to the returns of every ingress.
func (r *release) returns(ctx context.Context, files *rendering) (map[string]any, error) {
	current, err := r.current(files)
	if err != nil {
		return nil, err
	}
	routing, err := r.chart.Routing(ctx, current)
	if err != nil || routing.Data == nil {
		return nil, err
	}
	returns := map[string]any{ingressConfig: routing.Data}
	if _, marks := mark.Peel(routing.Data); marks.Has(mark.Unknown) {
		return returns, nil
	}
	if address, found := firstOf(routing.Data, feature.ReturnAddress, "serviceName", "clusterServiceName"); found {
		returns[feature.ReturnAddress] = address
	}
	if text, found := firstOf(routing.Data, feature.ReturnPort, "servicePort", "clusterServicePort"); found {
		if port, isPort := portOf(text); isPort {
			returns[feature.ReturnPort] = port
		}
	}
	return returns, nil
}

// unknownReturns stands for all the returns of an ingress, of which those that files give may be secret too.
func (w *wired) unknownReturns(ingress string, marks mark.Set) (any, error) {
	var faults fault.List
	for _, value := range w.definition.routing[ingress].returns {
		found, err := w.read(value, w.variables[ingress])
		if faults.Add(err); mark.Of(found).Has(mark.Secret | mark.MaybeSecret) {
			marks |= mark.MaybeSecret
		}
	}
	return mark.With(nil, marks), faults.Err()
}

func firstOf(object any, keys ...string) (any, bool) {
	for _, key := range keys {
		if value, found := mark.Get(object, key); found {
			return value, true
		}
	}
	return nil, false
}

// portOf reads a port as a number, and fails for the name of a port.
func portOf(text any) (any, bool) {
	inner, marks := mark.Peel(text)
	if marks.Has(mark.Unknown) {
		return mark.With(nil, marks), true
	}
	port, err := strconv.ParseUint(mark.TextOf(inner).String(), 10, 16)
	return mark.With(json.Number(strconv.FormatUint(port, 10)), marks), err == nil
}

// check renders the whole chart with the final values, and confirms the returns if the feature serves any.
func (r *release) check(ctx context.Context, files *wired) (fault.List, error) {
	if files.settings.SkipChartCheck {
		return nil, nil
	}
	current, err := r.current(files.rendering)
	var routing *chart.Routing
	if err == nil && len(files.variables) > 0 {
		routing, err = r.chart.Routing(ctx, current)
	}
	if err != nil {
		return nil, err
	}
	return r.chart.Check(ctx, current, routing)
}
