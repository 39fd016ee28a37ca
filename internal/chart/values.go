package chart

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"

	helmchart "helm.sh/helm/v3/pkg/chart"
	"helm.sh/helm/v3/pkg/chartutil"

	"github.com/patchbay/terraform-provider-patchbay/internal/chart/trace"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// Release is one installation of a chart.
type Release struct {
	// Namespace is "default" when empty.
	Name, Namespace string
	// Values is an object that may carry marks, or nil.
	Values any
	// Text, if set, is the values file, with any placeholders for what is unknown. Helm reads YAML 1.1, where a bare
	// yes is true, so the text then counts and Values gives only the marks.
	Text string
}

// helmValues returns the values as Helm reads them, without those that are unknown.
func (r Release) helmValues(number func(json.Number) any) (map[string]any, error) {
	plain := withNumbers(mark.Strip(r.Values), number)
	values, isMap := plain.(map[string]any)
	var err error
	if r.Text != "" && isMap {
		values, err = chartutil.ReadValues([]byte(r.Text))
	}
	if err != nil || plain != nil && !isMap {
		return nil, fault.New("Values do not fit the chart", "A chart's values must be a map that Helm can read. Found %s.", mark.Show(r.Values))
	}
	dropUnknown(values, r.Values)
	return values, nil
}

func withNumbers(value any, read func(json.Number) any) any {
	if number, ok := value.(json.Number); ok {
		return read(number)
	}
	return mark.MapMembers(value, func(member any) any { return withNumbers(member, read) })
}

// helmNumber is a float, as all numbers in Helm's values are.
func helmNumber(number json.Number) any {
	float, _ := number.Float64()
	return float
}

// exactNumber is helmNumber, except for integers that a float would print as 3.56136738e+08.
func exactNumber(number json.Number) any {
	const firstWithExponent = 1_000_000
	if integer, err := number.Int64(); err == nil && (integer >= firstWithExponent || integer <= -firstWithExponent) {
		return integer
	}
	return helmNumber(number)
}

func dropUnknown(values map[string]any, marked any) {
	inner, _ := mark.Peel(marked)
	members, _ := inner.(map[string]any)
	for key, member := range members {
		if _, marks := mark.Peel(member); marks.Has(mark.Unknown) {
			delete(values, key)
		} else if nested, ok := values[key].(map[string]any); ok {
			dropUnknown(nested, member)
		}
	}
}

// holdsText reports whether some string in a value contains all the parts.
func holdsText(value any, parts ...string) bool {
	holds := func(member any) bool { return holdsText(member, parts...) }
	switch value := value.(type) {
	case string:
		return !slices.ContainsFunc(parts, func(part string) bool { return !strings.Contains(value, part) })
	case []any:
		return slices.ContainsFunc(value, holds)
	case map[string]any:
		return slices.ContainsFunc(slices.Collect(maps.Values(value)), holds)
	}
	return false
}

// project keeps only the given keys of a value, at every level, and its marks.
func project(value any, keys map[string]bool) any {
	inner, marks := mark.Peel(value)
	members, isMap := inner.(map[string]any)
	if !isMap {
		return value
	}
	kept := map[string]any{}
	for key, member := range members {
		if keys[key] {
			kept[key] = project(member, keys)
		}
	}
	return mark.With(kept, marks)
}

// taintScope carries the marks of the user's values over to the merged values of a chart and its sub-charts.
// Globals are those that the charts above hand down.
func taintScope(heap *trace.Heap, scope *helmchart.Chart, values map[string]any, marked any, globals []any) {
	taintMap(heap, values, marked)
	for _, global := range globals {
		taintMap(heap, values, map[string]any{chartutil.GlobalKey: global})
	}
	if global, found := mark.Get(marked, chartutil.GlobalKey); found {
		globals = append(slices.Clip(globals), global)
	}
	for _, sub := range scope.Dependencies() {
		if nested, ok := values[sub.Name()].(map[string]any); ok {
			given, _ := mark.Get(marked, sub.Name())
			taintScope(heap, sub, nested, given, globals)
		}
	}
}

func taintMap(heap *trace.Heap, values map[string]any, marked any) {
	inner, own := mark.Peel(marked)
	if own.Has(mark.Flowing) {
		heap.TaintMap(values, taintOf(mark.Of(marked)))
		return
	}
	members, _ := inner.(map[string]any)
	for key, member := range members {
		if mark.Of(member) == 0 {
			continue
		}
		if _, present := values[key]; !present && isRespelled(key) {
			heap.TaintMap(values, taintOf(mark.Of(member)))
		} else if left := taintWithin(heap, values[key], member); left != 0 {
			heap.TaintMember(values, key, taintOf(left))
		}
	}
}

// isRespelled reports whether Helm would read a bare key as another string, as it reads on as "true".
func isRespelled(key string) bool {
	read, _ := chartutil.ReadValues([]byte(key + ": 0"))
	_, same := read[key]
	return len(read) == 1 && !same
}

// taintWithin taints the maps in a value, and returns the marks that are left for the value as a whole.
func taintWithin(heap *trace.Heap, value, marked any) mark.Set {
	inner, own := mark.Peel(marked)
	_, wantsMap := inner.(map[string]any)
	markedItems, _ := inner.([]any)
	object, isMap := value.(map[string]any)
	items, isList := value.([]any)
	var left mark.Set
	switch {
	case own.Has(mark.Flowing):
		left = mark.Of(marked)
	case wantsMap && isMap:
		taintMap(heap, object, marked)
	case isList && len(items) == len(markedItems):
		for i, item := range items {
			left |= taintWithin(heap, item, markedItems[i])
		}
	default:
		left = mark.Of(marked)
	}
	return left
}

func taintOf(marks mark.Set) trace.Taint {
	var taint trace.Taint
	if marks.Has(mark.Secret) {
		taint |= trace.Secret | trace.Exposed
	}
	if marks.Has(mark.Unknown) {
		taint |= trace.Unknown
	}
	if marks.Has(mark.MaybeSecret) {
		taint |= trace.MaybeSecret
	}
	return taint
}

func marksOf(taint trace.Taint) mark.Set {
	var marks mark.Set
	if taint.Has(trace.Unknown) {
		marks |= mark.Unknown
	}
	if taint.Has(trace.Secret) {
		return marks | mark.Secret
	}
	if taint.Has(trace.MaybeSecret) {
		marks |= mark.MaybeSecret | mark.Unknown
	}
	return marks
}

// unknown stands for output of which nothing can be told yet.
func (r Release) unknown() any {
	if mark.Of(r.Values).Has(mark.Secret | mark.MaybeSecret) {
		return mark.With(nil, mark.Unknown|mark.MaybeSecret)
	}
	return mark.With(nil, mark.Unknown)
}
