package patch_test

import (
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
	"github.com/patchbay/terraform-provider-patchbay/internal/patch"
)

var variables = map[string]any{
	"host":     "db",
	"password": mark.With("pa$Bword", mark.Secret),
	"later":    mark.With(nil, mark.Unknown),
	"pending":  mark.With(nil, mark.Unknown|mark.Secret),
}

func rooted(t *testing.T, list string) []patch.Operation {
	t.Helper()
	var operations []patch.Operation
	for _, item := range decodeJSON(t, "["+list+"]").([]any) {
		operation, err := patch.ParseRooted(item, fault.Position{File: "rules.json", Line: 3})
		if err != nil {
			t.Fatal(err)
		}
		operations = append(operations, operation)
	}
	return operations
}

func copyOf(variable, path string) string {
	return `{"op": "copy", "from": "/externalVariables/` + variable + `", "path": "/self` + path + `"}`
}

func splice(variable, path string) string {
	return `{"op": "textReplacement", "variableName": "` + strings.ToUpper(variable) + `", "from": "/externalVariables/` + variable + `", "path": "/self` + path + `"}`
}

func open(t *testing.T, text string) *patch.File {
	t.Helper()
	file, err := patch.Read("file.yaml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func write(t *testing.T, file *patch.File, err error) patch.Result {
	t.Helper()
	result, writeErr := file.Write()
	if err != nil || writeErr != nil {
		t.Fatal(err, writeErr)
	}
	return result
}

func TestTwinMasksOnlyTheSecretPart(t *testing.T) {
	file := open(t, "url: db://u:$PASSWORD@$HOST/x # why\nkeep: $$HOST\n")
	file.Compose = true
	list := splice("password", "/url") + "," + splice("host", "/url") + `, {"op": "copy", "from": "/self/url", "path": "/self/again"}`
	got := write(t, file, file.Apply(rooted(t, list), variables))
	if want := "url: db://u:pa$$Bword@db/x # why\nkeep: $$HOST\nagain: db://u:pa$$Bword@db/x\n"; got.Content != want {
		t.Errorf("content:\n%s", got.Content)
	}
	if want := strings.ReplaceAll(got.Content, "pa$$Bword", mark.Mask); got.Redacted != want || got.Marks != mark.Secret {
		t.Errorf("twin:\n%s", got.Redacted)
	}
	if read, _ := file.Get(patch.Reference{Pointer: patch.Pointer{"url"}}, nil, nil); mark.Strip(read) != "db://u:pa$Bword@db/x" {
		t.Errorf("a return would be %v", read)
	}
	if err := file.Apply(rooted(t, splice("host", "/keep")), variables); err == nil {
		t.Error("an escaped $$HOST was taken for a placeholder")
	}
}

func TestUnknownValuesSpreadNoFurtherThanTheyMust(t *testing.T) {
	file := open(t, "a: 1\nb: 2\n")
	got := write(t, file, file.Apply(rooted(t, copyOf("pending", "/a")), variables))
	if got.Marks != mark.Secret|mark.Unknown || got.Redacted != "a: (sensitive)\nb: 2\n" {
		t.Errorf("an unknown secret gives %+v", got)
	}
	got = write(t, file, file.Apply(rooted(t, copyOf("later", "/c")+","+copyOf("host", "/c/inner")), variables))
	if beside, _ := file.Get(patch.Reference{Pointer: patch.Pointer{"b"}}, nil, nil); mark.Of(beside) != 0 || !got.RedactedUnknown {
		t.Errorf("the value beside an unknown one is %v, and the twin %+v", beside, got)
	}
}

func TestSecretConditionLooksTheSameEitherWay(t *testing.T) {
	list := op("replace", "/self/auth", "true") + "," + op("add", "/self/tls/mode", `"on"`) + "," + op("remove", "/self/l/0", "0")
	twins := map[string]bool{}
	for holds, want := range map[bool]string{true: "auth: true\nl: [2]\nx: 1\ntls:\n  mode: \"on\"\n", false: "auth: false\nl: [1, 2]\nx: 1\n"} {
		file := open(t, "auth: false\nl: [1, 2]\nx: 1\n")
		got := write(t, file, file.ApplyIf(holds, mark.Secret, rooted(t, list), nil))
		if twins[got.Redacted] = true; got.Content != want || !strings.Contains(got.Redacted, "x: 1") {
			t.Errorf("%t gives %+v", holds, got)
		}
	}
	if len(twins) != 1 {
		t.Errorf("the twins tell which way it fell: %v", twins)
	}
}

func TestUnknownConditionOverASecretLeavesSensitivityOpen(t *testing.T) {
	file := open(t, "a: 1\n")
	got := write(t, file, file.ApplyIf(false, mark.Unknown, rooted(t, copyOf("password", "/a")), variables))
	if got.Marks != mark.Unknown|mark.MaybeSecret {
		t.Errorf("the marks are %b", got.Marks)
	}
}

func TestErrorsShowNoSecret(t *testing.T) {
	for _, second := range []string{op("test", "/self/a", `"x"`), splice("host", "/a"), op("add", "/self/a/b", "1")} {
		err := open(t, "a: 1\n").Apply(rooted(t, copyOf("password", "/a")+","+second), variables)
		if err == nil || strings.Contains(err.Error(), "Bword") || !strings.Contains(err.Error(), "rules.json:3") {
			t.Errorf("%s: %v", second, err)
		}
	}
}

func TestResolveFileNames(t *testing.T) {
	paths := []string{"a/one.yaml", "a/two.yaml", "two.yaml", "café.json"}
	for name, want := range map[string]string{
		"one.yaml": "a/one.yaml", "a/two.yaml": "a/two.yaml", "./two.yaml": "two.yaml", "cafe\u0301.json": "café.json",
		"two.yaml": `"./two.yaml", "a/two.yaml"`, "../x": "outside its folder", "/etc/x": "outside its folder", "none": "Its files are",
	} {
		if got, err := patch.Resolve(name, paths); got != want && (err == nil || !strings.Contains(err.Error(), want)) {
			t.Errorf("%s gives %q, %v", name, got, err)
		}
	}
}
