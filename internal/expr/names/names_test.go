package names_test

import (
	"regexp"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/patchbay/terraform-provider-patchbay/internal/expr/names"
)

func TestGenerate(t *testing.T) {
	for want, parts := range map[string][]string{
		`hello-world-7f83b165`:        {"Hello World!"},
		`my-app-service-e901c41c`:     {"My_App", "Service!"},
		`a--b-[0-9a-f]{8}`:            {"a", "", "b"},
		`x{27}-b-[0-9a-f]{8}`:         {strings.Repeat("x", 99), "b"},
		`b-x{26}-[0-9a-f]{8}`:         {"b", strings.Repeat("x", 99)},
		`größe\.v1-[0-9a-f]{8}`:       {".Größe.v1."},
		`ä{13}\x{fffd}-b-[0-9a-f]{8}`: {strings.Repeat("ä", 99), "b"},
	} {
		if got := names.Generate(names.MaxLabel, parts...); !regexp.MustCompile("^" + want + "$").MatchString(got) {
			t.Errorf("%q gives %s, want %s", parts, got, want)
		}
	}
}

func TestLabelsOfASCIIAreValid(t *testing.T) {
	label := regexp.MustCompile(`^[a-z0-9]([-.a-z0-9]{0,61}[a-z0-9])?$`)
	rapid.Check(t, func(t *rapid.T) {
		parts := rapid.SliceOfN(rapid.StringMatching(`[ -~]{0,80}`), 0, 20).Draw(t, "parts")
		if name := names.Generate(names.MaxLabel, parts...); !label.MatchString(name) {
			t.Fatalf("%q is not a label", name)
		}
	})
}

func TestSaltChangesOnlyTheHash(t *testing.T) {
	plain, salted := names.Generate(names.MaxName, "a"), names.GenerateSalted(names.MaxName, "b", "a")
	if want := "a-" + strings.TrimPrefix(names.Generate(names.MaxName, "a", "b"), "a-b-"); salted != want || salted == plain {
		t.Errorf("got %s, want %s", salted, want)
	}
}
