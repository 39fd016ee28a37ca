package catalog_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/patchbay/terraform-provider-patchbay/internal/catalog"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

func described(info any) feature.Graph {
	web := named("web", "http")
	web.Settings.Info = info
	return feature.Graph{Name: "shop", Features: []*feature.Feature{web}}
}

func TestInfoDescribesTheEntity(t *testing.T) {
	text, faults := catalog.YAML(described(object{
		"title": "Storefront", "description": "Pages", "type": "website", "lifecycle": "experimental",
		"tags": []any{"Édge", "go"}, "homepage": "shop.example.com",
		"links":       []any{object{"url": "https://wiki.example.com", "title": "Wiki", "icon": "docs"}},
		"labels":      object{"example.com/tier": json.Number("1")},
		"annotations": object{"backstage.io/techdocs-ref": "dir:."},
		"pager":       object{"level": json.Number("2")}, "unset": nil,
	}), catalog.Options{})
	if len(faults) > 0 {
		t.Error(faults)
	}
	found := entities(t, text)
	want := object{
		"name": "web", "title": "Storefront", "description": "Pages", "tags": []any{"edge", "go"},
		"labels": object{"example.com/tier": "1"},
		"annotations": object{
			"backstage.io/techdocs-ref": "dir:.", "patchbay/feature": "web", "patchbay/info.pager": `{"level":2}`,
		},
		"links": []any{
			object{"url": "https://shop.example.com", "title": "Homepage"},
			object{"url": "https://wiki.example.com", "title": "Wiki", "icon": "docs"},
		},
	}
	if diff := cmp.Diff(want, found["Component:web"]["metadata"]); diff != "" {
		t.Error(diff)
	}
	if field(found["Component:web"], "spec", "type") != "website" || field(found["API:web.http"], "spec", "lifecycle") != "experimental" {
		t.Errorf("type and lifecycle did not arrive:\n%s", text)
	}
}

func TestWhatBackstageWouldRefuseGivesAWarning(t *testing.T) {
	text, faults := catalog.YAML(described(object{
		"tags": "日本語", "links": []any{"no url"}, "labels": object{"team": "Site Crew"}, "annotations": "none",
	}), catalog.Options{Statuses: object{"web": object{"url": true}}})
	if text == "" {
		t.Fatal(faults)
	}
	expectFault(t, faults, "features", `Found "日本語"`)
	expectFault(t, faults, "features", "info.links holds something else")
	expectFault(t, faults, "features", `"team" = "site-crew"`)
	expectFault(t, faults, "features", "info.annotations must be an object")
	expectFault(t, faults, "statuses", "status.url holds something else")
}

func TestSecretsStayOut(t *testing.T) {
	text, faults := catalog.YAML(described(object{"note": mark.With("hunter2", mark.Secret)}), catalog.Options{
		Statuses: object{"web": object{"endpoints": []any{"postgresql://app:hunter2@db:5432/x", "redis://:hunter2@db:port"}}},
	})
	if !strings.Contains(text, "postgresql://db:5432/x") || len(faults) != 1 || strings.Contains(text+faults.Error(), "hunter2") {
		t.Errorf("got:\n%s\n%v", text, faults)
	}
}
