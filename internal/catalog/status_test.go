package catalog_test

import (
	"encoding/json"
	"net/url"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/patchbay/terraform-provider-patchbay/internal/catalog"
)

func TestStatusLinks(t *testing.T) {
	const dns = "DNS Query (Google) | https://dns.google/query?name=a.test&type=ALL | DNS"
	for status, want := range map[string][]string{
		`null`: nil,
		`{"phase": "Ready", "url": "", "endpoint": null, "ingress": [], "urls": [null]}`: nil,
		`{"domain": "a.test"}`:                   {"Service Domain | https://a.test | WebAsset"},
		`{"url": "http://a.test/x?y=1#z"}`:       {"Service URL | http://a.test/x?y=1#z | WebAsset"},
		`{"externalURL": "https://a.test/d"}`:    {"External URL | https://a.test/d | WebAsset"},
		`{"hostname": "httpbin"}`:                {"Service Hostname | https://httpbin | WebAsset"},
		`{"fqdn": "a.test"}`:                     {"Service FQDN | https://a.test | WebAsset", dns},
		`{"fqdn": "a.test", "domain": "b.test"}`: {"Service Domain | https://b.test | WebAsset", dns},
		`{"ingress": {"host": "a.test"}}`:        {"Ingress URL | https://a.test | WebAsset"},
		`{"address": "db.a.test"}`:               {"Service Address | https://db.a.test | WebAsset"},
		`{"address": {"url": "http://a.test"}}`:  {"Service Address | http://a.test | WebAsset"},
		`{"address": "10-0-0-1"}`:                nil,
		`{"endpoint": "my_db:8080"}`:             {"Endpoint | https://my_db:8080 | WebAsset"},
		`{"endpoint": "::1"}`:                    {"Endpoint | https://[::1] | WebAsset"},
		`{"url": "a.test/go?to=http://b.test"}`:  {"Service URL | https://a.test/go?to=http://b.test | WebAsset"},
		`{"url": "jdbc:mysql://u:p@db/x"}`:       {"Service URL | jdbc:mysql://db/x | WebAsset"},
		`{"url": "mailto:crew@a.test"}`:          {"Service URL | mailto:crew@a.test | WebAsset"},

		`{"endpoint": {"url": "https://a.test", "title": "Main", "icon": "Cloud"}}`: {"Main | https://a.test | Cloud"},
		`{"endpoints": ["postgresql://db:5432", {"url": "a.test", "name": "N"}, {"url": "a.test", "name": "N", "title": "T"}]}`: {
			"Endpoint 1 | postgresql://db:5432 | WebAsset", "N | https://a.test | WebAsset", "T | https://a.test | WebAsset",
		},
		`{"urls": [{"href": "https://a.test", "title": "Docs"}, "https://b.test"]}`: {
			"Docs | https://a.test | WebAsset", "URL 2 | https://b.test | WebAsset",
		},
	} {
		var value any
		if err := json.Unmarshal([]byte(status), &value); err != nil {
			t.Fatal(err)
		}
		links, faults := catalog.StatusLinks(value)
		var got []string
		for _, link := range links {
			got = append(got, link.Title+" | "+link.URL+" | "+link.Icon)
		}
		if diff := cmp.Diff(want, got); diff != "" || len(faults) > 0 {
			t.Errorf("%s: %v\n%s", status, faults, diff)
		}
	}
}

func TestWhatIsNoLinkGivesAWarning(t *testing.T) {
	for _, value := range []any{
		"not a url", "javascript:void(0)", "JavaScript://a.test/x", "file://a.test/x", "https://", "a.test:70000", "1.2.3.999",
		true, json.Number("80"), []any{"a.test"}, object{"host": "a.test"},
	} {
		links, faults := catalog.StatusLinks(object{"url": value})
		if len(links) > 0 || len(faults) != 1 || !faults[0].Warning {
			t.Errorf("%v: got %v, %v", value, links, faults)
		}
	}
}

func FuzzStatusLinks(f *testing.F) {
	for _, seed := range []string{"a.test", "http://u:p@a.test:80/x?y#z", "jdbc:x://[::1]", "mailto:a@b"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		links, _ := catalog.StatusLinks(object{"fqdn": text})
		for _, link := range links {
			parsed, err := url.Parse(strings.TrimPrefix(link.URL, "jdbc:"))
			if err == nil && (!parsed.IsAbs() || parsed.User != nil) {
				t.Errorf("%q gave %q", text, link.URL)
			}
			again, _ := catalog.StatusLinks(object{"url": link.URL})
			if len(again) != 1 || again[0].URL != link.URL {
				t.Errorf("%q gave %q, which gives %v", text, link.URL, again)
			}
		}
	})
}
