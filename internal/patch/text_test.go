package patch_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/patchbay/terraform-provider-patchbay/internal/patch"
)

func patched(t *testing.T, text, operations string) (string, error) {
	t.Helper()
	parsed, err := patch.Parse(decodeJSON(t, "["+operations+"]"))
	if err != nil {
		return "", err
	}
	return patch.Text("text", text, parsed)
}

func op(verb, path, value string) string {
	return fmt.Sprintf(`{"op": %q, "path": %q, "value": %s}`, verb, path, value)
}

func replaceText(path, name, value string) string {
	return fmt.Sprintf(`{"op": "textReplacement", "path": %q, "variableName": %q, "value": %s}`, path, name, value)
}

func TestOnlyTheChangeChanges(t *testing.T) {
	const shared = "base: &base\n  a: 1 # one\n  b: 2\nalias: *base\nmerged:\n  <<: *base\n  c: 3\n"
	for name, c := range map[string]struct{ text, operations, want string }{
		"comment and quotes":   {"a: 'x'  # why\nb: \"y\"\n", op("replace", "/a", `"z"`), "a: 'z'  # why\nb: \"y\"\n"},
		"large integer":        {"a: 1\n", op("replace", "/a", "356136738"), "a: 356136738\n"},
		"integer beyond float": {"a: 1\n", op("replace", "/a", "123456789012345678901234567"), "a: 123456789012345678901234567\n"},
		"bare yes overwritten": {"a: yes\nb: yes\n", op("replace", "/a", `"yes"`), "a: \"yes\"\nb: yes\n"},
		"CRLF, no final break": {"a: 1\r\nb: 2", op("add", "/c/d", "3"), "a: 1\r\nb: 2\r\nc:\r\n  d: 3"},
		"byte order mark":      {"\uFEFFa: 1\n", op("replace", "/a", "2"), "\uFEFFa: 2\n"},
		"escaped parent":       {"a: 1\n", op("add", "/x~1y/t~0", "2"), "a: 1\nx/y:\n  t~: 2\n"},
		"missing list":         {"a: 1\n", op("add", "/l/-", "2"), "a: 1\nl:\n  - 2\n"},
		"empty parent":         {"a: # none\nb: {} # yet\n", op("add", "/a/x", "1") + "," + op("add", "/b/w", "2"), "a: # none\n  x: 1\nb: # yet\n  w: 2\n"},
		"empty file":           {"# nothing yet\n", op("add", "/a", "1"), "# nothing yet\na: 1\n"},
		"own indentation":      {"a:\n    b: 1\n", op("add", "/a/c/d", "2"), "a:\n    b: 1\n    c:\n        d: 2\n"},
		"equal items":          {"- a # one\n- a # two\n", op("remove", "/0", "0"), "- a # two\n"},
		"first key of an item": {"- a: 1\n  b: 2\n", op("remove", "/0/a", "0"), "-\n  b: 2\n"},
		"flow list":            {"a: [x, w]\n", op("add", "/a/1", `"p,q"`), "a: [x, \"p,q\", w]\n"},
		"lines of text":        {"a: x # why\nb: 1\n", op("replace", "/a", `"one\ntwo\n"`), "a: | # why\n  one\n  two\nb: 1\n"},
		"through a merge key":  {shared, op("replace", "/merged/a", "9"), shared + "  a: 9\n"},
		"through an alias":     {shared, op("replace", "/alias/a", "9"), strings.Replace(shared, "alias: *base", "alias:\n  a: 9\n  b: 2", 1)},
		"at the anchor": {
			shared, op("replace", "/base/a", "9"),
			"base: &base\n  a: 9 # one\n  b: 2\nalias:\n  a: 1\n  b: 2\nmerged:\n  <<: *base\n  c: 3\n  a: 1\n",
		},
		"bare words stay bare":   {"a: &a {tls: yes, port: 1}\nb: *a\n", op("replace", "/a/port", "2"), "a: &a {tls: yes, port: 2}\nb:\n  port: 1\n  tls: yes\n"},
		"beside an explicit key": {"z: 1 # why\n? a\n: 1\nm: 1\n", op("replace", "/m", "2"), "z: 1 # why\n? a\n: 1\nm: 2\n"},
		"hash like a number":     {"a: 12e45678901\n", `{"op": "copy", "from": "/a", "path": "/b"}`, "a: 12e45678901\nb: \"12e45678901\"\n"},
		"unclosed defaults":      {strings.Repeat("${N:-", 200_000), replaceText("", "N", "1"), strings.Repeat("${1:-", 200_000)},
		"JSON":                   {"{\n\t\"a\": 1\n}\n", op("add", "/b", `{"c": "<&>"}`), "{\n\t\"a\": 1,\n\t\"b\": {\n\t\t\"c\": \"<&>\"\n\t}\n}\n"},
		"compact JSON":           {`{"a":1,"b":2}`, op("remove", "/b", "0") + "," + op("add", "/c", "[1]"), `{"a":1,"c":[1]}`},
		"loose JSON":             {"{\n  \"a\": True, // why\n  \"b\": 1,\n}", op("replace", "/b", "2"), "{\n  \"a\": True, // why\n  \"b\": 2,\n}"},
		"one of two documents":   {"a: 1\n---\nb: 1\n", op("replace", "/b", "2"), "a: 1\n---\nb: 2\n"},
		"named document":         {"a: 1\n---\na: 1\n", `{"op": "add", "path": "/a", "value": 2, "document": 1}`, "a: 1\n---\na: 2\n"},
		"self as the root":       {"a: 1\n", op("replace", "/self/a", "2"), "a: 2\n"},
		"self as a key":          {"a: 1\nself:\n  a: 1\n", op("replace", "/self/a", "2"), "a: 1\nself:\n  a: 2\n"},
		"every placeholder":      {"a: ${N} ${N:-${M}} {{N}} $N $NN N\n", replaceText("/a", "N", "7"), "a: 7 7 7 7 $NN N\n"},
		"whole words":            {"a: N:N_1:xN:N\n", replaceText("/a", "N", `"v"`), "a: v:N_1:xN:v\n"},
		"result stays text":      {"a: $N\n", replaceText("/a", "N", "80"), "a: \"80\"\n"},
		"inserted text stays":    {"a: $A $B\n", replaceText("/a", "A", `"${B}"`) + "," + replaceText("/a", "B", `"b"`), "a: ${B} b\n"},
		"plain text":             {"listener {{PORT}}\n[x", replaceText("", "PORT", "1"), "listener 1\n[x"},
	} {
		got, err := patched(t, c.text, c.operations)
		if diff := cmp.Diff(c.want, got); diff != "" || err != nil {
			t.Errorf("%s: %v\n%s", name, err, diff)
		}
	}
}

func TestStringsThatLookTypedAreQuoted(t *testing.T) {
	for _, text := range []string{"01234", "yes", "on", "1082:21", "1e3", "null", "0o17", "1_000", ".inf", "2001-01-01"} {
		if got, _ := patched(t, "a: x\n", op("replace", "/a", `"`+text+`"`)); got != `a: "`+text+"\"\n" {
			t.Errorf("%s is written as %s", text, got)
		}
	}
}

func TestErrorsNameTheCause(t *testing.T) {
	doubling := strings.Repeat(`{"op": "copy", "from": "/a", "path": "/a/-"},`, 60) + op("test", "/a", "0")
	for name, c := range map[string]struct{ text, operations, want string }{
		"missing key":     {"a: {b: 1, c: 2}", op("replace", "/a/x", "1"), `there is no key "x" in /a. Its keys are: "b", "c"`},
		"index too high":  {"a: [1]", op("add", "/a/2", "1"), `no index "2" in /a, a list of length 1`},
		"inside a scalar": {"a: 1", op("add", "/a/b", "1"), "which is a number"},
		"failed test":     {"a: 1", op("test", "/a", "2"), "expected 2, but found 1"},
		"ambiguous":       {"a: 1\n---\na: 2\n", op("replace", "/a", "1"), "fits the documents [0 1]"},
		"no placeholder":  {"a: text", replaceText("/a", "N", "1"), `or word N in "text"`},
		"unknown op":      {"a: 1", op("set", "/a", "1"), `no op "set"`},
		"all at once":     {"a: 1", `{"op": "add", "path": "a"}, {"op": "copy", "path": "/b"}`, `Operation 2: The field "from"`},
		"bad escape":      {"a: 1", op("add", "/a~2", "1"), "~ is written ~0"},
		"into itself":     {"a: {}", `{"op": "move", "from": "/a", "path": "/a/b"}`, "being moved"},
		"broken text":     {"a: 1\n b: [", op("add", "/c", "1"), "text:2"},
		"doubling copies": {"a: [1]", doubling, "a million nodes"},
		"deep pointer":    {"a: 1", op("add", strings.Repeat("/x", 201), "1"), "200 keys"},
		"deep result":     {"a: 1", op("add", strings.Repeat("/x", 200), "[[1]]"), "200 levels"},
	} {
		if _, err := patched(t, c.text, c.operations); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", name, err, c.want)
		}
	}
}

func FuzzPlaceholders(f *testing.F) {
	f.Add("a ${N:-{x}} $$N {{ N }} N", "N")
	f.Fuzz(func(t *testing.T, text, name string) {
		const value = "\x01"
		operations, err := patch.Parse([]any{map[string]any{"op": "textReplacement", "path": "", "variableName": name, "value": value}})
		if err != nil || strings.Contains(text, value) {
			return
		}
		got, err := patch.Text("text", text, operations)
		if err != nil {
			return
		}
		// What is left must be pieces of the text, in their order.
		rest := text
		for piece := range strings.SplitSeq(got, value) {
			var found bool
			if _, rest, found = strings.Cut(rest, piece); !found || !strings.Contains(got, value) {
				t.Fatalf("%q with %q became %q", text, name, got)
			}
		}
	})
}
