package trace_test

import (
	"flag"
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/patchbay/terraform-provider-patchbay/internal/chart/trace"
)

const (
	exposed = trace.Secret | trace.Exposed
	guessed = trace.Unknown | trace.MaybeSecret
)

func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1") // The command line may still choose another.
	m.Run()
}

// taintedValues has a secret at auth.password, and nothing known at later.
func taintedValues() (map[string]any, *trace.Heap) {
	values, heap := sampleValues(), &trace.Heap{}
	heap.TaintMember(values["auth"].(map[string]any), "password", exposed)
	heap.TaintMember(values, "later", trace.Unknown)
	return values, heap
}

func TestTaintOfOutput(t *testing.T) {
	const prelude = `{{ $p := .Values.auth.password }}{{ $u := .Values.later }}{{ $a := .Values.auth }}` +
		`{{ define "user" }}{{ .context.Values.auth.user }}{{ end }}{{ define "given" }}{{ .given }}{{ end }}` +
		`{{ define "change" }}{{ $_ := set .Values "name" "x" }}{{ end }}` +
		`{{ define "local" }}{{ $d := dict }}{{ $_ := set $d "a" 1 }}{{ end }}`
	for text, want := range map[string]trace.Taint{
		`{{ $a.user }} {{ if $a }}x{{ end }} {{ len $a }} {{ hasKey $a "user" }} {{ keys $a | sortAlpha }}`: 0,
		`{{ index .Values "auth" "user" }} {{ get $a "user" }} {{ dig "auth" "user" "" .Values.AsMap }}`:    0,
		`{{ include "user" (dict "context" . "given" $p) }} {{ (first (list $a)).user }}`:                   0,
		`{{ omit $a "password" | toJson }} {{ pick $a "user" }} {{ (deepCopy .Values).auth.user }}`:         0,
		`{{ (merge (dict) $a).user }} {{ default $p "x" }} {{ ternary "x" $p true }} {{ or "x" $p }}`:       0,
		`{{ $x := $p }}{{ $x = 1 }}{{ $x }} {{ $_ := set $a "password" 1 }}{{ $a }}`:                        0,
		`{{ if not $p }}{{ $_ := include "local" . }}{{ end }}{{ .Values.name }}`:                           0,
		`{{ $_ := randAlpha 3 }}{{ default (randAlpha 3) .Values.name }} {{ dateInZone "2006" 0 "UTC" }}`:   0,

		`{{ if not $p }}{{ $_ := set .Values.auth "password" "x" }}{{ end }}{{ $a.user }}`:                    0,
		`{{ if $u }}{{ $_ := unset $.Values "other" }}{{ end }}{{ .Values.auth.user }}`:                       0,
		`{{ if lookup "v1" "Secret" "" "x" }}{{ $_ := include "change" . }}{{ end }}{{ index $a "user" }}`:    0,
		`{{ if lookup "v1" "Secret" "" "x" }}{{ $_ := include "change" . }}{{ end }}{{ .Values.name }}`:       trace.Lookup,
		`{{ if not $p }}{{ $_ := set .Values.auth "x" 1 }}{{ end }}{{ len $a }}`:                              trace.Secret,
		`{{ if not $p }}{{ $_ := set .Values.auth "x" 1 }}{{ end }}{{ range $k, $_ := $a }}{{ $k }}{{ end }}`: trace.Secret,
		`{{ if not $p }}{{ $_ := set .Values.auth (print "user") 1 }}{{ end }}{{ $a.user }}`:                  trace.Secret,

		`{{ $p | b64enc | sha256sum | trunc 1 }}`: exposed,
		`{{ $a }}`: exposed,
		`{{ toYaml .Values.auth | fromYaml | toJson }}`:   exposed,
		`{{ include "given" (dict "given" $p) | upper }}`: exposed,
		`{{ tpl "{{ .Values.auth.password }}" . }}`:       exposed,
		`{{ tpl $p . }}`:                                                        exposed,
		`{{ range $a }}{{ . }}{{ end }}`:                                        exposed,
		`{{ (deepCopy (list $a) | first).password }}`:                           exposed,
		`{{ (merge (dict "auth" (dict "a" 1)) .Values).auth.password }}`:        exposed,
		`{{ $_ := set .Values "name" $p }}{{ .Values.name }}`:                   exposed,
		`{{ values $a | sortAlpha }}`:                                           exposed,
		`{{ pluck "password" $a }}{{ .Values.PathValue "auth.user" }}`:          exposed | trace.Unknown,
		`{{ range $k, $_ := dict $p 1 }}{{ $k }}{{ end }}`:                      exposed,
		`{{ range $k, $_ := set (dict) $p 1 }}{{ $k }}{{ end }}`:                exposed,
		`{{ if eq $p "guess" }}yes{{ end }}`:                                    trace.Secret,
		`{{ $x := 0 }}{{ if not $p }}{{ $x = 1 }}{{ end }}{{ $x }}`:             trace.Secret,
		`{{ if not $p }}{{ $_ := set $a "x" 1 }}{{ end }}{{ $a.x }}`:            trace.Secret,
		`{{ if $p }}{{ $_ := unset $a "user" }}{{ end }}{{ len $a }}`:           trace.Secret,
		`{{ $_ := or $p (include "change" .) }}{{ .Values.name }}`:              trace.Secret,
		`{{ range until 3 }}{{ if $p }}{{ break }}{{ end }}x{{ end }}`:          trace.Secret,
		`{{ $n := 0 }}{{ range splitList "" $p }}{{ $n = 1 }}{{ end }}{{ $n }}`: trace.Secret,

		`{{ $u.a.b | int | add 1 | required "m" }}`:                         trace.Unknown,
		`{{ if $u }}https{{ else }}http{{ end }}`:                           trace.Unknown,
		`{{ default (randAlpha 3) $u }}`:                                    trace.Unknown,
		`{{ len .Values }}`:                                                 trace.Unknown,
		`{{ print $u $p }}`:                                                 trace.Unknown | exposed,
		`{{ if $u }}{{ $p }}{{ else }}{{ fail "m" }}{{ end }}`:              guessed,
		`{{ $x := $p }}{{ if $u }}{{ $x = 1 }}{{ end }}{{ $x }}`:            guessed,
		`{{ default $p $u }} {{ tpl $u . }} {{ include $u . }}`:             guessed,
		`{{ index $a $u }} {{ or $u $p }} {{ ternary $p "" $u }}`:           guessed,
		`{{ (last (list $u $a)).password }}`:                                guessed,
		`{{ get (dict $u $p) "k" }}`:                                        guessed,
		`{{ $_ := merge $a $u }}{{ $a.absent }}`:                            guessed,
		`{{ range $u }}{{ include "change" $ }}{{ end }}{{ .Values.name }}`: guessed,

		`{{ randInt 0 1 }}`:                     trace.Random,
		`{{ htpasswd "a" "b" | len }}`:          trace.Random,
		`{{ now | date "2006" }}`:               trace.Clock,
		`{{ date "2006" "not a time" }}`:        trace.Clock,
		`{{ (lookup "v1" "Secret" "" "x").a }}`: trace.Lookup,
		`{{ keys $a | join "," }}`:              trace.Unordered,
		`{{ $x := 1 }}{{ with lookup "v1" "Secret" "" "x" }}{{ $x = 2 }}{{ end }}{{ $x }}`: trace.Lookup,
	} {
		values, heap := taintedValues()
		if got, err := run(t.Context(), prelude+text, values, heap); err != nil || got.Taint() != want {
			t.Errorf("%s: got taint %08b and %v, want %08b", text, got.Taint(), err, want)
		}
	}
}

func TestErrorsHoldNoSecret(t *testing.T) {
	for text, want := range map[string]string{
		`{{ fail (print "weak: " (b64enc .Values.auth.password)) }}`:    `{{ fail (print "weak: " (b64enc .Values.auth.password)) }} failed`,
		`{{ required (upper .Values.auth.password) "" }}`:               "not shown",
		`{{ semver .Values.auth.password }}`:                            "not shown",
		`{{ include .Values.auth.password . }}`:                         "not shown",
		`{{ tpl (print "{{" .Values.auth.password "}}") . }}`:           "not shown",
		`{{ if .Values.auth.password }}{{ fail "too short" }}{{ end }}`: "too short",
		`{{ required "give a name" (trunc 0 .Values.auth.password) }}`:  "give a name",
		`{{ tpl "{{ fail \"give a port\" }}" . }}`:                      "give a port",
		`{{ include "absent" . }}`:                                      `no template "absent"`,
	} {
		values, heap := taintedValues()
		_, err := run(t.Context(), text, values, heap)
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(strings.ToLower(err.Error()), "hunter") {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func expression(t *rapid.T, depth int) string {
	forms := []string{`.Values.auth.password`, `.Values.auth.user`, `$x`, `""`, `"a"`, `(toString $m.k)`}
	if depth > 0 {
		forms = append(forms, `(upper %s)`, `(trunc 1 %s)`, `(default %s %s)`, `(or %s %s)`, `(and %s %s)`, `(toJson $m)`,
			`(ternary %s %s (eq %s "a"))`, `(include "pick" (dict "a" %s "b" %s))`, `(toString (hasKey $m %s))`, `(first (list %s %s))`)
	}
	return fill(rapid.SampledFrom(forms).Draw(t, "expression"), func(byte) string { return expression(t, depth-1) })
}

func statements(t *rapid.T, depth int) string {
	forms := []string{`{{ %s }}`, `{{ $x = %s }}`, `{{ $_ := set $m "k" %s }}`, `{{ $_ := unset $m %s }}`, `{{ $_ := merge $m (dict "k" %s) }}`,
		`{{ $_ := set .Values.auth "user" %s }}`, `{{ $_ := set $.Values.auth "added" %s }}`}
	if depth > 0 {
		forms = append(forms, `%b%b`, `{{ if %s }}%b{{ else }}%b{{ end }}`, `{{ if eq %s "a" }}%b{{ end }}`,
			`{{ range $i := until (len %s) }}{{ with $ }}%b{{ end }}{{ end }}`,
			`{{ range until 2 }}{{ with $ }}%b{{ if %s }}{{ break }}{{ end }}%b{{ end }}{{ end }}`)
	}
	return fill(rapid.SampledFrom(forms).Draw(t, "statement"), func(verb byte) string {
		if verb == 's' {
			return expression(t, 2)
		}
		return statements(t, depth-1)
	})
}

func fill(form string, draw func(verb byte) string) string {
	parts := strings.Split(form, "%")
	for i, part := range parts[1:] {
		parts[i+1] = draw(part[0]) + part[1:]
	}
	return strings.Join(parts, "")
}

// Whatever is not tainted must come out the same for every value of the tainted password.
func TestUntaintedOutputDoesNotDependOnTaintedValues(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const head = `{{ define "pick" }}{{ if .a }}{{ .b }}{{ end }}{{ end }}{{ $x := "" }}{{ $m := dict }}`
		const tail = `{{ $x }}|{{ $m.k }}|{{ len $m }}|{{ .Values.auth.user }}|{{ .Values.auth.added }}|{{ len .Values.auth }}`
		text := fmt.Sprintf("%s%s|%s|%s", head, statements(t, 3), statements(t, 2), tail)
		fields := func(password string, taint trace.Taint) (texts []string, tainted []bool) {
			values, heap := sampleValues(), &trace.Heap{}
			auth := values["auth"].(map[string]any)
			auth["password"] = password
			heap.TaintMember(auth, "password", taint)
			output, err := run(t.Context(), text, values, heap)
			if err != nil {
				t.Fatalf("%s: %v", text, err)
			}
			texts, tainted = strings.Split(output.String(), "|"), []bool{false}
			for _, span := range output {
				if span.Text == "|" {
					tainted = append(tainted, false)
				} else if span.Taint != 0 {
					tainted[len(tainted)-1] = true
				}
			}
			return texts, tainted
		}
		passwords := rapid.SampledFrom([]string{"", "a", "k", "abc"})
		first, tainted := fields(passwords.Draw(t, "first"), rapid.SampledFrom([]trace.Taint{exposed, trace.Unknown}).Draw(t, "taint"))
		second, _ := fields(passwords.Draw(t, "second"), 0)
		for i := range first {
			if !tainted[i] && first[i] != second[i] {
				t.Fatalf("%s: field %d is untainted, but is %q or %q", text, i, first[i], second[i])
			}
		}
	})
}
