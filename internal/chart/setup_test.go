package chart

import (
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/chart/charttest"
	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

const password = "s3cr3t-Tr0ub4dor"

func secret(value any) any { return mark.With(value, mark.Secret) }

var later = mark.With(nil, mark.Unknown)

func localReference(files charttest.Files, address string) Reference {
	return Reference{Address: address, Tree: files.Tree("feature"), Dir: ".", Position: fault.Position{File: "feature/manifest.yaml", Line: 7}}
}

func resolve(t testing.TB, files charttest.Files) *Chart {
	t.Helper()
	return resolveWith(t, Options{}, files)
}

func resolveWith(t testing.TB, options Options, files charttest.Files) *Chart {
	t.Helper()
	resolved, err := NewClient(options).Resolve(t.Context(), localReference(files.Under("chart"), "chart"))
	if err != nil {
		t.Fatal(err)
	}
	return resolved
}

func routingTemplate(data string) string {
	return "apiVersion: v1\nkind: ConfigMap\nmetadata:\n  name: {{ .Release.Name }}-pratexo-routing\ndata:" + data + "\n"
}

// routedBy is the search chart with a routing template that has this data.
func routedBy(t testing.TB, data string) *Chart {
	t.Helper()
	return resolve(t, charttest.Search(t)).WithRouting(routingTemplate(data), "feature/routing/routing.yaml")
}

func releaseOf(t testing.TB, text string) Release {
	t.Helper()
	node, err := document.ParseOne("values.yaml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return Release{Name: "db", Values: node.Value(), Text: text}
}

// releaseWith takes dotted paths and their values in turn.
func releaseWith(pairs ...any) Release {
	values := map[string]any{}
	for i := 0; i < len(pairs); i += 2 {
		put(values, pairs[i].(string), pairs[i+1])
	}
	return Release{Name: "db", Values: values}
}

func put(values map[string]any, path string, value any) {
	key, rest, nested := strings.Cut(path, ".")
	if !nested {
		values[key] = value
		return
	}
	inner, isMap := values[key].(map[string]any)
	if !isMap {
		inner = map[string]any{}
		values[key] = inner
	}
	put(inner, rest, value)
}

func expectError(t testing.TB, err error, fragments ...string) {
	t.Helper()
	if err == nil {
		t.Fatalf("no error, want one with %q", fragments)
	}
	for _, fragment := range fragments {
		if !strings.Contains(err.Error(), fragment) {
			t.Errorf("the error lacks %q:\n%v", fragment, err)
		}
	}
	if text := strings.ToLower(err.Error()); strings.Contains(text, "tr0ub4dor") || strings.Contains(text, "cznjcjn0") {
		t.Errorf("the error holds the password:\n%v", err)
	}
}
