package chart

import (
	"encoding/json"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/patchbay/terraform-provider-patchbay/internal/chart/charttest"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

func inline(files charttest.Files) *Chart {
	return NewClient(Options{}).Inline(Inline{Name: "app", Version: "1", Dir: "service", Files: files.Tree("").Files})
}

func TestRenderMarksEachTemplate(t *testing.T) {
	got, err := inline(charttest.Files{
		"templates/_h.tpl": `{{ define "name" }}{{ .Release.Name }}-{{ .Chart.Name }}{{ end }}`, "templates/NOTES.txt": "{{ now }}",
		"motd": "hello", "templates/plain": `{{ include "name" . }} {{ .Files.Get "motd" }}`,
		"templates/secret": `a: {{ .Values.token | b64enc }}{{ .Values.token | len }}!`, "templates/later": `a: {{ .Values.port }}`,
	}).Render(t.Context(), releaseWith("token", secret("abc"), "port", later))
	want := map[string]any{
		"templates/plain": "db-app hello", "templates/later": mark.With("", mark.Unknown),
		"templates/secret": mark.Text{{Text: "a: "}, {Text: "YWJj3", Marks: mark.Secret}, {Text: "!"}},
	}
	if diff := cmp.Diff(want, got); err != nil || diff != "" {
		t.Errorf("%v\n%s", err, diff)
	}
}

func TestRenderReportsEveryTemplate(t *testing.T) {
	_, err := inline(charttest.Files{"templates/a": "{{ uuidv4 }}", "templates/b": "\n{{ fail \"no\" }}"}).Render(t.Context(), releaseWith())
	expectError(t, err, "service/templates/a: Its output depends on randomness", "service/templates/b:2: no")
}

func TestInlineChartWritesIntegersInFull(t *testing.T) {
	release := releaseWith("small", json.Number("999999"), "large", json.Number("356136738"))
	if got, err := inline(nil).Tpl(t.Context(), release, "{{ .Values.small }} {{ .Values.large }}", fault.Position{}); got != "999999 356136738" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestUnknownSettingsLeaveOnlyCapabilitiesUnknown(t *testing.T) {
	files := charttest.Files{"templates/a": "{{ .Release.Name }}", "templates/b": "{{ .Capabilities.KubeVersion }}"}
	got, err := NewClient(Options{Unknown: true}).Inline(Inline{Name: "app", Files: files.Tree("").Files}).Render(t.Context(), releaseWith())
	if !cmp.Equal(got, map[string]any{"templates/a": "db", "templates/b": mark.With("", mark.Unknown)}) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestTpl(t *testing.T) {
	app, at := inline(nil), fault.Position{File: "manifest.yaml", Line: 9}
	if got, err := app.Tpl(t.Context(), releaseWith("a", "{{ x }}"), "\"{{ .Values.a }}\"\n", at); err != nil || got != "\"{{ x }}\"\n" {
		t.Errorf("got %q, %v", got, err)
	}
	_, err := app.Tpl(t.Context(), releaseWith(), "{{ .Values.a.b }}", at)
	expectError(t, err, "manifest.yaml:9", "a is not set")
}
