package mark_test

import (
	"encoding/base64"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

const planted = `pl"anted`

var secret = mark.With(planted, mark.Secret)

func TestNothingReadableHoldsASecret(t *testing.T) {
	for _, value := range []any{
		secret,
		[]any{"a", secret},
		mark.Concat("user:", secret, "@host"),
		mark.Concat(map[string]any{"nested": secret}),
		mark.With(map[string]any{planted: "the key is secret too"}, mark.Secret),
		mark.With(mark.Concat("a", secret), mark.Literal),
		mark.Merge(map[string]any{"a": secret}, map[string]any{"b": "plain"}),
	} {
		readable, _ := mark.Split(map[string]any{"value": value})
		shown := mark.Show(value) + mark.TextOf(mark.Redact(value)).String() + mark.TextOf(readable).String()
		if !mark.Of(value).Has(mark.Secret) || strings.Contains(shown, "anted") || !strings.Contains(mark.TextOf(value).String(), "anted") {
			t.Errorf("%#v is shown as %s", value, shown)
		}
	}
}

func TestMaskKeepsTheTextAround(t *testing.T) {
	if got := mark.Strip(mark.Redact(mark.Concat("user:", secret, "@host"))); got != "user:(sensitive)@host" {
		t.Error(got)
	}
}

func TestScrubKnowsQuotesAndBase64(t *testing.T) {
	message := planted + ` "pl\"anted" ` + base64.StdEncoding.EncodeToString([]byte(planted))
	if got := mark.Scrub(message, map[string]any{"a": secret}); got != `(sensitive) "(sensitive)" (sensitive)` {
		t.Error(got)
	}
}

func TestSplitPartsNestedObjects(t *testing.T) {
	readable, hidden := mark.Split(map[string]any{"db": map[string]any{"host": "h", "password": secret}, "port": "1"})
	want := []any{map[string]any{"db": map[string]any{"host": "h"}, "port": "1"}, map[string]any{"db": map[string]any{"password": planted}}}
	if diff := cmp.Diff(want, []any{readable, mark.Strip(hidden)}); diff != "" {
		t.Error(diff)
	}
}

func TestUnknownObjects(t *testing.T) {
	unknown := mark.With(nil, mark.Unknown)
	if inside, found := mark.Get(unknown, "any", "key"); !found || mark.Of(inside) != mark.Unknown {
		t.Errorf("inside an unknown object lies %v", inside)
	}
	if merged := mark.Merge(map[string]any{"a": secret}, unknown); !mark.Of(merged).Has(mark.MaybeSecret) {
		t.Errorf("an unknown override may keep a secret, but gives %v", merged)
	}
}
