package document_test

import (
	"encoding/binary"
	"fmt"
	"reflect"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

func inUTF16(text string, order binary.AppendByteOrder) string {
	var encoded []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		encoded = order.AppendUint16(encoded, unit)
	}
	return string(encoded)
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	for name, clean := range map[string]string{
		"a.yaml": "name: café 😀\nlist:\n  - true\n  - 1.50\n",
		"a.json": "{\n\"name\": \"café 😀\", // why\n/* and */ \"list\": [True,\n1.50,],\n}\n",
	} {
		for variant, saved := range map[string]string{
			"clean":           clean,
			"byte order mark": "\uFEFF" + clean,
			"CRLF":            strings.ReplaceAll(clean, "\n", "\r\n"),
			"CR":              strings.ReplaceAll(clean, "\n", "\r"),
			"no final break":  strings.TrimSuffix(clean, "\n"),
			"UTF-16LE":        inUTF16("\uFEFF"+clean, binary.LittleEndian),
			"UTF-16BE":        inUTF16("\uFEFF"+clean, binary.BigEndian),
			"UTF-16, no mark": inUTF16(clean, binary.LittleEndian),
		} {
			root, err := document.ParseOne(name, []byte(saved))
			if err != nil {
				t.Fatalf("%s, %s: %v", name, variant, err)
			}
			got, line := document.EncodeJSON(root.Value()), root.Get("list").Items[1].Position.Line
			if got != `{"list":[true,1.50],"name":"café 😀"}` || line != 4 {
				t.Errorf("%s, %s: %s, with the number on line %d", name, variant, got, line)
			}
		}
	}
}

func TestScalarsKeepTheirDigits(t *testing.T) {
	root, err := document.ParseOne("a.yaml", []byte("[123456789012345678901234567890, 0x1F, 1_000, +.5, 1e3, .inf, yes, '1', 2001-01-01]"))
	if err != nil {
		t.Fatal(err)
	}
	if got := document.EncodeJSON(root.Value()); got != `[123456789012345678901234567890,31,1000,0.5,1e3,".inf","yes","1","2001-01-01"]` {
		t.Error(got)
	}
	if got := root.Items[6].KubernetesValue(); got != true {
		t.Errorf("kubectl reads yes as true, not %v", got)
	}
}

func aliasBomb() string {
	bomb := "a0: &a0 [x, x, x, x, x, x, x, x, x, x]\n"
	for i := 1; i < 12; i++ {
		bomb += fmt.Sprintf("a%d: &a%[1]d [%s]\n", i, strings.Repeat(fmt.Sprintf("*a%d,", i-1), 10))
	}
	return bomb
}

func TestRefusalsNameCauseAndLine(t *testing.T) {
	for _, c := range []struct{ name, text, want string }{
		{"a.yaml", "a: 1\nb: caf\xe9\n", "a.yaml:2: Text must be UTF-8 or UTF-16"},
		{"a.yaml", "a:\n\tb: 1\n", "never tabs"},
		{"a.yaml", "a: 1\nb: *gone\n", "a.yaml:2"},
		{"a.yaml", "a: &a [*a]\n", "stands inside the value"},
		{"a.yaml", "a: {{X}}\n", "needs quotes"},
		{"a.yaml", "a: 1\n---\nb: 1\n", "a.yaml:3: This file may hold one"},
		{"a.json", "{\n\"a\": 1\n\"b\": 2}", "a.json:3: Expected ',' or '}'"},
		{"a.json", `{"a": "C:\x"}`, "invalid escape"},
		{"a.json", `{"a": NaN}`, "JSON has no NaN"},
		{"a.json", "```json\n{}\n```\n", "Markdown fence"},
		{"a.yaml", "```yaml\na: 1\n```\n", "Markdown fence"},
		{"a.yaml", "a:\u00a01\nb: 2\n", "no-break space"},
		{"a.json", `{"a": 1} x`, "the end of the file"},
		{"a.json", strings.Repeat("[", 201) + strings.Repeat("]", 201), "200 levels"},
		{"a.yaml", strings.Repeat("[", 201) + strings.Repeat("]", 201), "200 levels"},
		{"a.yaml", strings.Repeat("[", 100_000), "200 levels"},
		{"a.yaml", "a: &a " + strings.Repeat("x", 1<<20) + "\nb: [" + strings.Repeat("*a,", 3000) + "]", "16 MiB of text"},
		{"a.yaml", aliasBomb(), "a million nodes"},
		{"a.yaml", strings.Repeat("- 1\n", document.MaxNodes+1), "a million nodes"},
		{"a.yaml", strings.Repeat("#", document.MaxBytes+1), "16 MiB"},
	} {
		if _, err := document.ParseOne(c.name, []byte(c.text)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.40q: got %v, want %q", c.text, err, c.want)
		}
	}
	if _, err := document.ParseOne("a.yaml", []byte(strings.Repeat("[", 200)+strings.Repeat("]", 200))); err != nil {
		t.Errorf("the limit itself is refused: %v", err)
	}
}

func TestEveryRepeatedKeyIsReported(t *testing.T) {
	text := []byte("a: 1\na: 2\nb: 1\nb: 2\n")
	if _, err := document.Parse("a.yaml", text); len(fault.From(err)) != 2 {
		t.Errorf("got %v", err)
	}
	if file, err := document.ParseLoosely("a.yaml", text); err != nil || len(file.Warnings) != 2 || file.Documents[0].Get("b").Text != "2" {
		t.Errorf("got %v, %v", file, err)
	}
}

func TestFieldsCollectEveryFault(t *testing.T) {
	root, _ := document.ParseOne("a.yaml", []byte("version: 1.10\nflag: 'True'\nlist: 3\nname: [x]\nextra: 1\n"))
	var fields document.Fields
	if fields.String(root, "version") != "1.10" || !fields.Bool(root, "flag") {
		t.Error("a number or a quoted boolean was not read as written")
	}
	fields.List(root, "list")
	fields.String(root, "name")
	fields.Required(root, "id")
	fields.WarnOfOthers(root, "version", "flag", "list", "name")
	var lines []int
	for _, f := range fields.Faults {
		lines = append(lines, f.Position.Line)
	}
	if !reflect.DeepEqual(lines, []int{3, 4, 1, 5}) {
		t.Error(fields.Faults)
	}
}

// FuzzRead demands that whatever is read can be written, and read again as the same.
func FuzzRead(f *testing.F) {
	f.Add("a: &x {b: [1, 'c']}\n<<: *x\nd: |+\n  e\n\n", false)
	f.Add("{\"a\": [True, -1e3, \"\\u00e9\",], /* c */}", true)
	f.Fuzz(func(t *testing.T, text string, isJSON bool) {
		file, err := document.Parse(map[bool]string{true: "a.json", false: "a.yaml"}[isJSON], []byte(text))
		if err != nil {
			return
		}
		value := file.Documents[0].Value()
		for name, written := range map[string]string{"b.yaml": document.EncodeYAML(value), "b.json": document.EncodeJSON(value)} {
			if again, err := document.ParseOne(name, []byte(written)); err != nil || !document.Equal(again.KubernetesValue(), value) {
				t.Fatalf("%q was written as %q: %v", text, written, err)
			}
		}
	})
}
