package provider_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/corpus"
	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/tftest"
)

func TestPatchFunction(t *testing.T) {
	t.Parallel()
	w := tftest.New(t, `
output "patched" {
  value = provider::patchbay::patch("a: 1 # why\nb: x\n", [
    { op = "replace", path = "/a", value = 356136738000000000000001 },
    { op = "replace", path = "/b", value = "01234" },
    { op = "add", path = "/c~1d/e", value = [0.1, true, null] },
  ])
}`)
	expectText(t, w.Plan().String("output.patched"), "a: 356136738000000000000001 # why\nb: \"01234\"\nc/d:\n  e:\n    - 0.1\n    - true\n    - null\n")
	w.Replace("main.tf", `path = "/b"`, `path = "/x"`)
	w.PlanFails().Expect(t, `"operations" parameter`, `no key "x"`)
	w.Replace("main.tf", "b: x", "b: [")
	w.PlanFails().Expect(t, `"text" parameter`, "Invalid YAML")
}

// createsParents lists, by comment, the cases that the RFC refuses and that work here.
var createsParents = map[string]string{
	"4.1. add with missing object":           `{"a":{"b":1},"q":{"bar":2}}`,
	"A.12.  Adding to a Non-existent Target": `{"baz":{"bat":"qux"},"foo":"bar"}`,
}

func TestPatchFunctionPassesTheJSONPatchSuite(t *testing.T) {
	t.Parallel()
	type record struct {
		Comment, Error       string
		Doc, Patch, Expected json.RawMessage
		Disabled             bool
	}
	var records []record
	var cases []map[string]string
	for _, name := range []string{"tests.json", "spec_tests.json"} {
		var read []record
		data, err := os.ReadFile(filepath.Join(corpus.Dir(t, "json-patch"), name))
		if err != nil || json.Unmarshal(data, &read) != nil || len(read) == 0 {
			t.Fatal(name, err)
		}
		for _, r := range read {
			if !r.Disabled {
				records, cases = append(records, r), append(cases, map[string]string{"doc": string(r.Doc), "patch": string(r.Patch)})
			}
		}
	}
	w := tftest.New(t, `
output "results" {
  value = [for c in jsondecode(file("cases.json")) : try(provider::patchbay::patch(c.doc, jsondecode(c.patch)), "refused")]
}`)
	w.Write("cases.json", document.EncodeJSON(cases))
	plan := w.Plan()
	for i, r := range records {
		got, want := plan.String("output.results", fmt.Sprint(i)), string(r.Expected)
		if r.Error != "" {
			want = createsParents[r.Comment]
		}
		if want == "" && got == "refused" {
			continue
		}
		gotNode, err := document.ParseOne("got.json", []byte(got))
		wantNode, _ := document.ParseOne("want.json", []byte(want))
		if err != nil || want == "" || !json.Valid([]byte(got)) || !document.Equal(gotNode.Value(), wantNode.Value()) {
			t.Errorf("%q: %s on %s gives %s", r.Comment, strings.Join(strings.Fields(string(r.Patch)), " "), r.Doc, got)
		}
	}
}
