package schema_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
	"github.com/patchbay/terraform-provider-patchbay/internal/schema"
)

const form = `{
  "required": ["name"],
  "properties": {
    "name": {"type": "string", "title": "Full name"},
    "port": {"$ref": "#/definitions/port"},
    "debug": {"type": "boolean"},
    "level": {"enum": [1, 2]},
    "ports": {"type": "array", "items": {"type": "integer"}},
    "key": {"type": "string", "writeOnly": true, "pattern": "^(?=.*[0-9])"},
    "limits": {"additionalProperties": false, "properties": {"cpu": {"type": "number", "default": 0.5}}},
    "proxy": {"required": ["host"], "properties": {"host": {}, "port": {"default": 3128}}},
    "tree": {"$ref": "#"}
  },
  "if": {"required": ["debug"], "properties": {"debug": {"const": true}}}, "then": {"required": ["level"]},
  "definitions": {"port": {"type": "integer", "minimum": 1, "default": 80}}
}`

func parse(t testing.TB, text string) *document.Node {
	t.Helper()
	root, err := document.ParseOne("form.json", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return root
}

func resolve(t *testing.T, given any) (any, error) {
	t.Helper()
	compiled, err := schema.Compile(parse(t, form))
	if err != nil {
		t.Fatal(err)
	}
	return compiled.Resolve(given)
}

func TestDefaultsTitlesAndConversions(t *testing.T) {
	resolved, err := resolve(t, parse(t, `{"Full name": "007", "debug": "true", "level": "2", "ports": ["1", 2], "port": null, "key": "k3y"}`).Value())
	want := `{"debug":true,"key":"(sensitive)","level":2,"limits":{"cpu":0.5},"name":"007","port":80,"ports":[1,2]}`
	if got := document.EncodeJSON(mark.Strip(mark.Redact(resolved))); got != want || err != nil {
		t.Errorf("%s, %v", got, err)
	}
}

func TestEveryFaultIsReportedWithRuleAndPlace(t *testing.T) {
	_, err := resolve(t, parse(t, `{"port": "0080", "ports": ["1e9999999"], "debug": "yes", "level": 3, "limits": {"ram": 1}, "key": "planted"}`).Value())
	for _, want := range []string{
		`form.json:4: The input "name" ("Full name") is required`,
		`form.json:15: The input "port" must be of type integer, but found "0080"`,
		`"ports.0" must be of type integer`,
		`"debug" must be of type boolean`,
		`"level" must be one of [1,2]`,
		`"limits.ram" is not in the schema. The choices are: "cpu"`,
		`"key" breaks the rule pattern: "^(?=.*[0-9])". Found a sensitive value`,
	} {
		if !strings.Contains(fault.From(err).Error(), want) {
			t.Errorf("want %s in:\n%v", want, err)
		}
	}
	if _, err := resolve(t, map[string]any{"name": "a", "Full name": "b"}); err == nil || !strings.Contains(err.Error(), "Keep one") {
		t.Errorf("name and title: %v", err)
	}
}

func TestUnknownValuesAreCheckedLaterAndOthersNow(t *testing.T) {
	unknown := mark.With("", mark.Unknown)
	given := map[string]any{"name": unknown, "port": unknown, "debug": unknown, "ports": []any{unknown}}
	if _, err := resolve(t, given); err != nil {
		t.Error(err)
	}
	given["level"] = "high"
	if _, err := resolve(t, given); len(fault.From(err)) != 1 {
		t.Errorf("got %v", err)
	}
}

func TestCompile(t *testing.T) {
	for text, want := range map[string]string{
		`{"$schema": "http://json-schema.org/schema#", "items": [{}]}`:       "",
		`{"properties": {"a": {"minimum": 0, "exclusiveMinimum": true}}}`:    "",
		`{"properties": {"a": {"$ref": "http://127.0.0.1:1/schema.json"}}}`:  "must hold all that it refers to",
		`{"properties": {"a": {"$ref": "file:///no/such/folder/any.json"}}}`: "must hold all that it refers to",
		"{\"properties\": {\n\"a\": {\"type\": \"text\"}}}":                  "form.json:2",
		`[]`: "found a list",
	} {
		if _, err := schema.Compile(parse(t, text)); (err == nil) != (want == "") || !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func TestReferencesCannotBlowUp(t *testing.T) {
	definitions := `"d40": {"default": 1}`
	for i := range 40 {
		definitions += fmt.Sprintf(`, "d%d": {"properties": {"a": {"$ref": "#/$defs/d%d"}, "b": {"$ref": "#/$defs/d%[2]d"}}}`, i, i+1)
	}
	count := 0
	schema.Describe(parse(t, `{"$ref": "#/$defs/d0", "$defs": {`+definitions+"}}")).Walk(func([]string, *schema.Property) { count++ })
	if count == 0 || count > 30_000 {
		t.Errorf("%d properties", count)
	}
	doubling := strings.NewReplacer(`"properties": {"a": `, `"allOf": [`, `"b": `, "", `"}}}`, `"}]}`).Replace(definitions)
	if _, err := schema.Compile(parse(t, `{"$ref": "#/$defs/d0", "$defs": {`+doubling+"}}")); !strings.Contains(fmt.Sprint(err), "too complex") {
		t.Errorf("got %v", err)
	}
}
