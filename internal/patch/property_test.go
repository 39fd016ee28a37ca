package patch_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	jsonpatch "github.com/evanphx/json-patch/v5"
	yaml11 "go.yaml.in/yaml/v2"
	yaml12 "go.yaml.in/yaml/v3"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/patch"
)

func decodeJSON(t testing.TB, text string) any {
	t.Helper()
	var value any
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	if err := decoder.Decode(&value); err != nil {
		t.Fatalf("%v in %s", err, text)
	}
	return value
}

// byReference applies one operation with another implementation of RFC 6902.
func byReference(t testing.TB, value any, operation map[string]any) (any, bool) {
	t.Helper()
	decoded, err := jsonpatch.DecodePatch([]byte(document.EncodeJSON([]any{operation})))
	if err != nil {
		t.Fatal(err)
	}
	patched, err := decoded.Apply([]byte(document.EncodeJSON(value)))
	if err != nil {
		return value, false
	}
	return decodeJSON(t, string(patched)), true
}

// readIndependently reads YAML with a library alone.
func readIndependently(t testing.TB, unmarshal func([]byte, any) error, text string) any {
	t.Helper()
	var value any
	if err := unmarshal([]byte(text), &value); err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	var convert func(any) any
	convert = func(value any) any {
		switch value := value.(type) {
		case map[any]any:
			object := map[string]any{}
			for key, member := range value {
				name, isString := key.(string)
				if !isString {
					name = fmt.Sprintf("the %T %[1]v", key)
				}
				object[name] = convert(member)
			}
			return object
		case map[string]any:
			for key, member := range value {
				value[key] = convert(member)
			}
		case []any:
			for i, item := range value {
				value[i] = convert(item)
			}
		}
		return value
	}
	return decodeJSON(t, document.EncodeJSON(convert(value)))
}

func checkAgainstReference(t *testing.T, seed uint64) {
	g := newGenerator(seed)
	name, text := "file.yaml", ""
	if seed%3 == 0 {
		name, text = "file.json", g.json()
	} else {
		text = g.yaml()
	}
	file, err := patch.Read(name, []byte(text))
	if err != nil {
		t.Fatalf("seed %d: %v in\n%s", seed, err, text)
	}
	want, list := file.Value(), []any{}
	for range 1 + g.IntN(4) {
		operation := g.operation(want)
		if next, applies := byReference(t, want, operation); applies && !movesIntoItself(operation) {
			want, list = next, append(list, operation)
		}
	}
	got, err := applyTo(file, list)
	context := fmt.Sprintf("seed %d\n%s\n--- before\n%s\n--- after\n%s", seed, document.EncodeJSON(list), text, got)
	if err != nil {
		t.Fatalf("%v\n%s", err, context)
	}
	reread, err := document.ParseOne(name, []byte(got))
	if err != nil || !document.Equal(reread.Value(), want) {
		t.Fatalf("want %s, error %v\n%s", document.EncodeJSON(want), err, context)
	}
	if strings.Contains(text, "\r\n") && strings.Count(got, "\n") != strings.Count(got, "\r\n") {
		t.Fatalf("line ends are mixed\n%s", context)
	}
	if name == "file.json" {
		if json.Valid([]byte(text)) && !json.Valid([]byte(got)) {
			t.Fatalf("strict JSON became loose\n%s", context)
		}
		return
	}
	for version, unmarshal := range map[string]func([]byte, any) error{"1.1": yaml11.Unmarshal, "1.2": yaml12.Unmarshal} {
		if read := readIndependently(t, unmarshal, got); !document.Equal(read, want) {
			t.Fatalf("YAML %s reads %s, want %s\n%s", version, document.EncodeJSON(read), document.EncodeJSON(want), context)
		}
	}
}

// movesIntoItself is what the RFC forbids and the reference allows.
func movesIntoItself(operation map[string]any) bool {
	return operation["op"] == "move" && strings.HasPrefix(fmt.Sprint(operation["path"]), fmt.Sprint(operation["from"], "/"))
}

func applyTo(file *patch.File, list any) (string, error) {
	operations, err := patch.Parse(list)
	if err == nil {
		err = file.Apply(operations, nil)
	}
	if err != nil {
		return "", err
	}
	result, err := file.Write()
	return result.Content, err
}

func TestEditedTextHoldsWhatJSONPatchGives(t *testing.T) {
	for seed := range uint64(4000) {
		checkAgainstReference(t, seed)
	}
}

func FuzzGeneratedEdits(f *testing.F) {
	f.Add(uint64(1 << 40))
	f.Fuzz(checkAgainstReference)
}

// FuzzEdits edits any text that parses. An edit may be refused, but may never give another value than the wanted one.
func FuzzEdits(f *testing.F) {
	for seed := range uint64(10) {
		f.Add(newGenerator(seed).yaml(), seed)
	}
	f.Add("? a\n: [b: c, {d}]\n&k e: *k\n", uint64(3))
	f.Fuzz(func(t *testing.T, text string, seed uint64) {
		file, err := patch.Read("file.yaml", []byte(text))
		if err != nil || strings.Contains(text, "---") {
			return
		}
		if _, open := places(file.Value(), nil); len(open) == 0 {
			return
		}
		got, err := applyTo(file, []any{newGenerator(seed).operation(file.Value())})
		if err != nil {
			// Tabs between tokens are valid only after some kinds of value, so a change of kind can have to be refused.
			if strings.Contains(err.Error(), "Cannot edit") && !strings.Contains(text, "\t") {
				t.Fatalf("%v\n%q\n%v", err, text, file.Value())
			}
			return
		}
		if reread, err := document.ParseOne("file.yaml", []byte(got)); err != nil || !document.Equal(reread.Value(), file.Value()) {
			t.Fatalf("%q became %q: %v", text, got, err)
		}
	})
}
