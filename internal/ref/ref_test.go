package ref_test

import (
	"encoding/json"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/unicode/norm"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
	"github.com/patchbay/terraform-provider-patchbay/internal/ref"
)

func randomValue(r *rand.Rand, depth int) any {
	switch kind := r.IntN(6); {
	case depth == 0 || kind == 0 && depth < 4:
		object := map[string]any{}
		for _, key := range []string{"a", "0", "b/c~"}[:r.IntN(4)] {
			object[key] = randomValue(r, depth+1)
		}
		return object
	case kind == 1 && depth < 4:
		items := []any{}
		for range r.IntN(3) {
			items = append(items, randomValue(r, depth+1))
		}
		return items
	}
	return []any{"text", "\n\u0301😀", true, json.Number("9007199254740993")}[r.IntN(4)]
}

// hide makes some parts of a value unknown, as a first plan would have them.
func hide(r *rand.Rand, value any, collections bool) any {
	isScalar := document.KindOf(value) < document.List
	switch {
	case r.IntN(4) > 0:
	case isScalar:
		return mark.With("", mark.Unknown)
	case collections:
		return mark.With(nil, mark.Unknown)
	}
	return mark.MapMembers(value, func(member any) any { return hide(r, member, collections) })
}

// foretells is Terraform's rule for an apply: whatever the plan knew must come out the same.
func foretells(planned, final any) bool {
	if _, marks := mark.Peel(planned); marks.Has(mark.Unknown) {
		return true
	}
	object, isMap := planned.(map[string]any)
	items, isList := planned.([]any)
	finalObject, _ := final.(map[string]any)
	finalItems, _ := final.([]any)
	fits := len(object) == len(finalObject) && len(items) == len(finalItems) && (isMap || isList || planned == final)
	for key, member := range object {
		fits = fits && foretells(member, finalObject[key])
	}
	for i, item := range items {
		fits = fits && foretells(item, finalItems[i])
	}
	return fits
}

func TestPartsOfAPlanHoldInTheApply(t *testing.T) {
	for seed := range uint64(2000) {
		r := rand.New(rand.NewPCG(seed, 0))
		values := map[string]any{"inputs": randomValue(r, 0), "sensitive_inputs": randomValue(r, 0), "patches": randomValue(r, 0)}
		final := ref.Feature{Known: feature.Settings{Name: "a", Source: "b"}, Digest: "d", Values: values}
		planned, collections := final, seed%2 == 0
		planned.Values = mark.MapMembers(values, func(value any) any { return hide(r, value, collections) }).(map[string]any)
		if !foretells(planned.Handle().Parts, final.Handle().Parts) || !norm.NFC.IsNormalString(final.Handle().Ref.(string)) {
			t.Fatalf("seed %d: %v does not foretell %v", seed, planned.Handle().Parts, final.Handle().Parts)
		}
		read, err := ref.ReadFeature(planned.Handle())
		if err != nil || read.Digest != "d" || read.Known.Source != "b" {
			t.Fatalf("seed %d: %+v, %v", seed, read, err)
		}
		for name, value := range planned.Values {
			if members, isMap := value.(map[string]any); isMap && len(members) == 0 {
				continue
			}
			// Unknown scalars cost no precision at all.
			if !foretells(read.Values[name], values[name]) || !collections && !cmp.Equal(read.Values[name], value) {
				t.Fatalf("seed %d: %s was %v, and is read as %v", seed, name, value, read.Values[name])
			}
		}
	}
}

func TestSensitiveInputsAreMarkedBesideTheOthers(t *testing.T) {
	described := ref.Feature{Values: map[string]any{
		"inputs":           map[string]any{"db": map[string]any{"host": "h"}, "none": nil},
		"sensitive_inputs": map[string]any{"db": map[string]any{"password": "p"}},
	}}
	settings, err := described.Settings()
	if got := mark.Show(settings.Inputs); got != `{"db":{"host":"h","password":"(sensitive)"}}` || err != nil {
		t.Errorf("%s, %v", got, err)
	}
	described.Values["inputs"] = described.Values["sensitive_inputs"]
	if _, err := described.Settings(); err == nil || !strings.Contains(err.Error(), `"db.password"`) {
		t.Errorf("an input in both: %v", err)
	}
}

func TestRoutesKeepTheirMarks(t *testing.T) {
	for _, port := range []any{json.Number("1"), mark.With(nil, mark.Unknown)} {
		route := feature.Route{
			From: &feature.End{Name: "a"}, To: feature.End{Name: "b", Endpoint: "in"}, Mapping: map[string]any{"x": "1"},
			Variables: map[string]any{"token": mark.With([]any{"t"}, mark.Secret)},
			Returns:   map[string]any{"port": port, "a/b": map[string]any{"user": "u", "password": mark.With("p", mark.Secret)}},
		}
		read, err := ref.ReadRoute(ref.RouteHandle(route))
		if diff := cmp.Diff(&route, read); diff != "" || err != nil {
			t.Error(err, diff)
		}
	}
}

func TestForeignRefsAreExplained(t *testing.T) {
	for text, want := range map[string]string{"route/v1:{}": "not that of a feature", "feature/v2:{}": "later release", "feature/v1:[": "not that of"} {
		if _, err := ref.ReadFeature(ref.Handle{Ref: text}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", text, err)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(`{"core":{"settings":{"name":"a"}},"values":{"inputs":{"a":1},"returns":{"/a/b":1}}}`)
	f.Fuzz(func(t *testing.T, text string) {
		if described, err := ref.ReadFeature(ref.Handle{Ref: "feature/v1:" + text}); err == nil {
			_, _ = described.Settings()
			if again, err := ref.ReadFeature(described.Handle()); err != nil || again.Known.Name != described.Known.Name {
				t.Fatalf("%+v, %v", again, err)
			}
		}
		_, _ = ref.ReadRoute(ref.Handle{Ref: "route/v1:" + text})
	})
}
