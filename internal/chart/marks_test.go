package chart

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/patchbay/terraform-provider-patchbay/internal/chart/charttest"
	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// summary lists the keys of routing data, with * for a secret, ? for an unknown and ~ for what may be secret.
func summary(data any) string {
	signs := func(marks mark.Set) (text string) {
		for i, one := range []mark.Set{mark.Secret, mark.Unknown, mark.MaybeSecret} {
			if marks.Has(one) {
				text += "*?~"[i : i+1]
			}
		}
		return text
	}
	inner, whole := mark.Peel(data)
	if whole != 0 {
		return signs(whole)
	}
	object, _ := inner.(map[string]any)
	var keys []string
	for _, key := range document.SortedKeys(object) {
		keys = append(keys, key+signs(mark.Of(object[key])))
	}
	return strings.Join(keys, " ")
}

func TestMarksGoKeyByKey(t *testing.T) {
	given := releaseWith("security.password", secret(password))
	pending := releaseWith("service.port", later)
	for name, test := range map[string]struct {
		data    string
		release Release
		want    string
	}{
		"encoded": {`
  a: x
  b: {{ include "search.password" . | b64enc }}
  c: {{ .Values.security.username }}
  d: "{{ .Values.security.password | len }}"`, given, "a b* c d*"},
		"empty secret": {`
  a: {{ .Values.security.password }}
  b: x
  c: {{ .Values.security.password }}`, releaseWith("security.password", secret("")), "a* b c*"},
		"conditional key": {`
  a: x
  {{- if .Values.security.password }}
  b: "true"
  {{- else }}
  c: "false"
  {{- end }}
  d: x`, given, "a b* d"},
		"branch not taken": {`
  a: x{{ if not .Values.security.password }}y{{ end }}
  b: |
    x
    {{- if not .Values.security.password }}
    y
    {{- end }}
  c: x`, given, "a* b* c"},
		"included block": {`{{ include "lines" . | nindent 2 }}{{ define "lines" }}a: x
b: {{ .Values.security.password }}
c: x{{ end }}`, given, "a b* c"},
		"toYaml":        {`{{ pick .Values.security "username" "password" | toYaml | nindent 2 }}`, given, "password* username"},
		"flow style":    {` {a: x, b: {{ .Values.security.password }}}`, given, "*"},
		"alias":         {"\n  a: &p {{ .Values.security.password }}\n  b: *p\n  c: x", given, "a* b* c"},
		"repeated key":  {"\n  a: x\n  b: x\n  a: {{ .Values.security.password }}", given, "*"},
		"secret as key": {"\n  {{ .Values.security.password }}: x", given, "*"},
		"line breaks":   {"\n  a: '{{ .Values.x }}'\n  b: {{ .Values.y }}\n  c: x", releaseWith("x", "1\u2028   2\r   3", "y", secret("z")), "a b* c"},
		"global": {`
  a: {{ .Subcharts.console.Values.global.domain }}
  b: {{ .Values.console.global.domain }}
  c: "{{ .Values.console.port }}"`, releaseWith("console.enabled", true, "global.domain", secret(password)), "a* b* c"},
		"list":           {"\n  a: {{ (first .Values.env).name }}\n  b: {{ (first .Values.env).value }}", releaseWith("env", []any{map[string]any{"name": "n", "value": secret("v")}}), "a b*"},
		"secret switch":  {"\n  a: x", releaseWith("console.enabled", secret(true)), "a*"},
		"unknown switch": {"\n  a: x", releaseWith("console.enabled", later), "?"},
		"unknown values": {"\n  a: x", Release{Name: "db", Values: later}, "?"},
		"unknown value": {`
  a: {{ include "toolbox.fullname" . }}
  b: {{ required "a port" .Values.service.port | int | quote }}
  c: http://x:{{ .Values.service.port }}/
  d: {{ if gt .Values.service.port 1.0 }}high{{ else }}low{{ end }}
  e: x`, pending, "a b? c? d? e"},
		"unknown keys":    {"\n  a: x\n  {{- if .Values.service.port }}\n  b: x\n  {{- end }}", pending, "?"},
		"unknown block":   {"\n  a: x{{ toYaml .Values.service | nindent 2 }}", pending, "?"},
		"unknown secret":  {"\n  a: {{ include \"search.password\" . | quote }}\n  b: x", releaseWith("security.password", secret(later)), "a*? b"},
		"may show secret": {"\n  a: {{ .Values.x | default .Values.y }}\n  b: x", releaseWith("x", later, "y", secret("z")), "a?~ b"},
	} {
		t.Run(name, func(t *testing.T) {
			routing, err := routedBy(t, test.data).Routing(t.Context(), test.release)
			if err != nil {
				t.Fatal(err)
			}
			if got := summary(routing.Data); got != test.want {
				t.Errorf("got %q, want %q", got, test.want)
			}
		})
	}
}

func TestUnknownLabelsAndNamesLeaveTheRestKnown(t *testing.T) {
	routing, err := resolve(t, charttest.Search(t)).Routing(t.Context(), releaseWith("labels.team", later, "fullnameOverride", later))
	if err != nil || summary(routing.Data) != "security serviceName? servicePort username" {
		t.Errorf("got %v, %v", routing, err)
	}
}

func TestVolatileReturnsAreRefused(t *testing.T) {
	for data, want := range map[string][]string{
		"\n  a: x\n  password: {{ include \"search.password\" . }}":                             {`"password"`, "randomness and a lookup", "Pass the value in", "feature/routing/routing.yaml"},
		"\n  year: {{ now | date \"2006\" | quote }}":                                           {`"year"`, "the clock"},
		"\n  size: {{ uuidv4 | len | quote }}":                                                  {`"size"`, "randomness"},
		"\n  ca: {{ (genCA \"x\" 1).Cert | b64enc }}":                                           {`"ca"`, "randomness"},
		"\n  ip: {{ dig \"spec\" \"ip\" \"none\" (lookup \"v1\" \"Service\" \"\" \"x\") }}":     {`"ip"`, "a lookup"},
		"\n  a: x\n  {{- if lookup \"v1\" \"Secret\" \"\" \"x\" }}\n  found: yes\n  {{- end }}": {`presence of "found"`, "a lookup"},
	} {
		_, err := routedBy(t, data).Routing(t.Context(), releaseWith())
		if expectError(t, err, want...); strings.Contains(err.Error(), `"a"`) {
			t.Errorf("a steady key is blamed: %v", err)
		}
	}
}

func TestVolatileTextBesideTheReturnsIsHarmless(t *testing.T) {
	const template = `{{- if not (lookup "v1" "Secret" "" "x") }}
kind: Secret
data: {a: {{ randAlpha 9 }}}
---
{{- end }}
kind: ConfigMap
metadata:
  name: x-pratexo-routing
  annotations:
    stamp: {{ now | quote }}
    {{- with lookup "v1" "Secret" "" "x" }}
    seen: "yes"
    {{- end }}
data:
  a: {{ keys .Values.security | join "," }}
{{- if lookup "v1" "Secret" "" "x" }}
---
kind: Secret
{{- end }}
`
	resolved := resolve(t, charttest.Search(t)).WithRouting(template, "routing.yaml")
	routing, err := resolved.Routing(t.Context(), releaseWith())
	if err != nil || !cmp.Equal(routing.Data, map[string]any{"a": "enabled,password,tls,username"}) {
		t.Fatalf("got %v, %v", routing, err)
	}
	if _, err := resolved.Check(t.Context(), releaseWith(), routing); err != nil {
		t.Error(err)
	}
}

func TestPublicPasswordHelper(t *testing.T) {
	redis := resolve(t, charttest.Public(t, "redis")).WithRouting(charttest.RedisRouting+`  password: {{ include "redis.password" . | b64enc }}`, "r.yaml")
	_, err := redis.Routing(t.Context(), releaseWith())
	expectError(t, err, `"password"`, "randomness")
	for want, given := range map[string]any{"password*": secret(password), "password*?": secret(later)} {
		release := releaseWith("auth.password", given)
		routing, err := redis.Routing(t.Context(), release)
		if err != nil {
			t.Fatal(err)
		}
		if got := summary(routing.Data); got != want+" secrets security serviceName servicePort" {
			t.Errorf("got %q, want only %q marked", got, want)
		}
		if _, err := redis.Check(t.Context(), release, routing); err != nil {
			t.Error(err)
		}
	}
}

// What a plan shows with an unknown value must hold once it is known, and what is readable must not vary with a secret.
func TestReadableReturnsDoNotDependOnMarkedValues(t *testing.T) {
	lines := []string{
		"\n  K: x", "\n  K: {{ .Values.v | quote }}", "\n  K: 'a{{ if .Values.v }}b{{ end }}'", "\n  K: a{{ if .Values.v }}b{{ end }}",
		"\n  {{- if .Values.v }}\n  K: x\n  {{- end }}", "\n  {{ if .Values.v }}\n  K: x\n  {{ end }}", "\n  {{ with .Values.v }}K: x{{ end }}",
		"\n  K: |\n    a\n    {{- with .Values.v }}\n    b\n    {{- end }}", "\n  K: |{{ toString .Values.v | nindent 4 }}",
		`{{ dict "K" (toString .Values.v) "Kb" "x" | toYaml | nindent 2 }}`, "\n  K: {{ .Values.s | quote }}", "\n  K: x # {{ toJson .Values.v }}",
		"\n  K: {{ if .Values.v }}{{ .Values.s }}{{ else }}x{{ end }}", "\n  K: {{ .Values.v | default .Values.s | quote }}",
	}
	search := resolve(t, charttest.Search(t))
	rapid.Check(t, func(r *rapid.T) {
		var data string
		for i, line := range rapid.SliceOfN(rapid.SampledFrom(lines), 1, 4).Draw(r, "lines") {
			data += strings.ReplaceAll(line, "K", "k"+string(rune('0'+i)))
		}
		routed := search.WithRouting(routingTemplate(data), "routing.yaml")
		split := func(v any) (whole mark.Set, readable, hidden map[string]any) {
			routing, err := routed.Routing(t.Context(), releaseWith("v", v, "s", secret("s")))
			if err != nil {
				r.Fatalf("%s: %v", data, err)
			}
			inner, whole := mark.Peel(routing.Data)
			object, _ := inner.(map[string]any)
			readable, hidden = mark.Split(object)
			return whole | mark.Of(object)&mark.MaybeSecret, readable, hidden
		}
		values := rapid.SampledFrom([]any{"", "a", "b: c\nd", true, false, json.Number("7")})
		value := values.Draw(r, "value")
		_, one, _ := split(secret(value))
		if _, other, _ := split(secret(values.Draw(r, "other"))); !cmp.Equal(one, other) {
			r.Fatalf("%s\nshows %v or %v", data, one, other)
		}
		undecided, planned, plannedSecrets := split(later)
		_, applied, appliedSecrets := split(value)
		if undecided != 0 {
			return
		}
		for key, promised := range planned {
			if got, found := applied[key]; !found || mark.Of(promised) == 0 && promised != got {
				r.Fatalf("%s\nplans %v but gives %v", data, planned, applied)
			}
		}
		if len(planned) != len(applied) || len(plannedSecrets) != len(appliedSecrets) {
			r.Fatalf("%s\nplans the keys of %v but gives %v", data, planned, applied)
		}
	})
}
