package overlay_test

import (
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/overlay"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

func value(t testing.TB, text string) any {
	t.Helper()
	node, err := document.ParseOne("test.yaml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return node.Value()
}

func TestApply(t *testing.T) {
	const pods = `{l: [{k: a, p: 80}, {k: b/c, p: 90}, {k: a}]}`
	for _, c := range []struct{ object, verb, path, value, want string }{
		{`{}`, "add", "/a/b~1c~0/-", `1`, `{a: {"b/c~": [1]}}`},
		{`{a: null}`, "add", "/a/b", `1`, `{a: {b: 1}}`},
		{`{a: 1}`, "add", "/a", `2`, `{a: 2}`},
		{`{l: [1, 3]}`, "add", "/l/1", `2`, `{l: [1, 2, 3]}`},
		{`{l: [[1]]}`, "add", "/l[0][-]", `2`, `{l: [[1, 2]]}`},
		{`{l: [1, 3]}`, "replace", "/l/[1]", `2`, `{l: [1, 2]}`},
		{`{l: [1, 3]}`, "remove", "/l/0", ``, `{l: [3]}`},
		{`{a: {}}`, "remove", "/a/absent", ``, `{a: {}}`},
		{pods, "add", "/l[?(@.k=='a')]/x", `1`, `{l: [{k: a, p: 80, x: 1}, {k: b/c, p: 90}, {k: a, x: 1}]}`},
		{pods, "replace", `/l/[?(@.k == "b~1c")]`, `1`, `{l: [{k: a, p: 80}, 1, {k: a}]}`},
		{pods, "remove", "/l[?(@.p=='90')]", ``, `{l: [{k: a, p: 80}, {k: a}]}`},
		{pods, "remove", "/l[?(@.k=='a')]", ``, `{l: [{k: b/c, p: 90}]}`},
		{pods, "remove", "/l[*]/p", ``, `{l: [{k: a}, {k: b/c}, {k: a}]}`},
		{`{l: [{m: {k: "]"}}]}`, "add", "/l[?(@.m.k==']')]/x", `1`, `{l: [{m: {k: "]"}, x: 1}]}`},
		{`{l: [{e: [{k: a}]}, {}]}`, "add", "/l[*]/e[?(@.k=='a')]/x", `1`, `{l: [{e: [{k: a, x: 1}]}, {}]}`},
		{`{a: {k: 1, m: {x: 1}}}`, "mergeShallow", "/a", `{m: {z: 2}}`, `{a: {k: 1, m: {z: 2}}}`},
		{`{a: text}`, "mergeShallow", "/a", `{k: 1}`, `{a: {k: 1}}`},
		{pods, "mergeShallow", "/l[?(@.k=='z')]", `{k: 1}`, pods},
		{`{}`, "mergeShallow", "/a/l[*]/b", `{k: 1}`, `{}`},
	} {
		object := value(t, c.object)
		got, err := overlay.Apply(object, overlay.Operation{Verb: overlay.Verb(c.verb), Path: c.path, Value: value(t, c.value)})
		if err != nil || !document.Equal(got.Object, value(t, c.want)) {
			t.Errorf("%s %s on %s gives %s, %v; want %s", c.verb, c.path, c.object, document.EncodeJSON(got.Object), err, c.want)
		}
		if !document.Equal(object, value(t, c.object)) {
			t.Errorf("%s %s changed its argument", c.verb, c.path)
		}
	}
}

func TestApplyFailures(t *testing.T) {
	object := value(t, `{l: [{k: a}], m: {"0": x}, s: text}`)
	for _, c := range []struct{ verb, path, want string }{
		{"add", "/l/1", "out of bounds"},
		{"add", "/l/99999999999999999999", "out of bounds"},
		{"add", "/absent/0", "out of bounds"},
		{"add", "/m/0", "not a list"},
		{"add", "/s/k", "not a map"},
		{"add", "/l[?(@.k=='z')]/x", "matched 0"},
		{"add", "/m[*]/x", "matched 0"},
		{"add", "/l[?(@.k!='a')]/x", "only =="},
		{"add", "/l[?(@.k=='a/b')]/x", "~1"},
		{"replace", "/m/absent", "does not exist"},
		{"replace", "/l/-", "only end the path of an add"},
		{"remove", "/absent/k", "does not exist"},
		{"mergeShallow", "/m", "must be a map"},
	} {
		_, err := overlay.Apply(object, overlay.Operation{Verb: overlay.Verb(c.verb), Path: c.path, Value: "v"})
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s %s: got %v, want %q", c.verb, c.path, err, c.want)
		}
	}
}

func TestAFilterMarksTheListThatItReads(t *testing.T) {
	for read, want := range map[mark.Set]mark.Set{mark.Secret: mark.Secret, mark.Unknown: mark.Unknown} {
		object := map[string]any{"l": []any{map[string]any{"k": mark.With("a", read)}}, "other": "plain"}
		got, err := overlay.Apply(object, overlay.Operation{Verb: overlay.Remove, Path: "/l[?(@.k=='a')]"})
		list, _ := mark.Get(got.Object, "l")
		other, _ := mark.Get(got.Object, "other")
		if err != nil || mark.Of(list) != want || other != "plain" {
			t.Errorf("marks %d: got %v, %v", read, got.Object, err)
		}
	}
}

func FuzzApply(f *testing.F) {
	for _, seed := range []string{"/l[?(@.k=='a')]/e/-", "/l/[*]/e[0]", "/m/~0~1", "[", "/l[-]"} {
		f.Add(seed, uint8(0))
	}
	const text = `{l: [{k: a, e: [1]}, null, 3], m: {}}`
	object := value(f, text)
	verbs := []overlay.Verb{overlay.Add, overlay.Replace, overlay.Remove, overlay.MergeShallow}
	f.Fuzz(func(t *testing.T, path string, verb uint8) {
		got, err := overlay.Apply(object, overlay.Operation{Verb: verbs[int(verb)%len(verbs)], Path: path, Value: map[string]any{}})
		if err == nil && document.KindOf(got.Object) != document.Map || !document.Equal(object, value(t, text)) {
			t.Errorf("got %v, and the argument is now %v", got.Object, object)
		}
	})
}
