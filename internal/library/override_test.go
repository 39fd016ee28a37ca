package library_test

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/library"
)

func TestOverridesApplyInOrder(t *testing.T) {
	lay(t, map[string]string{"a/": `{"ID": "ucf.a", "Owner": "vendor"}, {"ID": "ucf.b"}, {"ID": "web", "Owner": "vendor"}`})
	overrides, err := library.ParseOverrides([]any{
		object{"regex": `^ucf\.`, "owner": "ml", "info": object{"labels": object{"tier": "2", "gpu": "yes"}}, "disabled": true},
		object{"id": "ucf.a", "regex": nil, "info": object{"labels": object{"tier": "1"}}, "disabled": false},
		object{"id": "we", "owner": "nobody"},
	})
	if err != nil {
		t.Fatal(err)
	}
	found := search(t, library.Query{Overrides: overrides})
	got := object{}
	for _, id := range found.IDs() {
		entry, _ := found.Find(id, "")
		got[id] = []any{entry.Owner, entry.Info}
	}
	want := object{"ucf.a": []any{"ml", object{"labels": object{"tier": "1", "gpu": "yes"}}}, "web": []any{"vendor", nil}}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
	expectFaults(t, found.Warnings, `[overrides] Override matches no feature: No id matches "we"`)
}

func TestAllWrongOverridesAreReportedAtOnce(t *testing.T) {
	_, err := library.ParseOverrides([]any{
		"web", object{"owner": "a"}, object{"id": "a", "regex": "a"}, object{"regex": "("},
		object{"id": "a", "onwer": "b", "info": "c"},
	})
	expectFaults(t, fault.From(err), "overrides[0] must be an object", "overrides[1] needs either", "overrides[2] needs either",
		"overrides[3] needs a regex", `"onwer", but the keys are: "disabled"`, "overrides[4] needs a map as its info")
	_, err = library.ParseOverrides(object{"id": "a"})
	expectFaults(t, fault.From(err), "takes a list of objects")
}
