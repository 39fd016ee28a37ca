package openchoreo_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/patchbay/terraform-provider-patchbay/internal/corpus"
	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/workflow"
)

type corpusCase struct {
	Kind, Name, Environment string
	Planes                  []string
	dir                     string
}

func corpusCases(t *testing.T) []corpusCase {
	t.Helper()
	files, err := filepath.Glob(filepath.Join(corpus.Dir(t, "openchoreo"), "*", "case.json"))
	if err != nil || len(files) == 0 {
		t.Fatalf("no cases: %v", err)
	}
	cases := make([]corpusCase, len(files))
	for i, file := range files {
		cases[i].dir = filepath.Dir(file)
		if err := json.Unmarshal(readFile(t, file), &cases[i]); err != nil {
			t.Fatal(err)
		}
	}
	return cases
}

func readFile(t testing.TB, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func (c corpusCase) render(t *testing.T, strict bool) (objects []any, planes []string, faults fault.List) {
	var format openchoreo.Format
	files := openchoreo.Files{Source: filepath.Join(c.dir, "input.yaml")}
	if c.Kind == "workflow" {
		result, faults := format.RenderWorkflow(t.Context(), files, workflow.Request{Run: c.Name, Strict: strict})
		return result.Objects, c.Planes, faults
	}
	component, faults := format.RenderComponent(t.Context(), openchoreo.ComponentRequest{
		Files: files, Name: c.Name, Environment: c.Environment, Strict: strict,
	})
	return component.Objects, component.Planes, faults
}

func TestCorpus(t *testing.T) {
	for _, c := range corpusCases(t) {
		t.Run(filepath.Base(c.dir), func(t *testing.T) {
			if theirs, err := os.ReadFile(filepath.Join(c.dir, "expected-error.txt")); err == nil {
				_, _, faults := c.render(t, true)
				expectSameCause(t, string(theirs), faults)
				return
			}
			for _, strict := range []bool{true, false} {
				c.expectSameObjects(t, strict)
			}
		})
	}
}

func (c corpusCase) expectSameObjects(t *testing.T, strict bool) {
	objects, planes, faults := c.render(t, strict)
	if faults.Err() != nil {
		t.Fatal(faults)
	}
	if strict && len(faults) > 0 {
		t.Log(faults)
	}
	var want, got any
	if err := json.Unmarshal(readFile(t, filepath.Join(c.dir, "expected.json")), &want); err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal([]byte(document.EncodeJSON(objects)), &got); err != nil {
		t.Fatal(err)
	}
	// Where Patchbay departs from OpenChoreo on purpose it must say so, and only there.
	diff, departs := cmp.Diff(want, got), strings.Contains(faults.Error(), "OpenChoreo renders this differently")
	if isQuirk := strings.HasPrefix(filepath.Base(c.dir), "quirk-"); isQuirk != departs || isQuirk == (diff == "") {
		t.Errorf("strict %t, warnings %v, difference (-want +got):\n%s", strict, faults, diff)
	}
	if diff := cmp.Diff(c.Planes, planes); diff != "" {
		t.Errorf("planes (-want +got):\n%s", diff)
	}
}

// expectSameCause demands the telling words of the innermost part of OpenChoreo's message, since the phrasing differs.
func expectSameCause(t *testing.T, theirs string, faults fault.List) {
	t.Helper()
	if faults.Err() == nil {
		t.Fatalf("it rendered, but OpenChoreo says: %s", theirs)
	}
	var ours string
	for _, f := range faults {
		if !f.Warning {
			ours += strings.ToLower(f.Summary + " " + f.Detail + "\n")
		}
	}
	t.Logf("theirs: %s\nours: %s", theirs, ours)
	firstLine, _, _ := strings.Cut(strings.ToLower(theirs), "\n")
	parts := strings.Split(firstLine, ": ")
	words := regexp.MustCompile(`[a-z]{3,}`).FindAllString(strings.Join(parts[max(len(parts)-2, 0):], " "), -1)
	shared := 0
	for _, word := range words {
		if strings.Contains(ours, word) {
			shared++
		}
	}
	if 2*shared < len(words) {
		t.Errorf("only %d of the words %q are in our message", shared, words)
	}
}
