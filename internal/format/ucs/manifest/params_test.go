package manifest

import (
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

const head = "type: msapplication\nname: ucf.svc.a\nversion: 1.0.0\nchart: chart\nparams:\n"

const annotated = head + `  count: 100
  #> flags: mandatory
  #> maximum: 9007199254740993
  #> type: integer
  #> minimum: 10

  mode: fast
  #> enum_values: fast, "very slow"
  #> description: How fast: see #2
  tag: 1.10
  #> type: string
  token: ""
  #> flags: mandatory
  db:
  #> type: object
    tls: no
    #> type: boolean
    pool:
      #> type: object
      ratio: 0.5 #> maximum: 1
  zones:
  #> type: array
  #> enum_values: a, b
  - a
  script: |
    #> type: integer
  #> type: string
  loose: 5
  # old: 1 #> type: boolean
tests: []
#> type: boolean
`

func values(t *testing.T, text, inputs string) (any, error) {
	t.Helper()
	parsed, err := Parse("manifest.yaml", []byte(text))
	if err != nil || len(parsed.Warnings) > 0 {
		t.Fatalf("%v %v", err, parsed)
	}
	given, err := document.ParseOne("inputs.yaml", []byte(inputs))
	if err != nil {
		t.Fatal(err)
	}
	return parsed.Values(feature.Settings{Inputs: given.Value()})
}

func TestDefaultsAndInputs(t *testing.T) {
	const want = `{"count":12,"db":{"more":1,"pool":{"ratio":0.5},"tls":false},"loose":"any","mode":"very slow",` +
		`"script":"#> type: integer\n","tag":"1.10","token":"t","zones":["b"]}`
	for _, lineEnd := range []string{"\n", "\r\n", "\r"} {
		got, err := values(t, strings.ReplaceAll(annotated, "\n", lineEnd),
			`{count: "12", mode: very slow, token: t, db: {more: 1, tls: null}, zones: [b], loose: any}`)
		if err != nil || document.EncodeJSON(got) != want {
			t.Errorf("with %q: %s, %v", lineEnd, document.EncodeJSON(got), err)
		}
	}
}

func TestAnnotationsAreEnforced(t *testing.T) {
	for inputs, want := range map[string]string{
		"count: 9":                `manifest.yaml:6: The parameter "count" must be at least 10, but found 9.`,
		"count: 9007199254740994": "at most 9007199254740993",
		"count: 10.5":             "of the type integer",
		"count: ten":              `of the type integer, but found "ten"`,
		"mode: slow":              `one of "fast", "very slow"`,
		"tag: 2":                  "of the type string",
		"db: 1":                   "of the type object",
		"db: {tls: 1}":            `"db.tls" must be of the type boolean`,
		"db: {pool: {ratio: 2}}":  `"db.pool.ratio" must be at most 1`,
		"zones: [c]":              `a list of these: "a", "b"`,
		"script: 1":               "of the type string",
	} {
		if _, err := values(t, annotated, "token: t\n"+inputs); len(fault.From(err)) != 1 || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", inputs, err)
		}
	}
	if _, err := values(t, annotated, ""); len(fault.From(err)) != 1 || !strings.Contains(err.Error(), `"token" is mandatory`) {
		t.Errorf("without inputs: %v", err)
	}
}

func TestUnknownPassesAndSecretIsNotShown(t *testing.T) {
	parsed, _ := Parse("manifest.yaml", []byte(annotated))
	_, err := parsed.Values(feature.Settings{Inputs: map[string]any{
		"token": mark.With("", mark.Unknown), "count": mark.With("", mark.Unknown), "mode": mark.With("hunter2", mark.Secret),
	}})
	if faults := fault.From(err); len(faults) != 1 || strings.Contains(err.Error(), "hunter2") || faults[0].Argument[0] != "sensitive_inputs" {
		t.Errorf("faults = %v", faults)
	}
}

func TestInputsAreDescribed(t *testing.T) {
	parsed, _ := Parse("manifest.yaml", []byte(annotated))
	described := map[string]feature.Input{}
	for _, input := range parsed.Inputs {
		described[input.Name] = input
	}
	if described["mode"].Description != "How fast: see #2" || described["db.tls"].Type != "boolean" ||
		described["count"].Required || !described["token"].Required || described["loose"].Type != "number" {
		t.Errorf("inputs = %+v", parsed.Inputs)
	}
}

func TestDoubtfulAnnotationsAreWarnings(t *testing.T) {
	for params, want := range map[string]string{
		"  #> type: string\n  a: 1\n":                    ":6: An annotation comes after",
		"  a: 1\n  #> type: int\n":                       ":7: The parameter \"a\" has the annotation \"type: int\"",
		"  a: 1\n  #> minimun: 1\n":                      "minimum",
		"  a: 1\n  #> minimum: one\n":                    "a number",
		"  a: 1\n  #> flags: hidden\n":                   "mandatory",
		"  a: 1\n  #> minimum: 0\n  #> minimum: 5\n":     "already has",
		"  a: 1\n  #> minimum: 5\n":                      "its default is 1",
		"  a:\n  - name: x\n    #> type: string\n  b: 1": "Items of a list",
	} {
		parsed, err := Parse("manifest.yaml", []byte(head+params))
		if err != nil || len(parsed.Warnings) != 1 || !strings.Contains(parsed.Warnings.Error(), want) {
			t.Errorf("%q: %v %+v", params, err, parsed)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(annotated)
	f.Add("name: ucf.svc.a\nversion: 1\nchartName: a\ningress-endpoints: [{name: p, scheme: http}]\nsecrets: [{name: s}]\n---\n" +
		"spec: [{name: s, type: ucf.k8s.service, parameters: {ports: [{name: p}]}}]")
	f.Fuzz(func(t *testing.T, text string) {
		parsed, err := Parse("manifest.yaml", []byte(text))
		for _, found := range fault.From(err) {
			if found.Position.File == "" {
				t.Errorf("this has no position: %v", found)
			}
		}
		if err == nil {
			_, _ = parsed.Values(feature.Settings{})
		}
	})
}
