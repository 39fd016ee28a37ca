package chart

import (
	"cmp"
	"context"
	"errors"
	"path"
	"strings"
	"text/template/parse"

	helmchart "helm.sh/helm/v3/pkg/chart"
	"helm.sh/helm/v3/pkg/chartutil"
	"helm.sh/helm/v3/pkg/engine"

	"github.com/patchbay/terraform-provider-patchbay/internal/chart/trace"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// render is a release that is ready for its templates. They may change its values, so it is used only once.
type render struct {
	*variant
	chart *Chart
	// top is what Helm's engine takes, and values are the merged values in it.
	top    chartutil.Values
	values map[string]any
	heap   *trace.Heap
	// switched is the taint of the choice of sub-charts.
	switched trace.Taint
	warnings fault.List
	// dot is what the root chart's templates are given, once one has run.
	dot map[string]any
}

// prepare does what `helm template` does before it runs any template.
func (c *Chart) prepare(release Release) (*render, error) {
	loaded, err := c.content.load()
	if err != nil {
		return nil, err
	}
	capabilities, err := c.client.options.Capabilities()
	if err != nil {
		return nil, err
	}
	if wanted := loaded.Metadata.KubeVersion; wanted != "" && !chartutil.IsCompatibleRange(wanted, capabilities.KubeVersion.Version) {
		return nil, fault.New("Chart needs another Kubernetes", "The chart %q needs Kubernetes %s, but is rendered for %s. "+
			"Set the provider's helm.kube_version to that of your cluster.", loaded.Name(), wanted, capabilities.KubeVersion.Version)
	}
	given, err := release.helmValues(c.number)
	if err != nil {
		return nil, err
	}
	keys := switchKeys(loaded, map[string]bool{})
	switches, _ := project(given, keys).(map[string]any)
	r := &render{chart: c, heap: &trace.Heap{}}
	if len(keys) > 0 {
		r.switched = taintOf(mark.Of(project(release.Values, keys))) &^ trace.Exposed
	}
	if r.variant, err = c.content.variant(loaded, switches, c.routing); err != nil {
		return nil, err
	}
	options := chartutil.ReleaseOptions{Name: release.Name, Namespace: cmp.Or(release.Namespace, "default"), Revision: 1, IsInstall: true}
	if r.top, err = chartutil.ToRenderValuesWithSchemaValidation(r.root, given, options, capabilities, true); err != nil {
		return nil, badSubchartValues(err)
	}
	r.values, _ = r.top["Values"].(chartutil.Values)
	taintScope(r.heap, r.root, r.values, release.Values, nil)
	if !mark.Of(release.Values).Has(mark.Unknown) {
		r.warnings = r.validate(r.root, r.values, nil)
	}
	return r, r.warnings.Err()
}

// run traces one of the chart's templates.
func (r *render) run(ctx context.Context, file templateFile) (trace.Text, error) {
	trees, err := r.parse(file)
	if err != nil {
		return nil, r.explain(err)
	}
	return r.runTree(ctx, file, trees[file.name])
}

func (r *render) runTree(ctx context.Context, file templateFile, tree *parse.Tree) (trace.Text, error) {
	if r.switched.Has(trace.Unknown) {
		return trace.Text{{Taint: r.switched | trace.MaybeSecret}}, nil
	}
	dot, err := r.rootDot()
	if err != nil {
		return nil, err
	}
	base := r.root.Name()
	for _, name := range file.scope {
		subcharts, _ := dot["Subcharts"].(map[string]any)
		if dot, _ = subcharts[name].(map[string]any); dot == nil {
			return nil, fault.New("Chart cannot be rendered", "A template has removed %q from .Subcharts.", name)
		}
		base = path.Join(base, "charts", name)
	}
	dot["Template"] = chartutil.Values{"Name": file.name, "BasePath": path.Join(base, "templates")}
	text, err := trace.Run(ctx, r.lookup, r.heap, tree, chartutil.Values(dot))
	if err != nil {
		return nil, r.explain(err)
	}
	for i := range text {
		text[i].Taint |= r.switched
	}
	return text, nil
}

// rootDot has Helm's engine hand out what it gives to templates, since it exports no way to build that.
func (r *render) rootDot() (map[string]any, error) {
	if r.dot != nil {
		return r.dot, nil
	}
	const key = "capturedDot"
	probe := withoutTemplates(copyChart(r.root))
	probe.Templates = []*helmchart.File{{Name: "templates/probe", Data: []byte(`{{ $_ := set .Release "` + key + `" . }}`)}}
	if _, err := engine.Render(probe, r.top); err != nil {
		return nil, err
	}
	release, _ := r.top["Release"].(map[string]any)
	r.dot, _ = release[key].(chartutil.Values)
	delete(release, key)
	if r.chart.client.options.Unknown {
		r.heap.TaintMember(r.dot, "Capabilities", trace.Unknown)
	}
	return r.dot, nil
}

func withoutTemplates(copied *helmchart.Chart) *helmchart.Chart {
	copied.Templates = nil
	for _, sub := range copied.Dependencies() {
		withoutTemplates(sub)
	}
	return copied
}

// position turns Helm's name for a file into the user's.
func (r *render) position(name string, line int) fault.Position {
	within, inChart := strings.CutPrefix(name, r.root.Name()+"/")
	switch {
	case name == r.ownRouting:
		name = r.chart.routing.location
	case inChart && r.chart.origin != "":
		name = r.chart.origin + "/" + within
	}
	return fault.Position{File: name, Line: line}
}

func (r *render) explain(err error) error {
	failure, ok := errors.AsType[*trace.Error](err)
	if !ok {
		return err
	}
	position := r.position(failure.File, failure.Line)
	if failure.Refused {
		return fault.New("Chart refuses these values", "%s", failure.Message).At(position)
	}
	return fault.New("Chart cannot be rendered", "The template fails: %s.", failure.Message).At(position)
}
