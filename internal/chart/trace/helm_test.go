package trace_test

import (
	"context"
	"errors"
	"regexp"
	"strings"
	"testing"
	"text/template/parse"

	"helm.sh/helm/v3/pkg/chart"
	"helm.sh/helm/v3/pkg/chartutil"
	"helm.sh/helm/v3/pkg/engine"

	"github.com/patchbay/terraform-provider-patchbay/internal/chart/trace"
)

const file = "test/templates/x"

func sampleValues() map[string]any {
	return map[string]any{
		"name": "web", "port": 8080.0, "big": 356136738.0, "on": true, "off": false, "none": nil, "empty": "",
		"list": []any{"a", "b", nil}, "code": "{{ .Values.name }}!",
		"auth":  map[string]any{"user": "ann", "password": "hunter2"},
		"items": []any{map[string]any{"id": 1.0}, map[string]any{"id": 2.0}},
	}
}

func run(ctx context.Context, text string, values map[string]any, heap *trace.Heap) (trace.Text, error) {
	trees, err := trace.Parse(file, text)
	if err != nil {
		return nil, err
	}
	library := func(name string) (*parse.Tree, error) { return trees[name], nil }
	return trace.Run(ctx, library, heap, trees[file],
		chartutil.Values{"Values": chartutil.Values(values), "Capabilities": chartutil.DefaultCapabilities})
}

func runInHelm(text string) (string, error) {
	files, err := engine.Render(
		&chart.Chart{Metadata: &chart.Metadata{Name: "test"}, Templates: []*chart.File{{Name: "templates/x", Data: []byte(text)}}},
		chartutil.Values{"Values": chartutil.Values(sampleValues()), "Capabilities": chartutil.DefaultCapabilities})
	return files[file], err
}

var language = []string{
	`{{ .Values.port }} {{ .Values.big }} {{ .Values.big | int }} {{ .Values.none }}|{{ .Values.absent }}|{{ .Values.list }} {{ .Values.auth }}`,
	`{{ 1 }} {{ 1.0 }} {{ 1e3 }} {{ 0x1E }} {{ 'e' }} {{ -0x1e }} {{ 2i }} {{ true }} {{ typeOf 1.0 }} {{ typeOf 0x1p2 }} {{ quote nil }}`,
	`{{ until 2.0 }} {{ seq 1 2e0 }} {{ typeOf (first (list 2.0)) }}`,
	`{{ (.Values.absent).x.y }}|{{ $v := .Values.none }}{{ $v.x }}`,
	`{{ if .Values.off }}a{{ else if .Values.empty }}b{{ else }}c{{ end }}`,
	`{{ with .Values.none }}a{{ else with $a := .Values.auth }}{{ .user }}{{ $a.user }}{{ $.Values.name }}{{ end }}`,
	`{{ range $k, $v := .Values.auth }}{{ $k }}={{ $v }},{{ end }}{{ range $v := .Values.list }}{{ $v }}{{ . }}{{ end }}`,
	`{{ range .Values.none }}a{{ else }}b{{ end }}{{ range 3 }}{{ . }}{{ end }}{{ range $i := add 1 1 }}{{ typeOf $i }}{{ end }}`,
	`{{ range until 9 }}{{ if eq . 2 }}{{ continue }}{{ end }}{{ if gt . 4 }}{{ break }}{{ end }}{{ . }}{{ end }}`,
	`{{ range until 2 }}{{ range list }}{{ else }}{{ break }}{{ end }}{{ . }}{{ end }}`,
	`{{ $x := 1 }}{{ if true }}{{ $x := 2 }}{{ $x = 3 }}{{ end }}{{ $x }}{{ range $x = until 3 }}{{ end }}{{ $x }}`,
	`{{ and 1 0 (fail "no") }} {{ or "" "x" (fail "no") }} {{ 0 | or "" }} {{ 2 | and 1 }} {{ not .Values.none }}`,
	`{{ eq .Values.name "a" "web" }} {{ lt 1 2 }} {{ ne .Values.none nil }} {{ len .Values.auth }} {{ index .Values "items" 1 "id" }}`,
	`{{ index .Values "absent" }}|{{ printf "%s %v %d" "a" .Values.none .Values.port }} {{ html "<" }} {{ urlquery "a b" }} {{ js "'" }}`,
	`{{ define "t" }}[{{ . }}{{ $ }}]{{ end }}{{ template "t" 1 }}{{ template "t" }}{{ include "t" nil | upper }}{{ block "b" 2 }}{{ . }}{{ end }}`,
	`{{ tpl .Values.code . }} {{ tpl "{{ define \"d\" }}in{{ end }}{{ include \"d\" . }}{{ .Values.none }}" . | len }} {{ tpl "" . }}`,
	`{{ toYaml .Values.auth | nindent 2 }}{{ toJson .Values.list }}{{ toYamlPretty .Values.items }}{{ toToml .Values.auth }}`,
	`{{ (fromYaml "a: [1]").a }} {{ fromJson "x" }} {{ fromYamlArray "[a]" }} {{ fromJsonArray "[1]" }} {{ getHostByName "localhost" }}`,
	`{{ $d := dict "a" 1 "b" }}{{ $_ := set $d "c" (list 1) }}{{ $_ = unset $d "a" }}{{ $d }} {{ hasKey $d "c" }} {{ get $d "z" }}`,
	`{{ merge (dict "user" "bob") .Values.auth }} {{ mergeOverwrite (deepCopy .Values.auth) (dict "user" "x") }} {{ .Values.auth.user }}`,
	`{{ pick .Values "name" }} {{ omit .Values.auth "password" }} {{ dig "auth" "user" "?" .Values.AsMap }} {{ keys .Values.auth | sortAlpha }}`,
	`{{ default 1 .Values.off }} {{ default 1 }} {{ .Values.name | default "x" }} {{ coalesce "" nil 0 }}|{{ ternary "y" "n" .Values.on }}`,
	`{{ required "m" .Values.off }} {{ round 1.55 1 }} {{ slice .Values.list 1 }} {{ "a\nb" | indent 2 }} {{ (semver "1.2.3").Minor }}`,
	`{{ .Capabilities.KubeVersion }} {{ quote .Capabilities.KubeVersion }} {{ .Capabilities.KubeVersion.GitVersion }} {{ semver "1.2.3" }}`,
	`{{ .Capabilities.APIVersions.Has "apps/v1" }} {{ "v9" | .Capabilities.APIVersions.Has }} {{ (split "." "a.b")._1 }}{{ (split "." "a")._7 }}`,
}

var mistakes = []string{
	`{{ .Values.absent.x }}`, `{{ .Values.name.x }}`, `{{ .Values.name 1 }}`, `{{ 1 2 }}`, `{{ upper .Values.port }}`,
	`{{ upper .Values.none }}`, `{{ trunc .Values.port "a" }}`, `{{ upper }}`, `{{ nosuch 1 }}`, `{{ env "HOME" }}`,
	`{{ include "absent" . }}`, `{{ template "absent" }}`, `{{ required "m" .Values.empty }}`, `{{ fail "m" }}`, `{{ div 1 0 }}`,
	`{{ range .Values.name }}{{ end }}`, `{{ eq .Values.port 1 }}`, `{{ index .Values.list 7 }}`, `{{ tpl "{{" . }}`, `{{ tpl 1 . }}`,
	`{{ ternary 1 2 "x" }}`, `{{ indent 2 .Values.port }}`, `{{ set .Values.name "a" 1 }}`, `{{ mustFromJson "x" }}`, `{{ if }}`,
	`{{ define "t" }}{{ include "t" . }}{{ end }}{{ include "t" . }}`, `{{ and }}`, `{{ .Capabilities.Absent }}`,
}

func TestWritesWhatHelmWrites(t *testing.T) {
	for _, text := range language {
		want, err := runInHelm(text)
		if err != nil {
			t.Fatalf("%s: Helm: %v", text, err)
		}
		if got, err := run(t.Context(), text, sampleValues(), &trace.Heap{}); err != nil || got.String() != want {
			t.Errorf("%s\n got %q, %v\nwant %q", text, got, err, want)
		}
	}
}

func TestFailsWhereHelmFails(t *testing.T) {
	for _, text := range mistakes {
		if _, err := runInHelm(text); err == nil {
			t.Fatalf("%s: Helm accepts it", text)
		}
		_, err := run(t.Context(), "\n"+text, sampleValues(), &trace.Heap{})
		if failure, ok := errors.AsType[*trace.Error](err); !ok || failure.File != file || failure.Line != 2 || strings.Contains(failure.Message, "relay") {
			t.Errorf("%s: got %v, want an error on line 2", text, err)
		}
	}
}

func TestEndlessTemplatesEnd(t *testing.T) {
	_, err := run(t.Context(), `{{ range 1000000000 }}{{ repeat 100000 "x" }}{{ end }}`, nil, &trace.Heap{})
	if err == nil || !strings.Contains(err.Error(), "at most 16 MiB") {
		t.Errorf("endless output: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	go cancel()
	if _, err := run(ctx, `{{ range 1000000000 }}{{ range 1000000000 }}{{ end }}{{ end }}`, nil, &trace.Heap{}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled loop: %v", err)
	}
}

// FuzzAgreesWithHelm lets the tracer accept more than Helm, which the check of the whole chart then refuses.
func FuzzAgreesWithHelm(f *testing.F) {
	for _, text := range append(language, mistakes...) {
		f.Add(text)
	}
	// Helm cannot be stopped in a long loop or a cyclic map.
	unfit := regexp.MustCompile(`\d{4}|\de\d|big|port.*(range|until|repeat)|gen[A-Z]|bcrypt|(set|erge)[^}]*(\$ |\$d.*\$d|\. |\.Values )`)
	f.Fuzz(func(t *testing.T, text string) {
		if unfit.MatchString(text) {
			t.Skip()
		}
		// Helm has more in its context than this test, so both are given only what they share.
		text = `{{ define "body" }}` + text + `{{ end }}{{ template "body" (pick . "Values") }}`
		got, err := run(t.Context(), text, sampleValues(), &trace.Heap{})
		want, helmErr := runInHelm(text)
		if helmErr != nil || got.Taint() != 0 {
			return
		}
		if err != nil || got.String() != want {
			t.Errorf("got %q, %v\nwant %q", got, err, want)
		}
	})
}
