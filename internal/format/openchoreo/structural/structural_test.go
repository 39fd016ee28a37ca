package structural_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/structural"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

func parse(t testing.TB, text string) *document.Node {
	t.Helper()
	node, err := document.ParseOne("schema.yaml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return node
}

func openAPI(t testing.TB, text string) *structural.Schema {
	t.Helper()
	schema, err := structural.OpenAPI(parse(t, text))
	if err != nil {
		t.Fatal(err)
	}
	return schema
}

func sentences(violations []structural.Violation) string {
	var all []string
	for _, violation := range violations {
		all = append(all, violation.Sentence("v"))
	}
	return strings.Join(all, " ")
}

func TestValidate(t *testing.T) {
	for _, c := range []struct{ schema, good, bad, want string }{
		{`{type: integer}`, `3.0`, `3.5`, "v must be of type integer, but found 3.5."},
		{`{type: string, nullable: true}`, `null`, `1`, "type string"},
		{`{type: string}`, `""`, `null`, "type string"},
		{`{enum: [1, a]}`, `1.0`, `b`, `one of [1,"a"]`},
		{`{minimum: 1}`, `1`, `0`, "greater than or equal to 1"},
		{`{maximum: 1, exclusiveMaximum: true}`, `0.9`, `1`, "less than 1"},
		{`{multipleOf: 0.1}`, `0.3`, `0.35`, "multiple of 0.1"},
		{`{maxLength: 2}`, `äö`, `abc`, "at most 2 characters"},
		{`{pattern: "^a"}`, `ab`, `ba`, "pattern ^a"},
		{`{format: ipv4}`, `10.0.0.1`, `ten`, "format ipv4"},
		{`{minItems: 1, items: {type: string}}`, `[a]`, `[a, 1]`, "v.1 must be of type string"},
		{`{uniqueItems: true}`, `[1, 2]`, `[1, 1]`, "uniqueItems"},
		{`{minProperties: 1}`, `{a: 1}`, `{}`, "at least 1 members"},
		{`{required: [a]}`, `{a: 0, undeclared: 1}`, `{}`, "v.a is required"},
		{`{properties: {a: {}}, additionalProperties: false}`, `{a: 1}`, `{b: 1}`, `v.b is a forbidden property`},
		{`{additionalProperties: {type: boolean}}`, `{a: true}`, `{a: 1}`, "v.a must be of type boolean"},
		{`{allOf: [{minimum: 1}]}`, `1`, `0`, "minimum"},
		{`{anyOf: [{type: integer}, {type: string}]}`, `a`, `true`, "anyOf"},
		{`{oneOf: [{required: [a]}, {required: [b]}]}`, `{a: 1}`, `{a: 1, b: 1}`, "oneOf"},
		{`{not: {enum: [a]}}`, `b`, `a`, "under not"},
		{`{$defs: {N: {type: integer, minimum: 1, maximum: 2}}, $ref: "#/$defs/N", maximum: 5}`, `5`, `0`, "minimum"},
		{`{type: integer, x-kubernetes-validations: [{rule: "false"}]}`, `1`, `a`, "type integer"},
	} {
		schema := openAPI(t, c.schema)
		if found := sentences(schema.Validate(parse(t, c.good).Value())); found != "" {
			t.Errorf("%s refuses %s: %s", c.schema, c.good, found)
		}
		if found := sentences(schema.Validate(parse(t, c.bad).Value())); !strings.Contains(found, c.want) {
			t.Errorf("%s on %s: got %q, want %q", c.schema, c.bad, found, c.want)
		}
	}
}

func TestValidateHidesSecretsAndWaitsForUnknowns(t *testing.T) {
	schema := openAPI(t, `{additionalProperties: {additionalProperties: {enum: [a]}, required: [k]}}`)
	found := sentences(schema.Validate(map[string]any{
		"secret": mark.With(map[string]any{"hunter2": "hunter2", "k": "a"}, mark.Secret),
		"later":  mark.With(nil, mark.Unknown),
	}))
	if want := `v.secret.(sensitive) must be one of ["a"] (enum), but found a sensitive value.`; found != want {
		t.Errorf("got %q", found)
	}
}

func TestInvalidOpenAPI(t *testing.T) {
	chain, doubling := "{$ref: '#/$defs/0', $defs: {", "{$ref: '#/$defs/0', $defs: {40: {},"
	for i := range 70 {
		chain += fmt.Sprintf("%d: {$ref: '#/$defs/%d'},", i, i+1)
	}
	for i := range 40 {
		doubling += fmt.Sprintf("%d: {properties: {a: {$ref: '#/$defs/%d'}, b: {$ref: '#/$defs/%[2]d'}}},", i, i+1)
	}
	for schema, want := range map[string]string{
		`{$ref: "https://example.org/s"}`:                               "must be #/$defs/",
		`{$defs: {A: {items: {$ref: "#/$defs/A"}}}, $ref: "#/$defs/A"}`: "cyclic",
		`{type: int}`:          `no type "int"`,
		`{pattern: "("}`:       "not a regular expression",
		`{minimum: one}`:       "must be a number",
		`{properties: {a: 1}}`: "must be a map",
		chain + "}}":           "nest 64 deep",
		doubling + "}}":        "describes more",
	} {
		if _, err := structural.OpenAPI(parse(t, schema)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60s: got %v, want %q", schema, err, want)
		}
	}
}

const types = `{Port: "integer | minimum=1", Size: {$default: {}, cpu: "string | default=1"}, Loop: {next: "[]Loop"}, Pair: {a: string}}`

func shorthand(t testing.TB, field string) (*structural.Schema, error) {
	t.Helper()
	return structural.Shorthand(parse(t, document.EncodeJSON(map[string]any{"f": field})), parse(t, types))
}

func TestShorthandDefaults(t *testing.T) {
	for field, want := range map[string]string{
		`string | default=a|b`:                                  `"a|b"`,
		`string | default="a \"b\"\n" | description='x = y'`:    `"a \"b\"\n"`,
		`string | default='it''s' oc:widget=text example=x`:     `"it's"`,
		`string | default="" maxLength=0`:                       `""`,
		`string | enum="a,b",c default="a,b"`:                   `"a,b"`,
		`string | pattern="^\d+$" default=12`:                   `"12"`,
		`number | default=1.50 minimum=1 exclusiveMinimum=true`: `1.5`,
		`boolean|default=false`:                                 `false`,
		`Port | default=80`:                                     `80`,
		`[]array<integer> | default=[[1, 2]] minItems=1`:        `[[1,2]]`,
		`map[string]Size | default={"a": {}}`:                   `{"a":{"cpu":"1"}}`,
		`map<[]string> | default={}`:                            `{}`,
		`Size`:                                                  `{"cpu":"1"}`,
	} {
		schema, err := shorthand(t, field)
		if got := document.EncodeJSON(schema.Defaulted(map[string]any{})); err != nil || got != `{"f":`+want+`}` {
			t.Errorf("%s gives %s, %v; want %s", field, got, err, want)
		}
	}
}

func TestInvalidShorthand(t *testing.T) {
	for field, want := range map[string]string{
		`object`:                      `"object" is not allowed`,
		`strng`:                       `unknown type "strng"`,
		`Loop`:                        "cyclic",
		`string | required=true`:      `"required" is not allowed`,
		`string | colour=red`:         `unknown marker "colour"`,
		`string | title=two words`:    "name=value",
		`integer | default=1.5`:       "must be of type integer",
		`[]string | default=[a]`:      "written as JSON",
		`Port | default=0`:            "must satisfy its own constraints",
		`string | enum=a,b default=c`: "must satisfy its own constraints",
		`Pair | default={}`:           "default.a is required",
	} {
		if _, err := shorthand(t, field); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", field, err, want)
		}
	}
}

func TestShorthandRequiresWhatHasNoDefault(t *testing.T) {
	schema, err := structural.Shorthand(parse(t, `{name: string, size: {cpu: "string | default=1"}, pair: {a: string}, l: "[]Pair | default=[]"}`), parse(t, types))
	if err != nil {
		t.Fatal(err)
	}
	value := schema.Defaulted(schema.Pruned(parse(t, `{stray: 1, l: [{a: x, stray: 1}]}`).Value()))
	if found := sentences(schema.Validate(value)); strings.Count(found, "is required") != 3 {
		t.Errorf("got %q", found)
	}
	value, added := schema.Completed(value)
	if got := document.EncodeJSON(value); got != `{"l":[{"a":"x"}],"size":{"cpu":"1"}}` || fmt.Sprint(added) != "[[size]]" {
		t.Errorf("got %s after adding %v", got, added)
	}
}

func FuzzShorthand(f *testing.F) {
	for _, seed := range []string{`[]Port | default=[1] minItems=1`, `string | enum="a,b",'c' default="\`, `map<Size> | default={"a":{}}`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, field string) {
		section, err := document.ParseOne("schema.json", []byte(document.EncodeJSON(map[string]any{"f": field})))
		if err != nil {
			return
		}
		schema, err := structural.Shorthand(section, parse(t, types))
		if err != nil || schema.Property("f").Default == nil {
			return
		}
		if found := sentences(schema.Validate(schema.Defaulted(map[string]any{}))); found != "" {
			t.Errorf("the default is refused: %s", found)
		}
	})
}
