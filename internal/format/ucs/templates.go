package ucs

import (
	"context"
	"encoding/json"
	"maps"
	"path"
	"strconv"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/chart"
	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/ucs/manifest"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/ucs/objects"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/ucs/placeholder"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
	"github.com/patchbay/terraform-provider-patchbay/internal/schema"
	"github.com/patchbay/terraform-provider-patchbay/internal/source"
)

// helpers are the named templates that `helm create` gives a chart, and that authors therefore count on.
const helpers = `
{{- define "CHART.name" }}{{ .Chart.Name }}{{ end }}
{{- define "CHART.fullname" }}{{ .Chart.Name }}{{ with .Values.nameSuffix }}-{{ . }}{{ end }}{{ end }}
{{- define "CHART.chart" }}{{ printf "%s-%s" .Chart.Name .Chart.Version | replace "+" "_" }}{{ end }}
{{- define "CHART.selectorLabels" -}}
app.kubernetes.io/name: {{ include "CHART.fullname" . | quote }}
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end }}
{{- define "CHART.labels" -}}
{{ include "CHART.selectorLabels" . }}
app.kubernetes.io/version: {{ .Chart.Version | replace "+" "_" | quote }}
app.kubernetes.io/managed-by: patchbay
helm.sh/chart: {{ include "CHART.chart" . }}
{{- end }}`

// templates is the folder templates/.
type templates struct {
	// fixed holds the objects of files without any action, which need no Helm.
	fixed objects.Set
	// chart holds all other files. Active is set if any of those can render something.
	chart  *chart.Chart
	active bool
}

func readTemplates(charts *chart.Client, tree *source.Tree, m *manifest.Manifest) (*templates, error) {
	t := &templates{}
	// Helm lets the definition nearest to the root win, so the author's own are preferred to these.
	files := []source.File{{Path: "templates/patchbay/built/in/_helpers.tpl", Data: []byte(strings.ReplaceAll(helpers, "CHART", m.ChartName))}}
	for _, file := range tree.Under("templates") {
		name := path.Base(file.Path)
		if name == "NOTES.txt" || strings.HasPrefix(name, ".") {
			continue
		}
		text, err := document.Decode(tree.Locate(file.Path), file.Data)
		t.fixed.Faults.Add(err)
		if partial := strings.HasPrefix(name, "_"); partial || strings.Contains(text, "{{") {
			files, t.active = append(files, source.File{Path: file.Path, Data: []byte(text)}), t.active || !partial
		} else {
			t.fixed.AddText(tree.Locate(file.Path), text, nil)
		}
	}
	t.chart = charts.Inline(chart.Inline{Name: m.ChartName, Version: m.Version, AppVersion: m.Version, Files: files, Dir: tree.Dir, Format: Name})
	return t, t.fixed.Faults.Err()
}

// release gives templates the parameters, and the egresses as NVIDIA's application builder does.
func (r *rendering) release() chart.Release {
	egresses := map[string]any{}
	for id, targets := range r.filler.Egresses {
		egress := map[string]any{"address": "<PLACEHOLDER>", "port": json.Number("0")}
		all := make([]any, len(targets))
		for i, target := range targets {
			endpoint := map[string]any{"address": target.Address, "port": schema.Coerce(target.Port, "integer")}
			if all[i] = endpoint; i == 0 {
				egress = maps.Clone(endpoint)
			}
		}
		if declared, _ := r.manifest.Egress(id); declared.Multi {
			egress["endpoints"] = all
		}
		egresses[id] = egress
	}
	values := mark.Merge(r.values, map[string]any{"egress": egresses})
	return chart.Release{Name: r.settings.Name, Namespace: r.settings.Namespace, Values: values}
}

// templateObjects returns the objects of templates/.
func (r *rendering) templateObjects(ctx context.Context) objects.Set {
	var set objects.Set
	set.Join(r.templates.fixed)
	if r.templates.active {
		texts, err := r.templates.chart.Render(ctx, r.release())
		set.Faults.Add(err)
		trials := r.trials(ctx)
		for _, file := range document.SortedKeys(texts) {
			switch marks := mark.Of(texts[file]); {
			case marks.Has(mark.Unknown):
				set.Join(trials.foresee(file, r.tree.Locate(file), marks))
			case marks.Has(mark.Secret):
				set.AddText(r.tree.Locate(file), texts[file], trials.decoy()[file])
			default:
				set.AddText(r.tree.Locate(file), texts[file], nil)
			}
		}
	}
	return set.InNamespace(r.settings.Namespace)
}

// configMapText fills in an entry of a ConfigMap component, which NVIDIA's charts also pass through Helm's tpl.
// Helm never sees a placeholder's value as part of the template.
func (r *rendering) configMapText(ctx context.Context, node *document.Node) any {
	at := placeholder.TextPosition(node)
	pieces := r.filler.Split(node.Text, at)
	values := newStandIns(node.Text)
	var template strings.Builder
	active, inAction := false, false
	for _, piece := range pieces {
		switch {
		case !piece.Filled:
			opened, closed := strings.LastIndex(piece.Text, "{{"), strings.LastIndex(piece.Text, "}}")
			active, inAction = active || opened >= 0, opened > closed || inAction && closed < 0
			template.WriteString(piece.Text)
		case inAction:
			template.WriteString(`(index $.Values "` + values.prefix + `" "` + strconv.Itoa(len(values.values)) + `")`)
			values.add(piece.Value)
		default:
			template.WriteString(values.add(piece.Value))
		}
	}
	if !active {
		return placeholder.Join(pieces)
	}
	release, byIndex := r.release(), map[string]any{}
	for i, value := range values.values {
		byIndex[strconv.Itoa(i)] = value
	}
	release.Values = mark.Merge(release.Values, map[string]any{values.prefix: byIndex})
	text, err := r.templates.chart.Tpl(ctx, release, template.String(), at)
	r.faults.Add(err)
	if marks := mark.Of(text); marks.Has(mark.Unknown) {
		if mark.Of(values.values).Has(mark.Secret|mark.MaybeSecret) && !marks.Has(mark.Secret) {
			marks |= mark.MaybeSecret
		}
		return unsettled(marks)
	}
	return values.restore(text)
}
