package library_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/library"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

func expectJSON(t *testing.T, listing object, path, want string) {
	t.Helper()
	value, found := mark.Get(listing, strings.Split(path, ".")...)
	if got := document.EncodeJSON(value); !found || got != want {
		t.Errorf("%s:\n got %s\nwant %s", path, got, want)
	}
}

func TestAnEntryDescribesTheNewestVersion(t *testing.T) {
	lay(t, map[string]string{
		"old/": `{"ID": "a", "Version": "1.0.0", "Description": "Old"}`,
		"new/": `{"ID": "a", "Version": "2.0.0", "Select": "container", "Description": "New", "Categories": ["IoT"],
			"Inputs": [{"Name": "tls", "Type": "boolean", "Default": false}], "Dependencies": [{"ID": "b"}]},
			{"ID": "a", "Version": "2.0.0", "Select": "native"}`,
	})
	listing, _ := search(t, library.Query{}).Listing()
	for path, want := range map[string]string{
		"a.description": `"New"`, "a.owner": `null`, "a.format": `"outline"`, "a.categories": `["IoT"]`, "a.tags": `[]`,
		"a.select": `"container"`, "a.other_selects": `["native"]`, "a.dependencies": `[{"id":"b","version":null}]`,
		"a.inputs.tls":     `{"default":false,"description":null,"required":false,"sensitive":false,"title":null,"type":"boolean"}`,
		"a.other_versions": `[{"format":"outline","other_selects":[],"replaced":[],"select":null,"source":"old","version":"1.0.0"}]`,
	} {
		expectJSON(t, listing, path, want)
	}
}

func TestEachEgressListsWhatFitsIt(t *testing.T) {
	lay(t, map[string]string{"a/": `
		{"ID": "broker", "Version": "1.0.0", "Ingresses": [{"ID": "dropped", "Internal": true}]},
		{"ID": "broker", "Version": "2.0.0", "Aliases": ["mqtt", "broker"], "Ingresses": [
			{"ID": "tcp", "Internal": true, "Scheme": "mqtt"}, {"ID": "public", "External": true}]},
		{"ID": "api", "Ingresses": [{"ID": "rest", "Internal": true, "Scheme": "HTTP", "Protocol": "TCP"}]},
		{"ID": "excluded", "Ingresses": [{"ID": "any", "Internal": true}]},
		{"ID": "client", "Egresses": [{"ID": "id", "Wants": "broker"}, {"ID": "alias", "Wants": "mqtt"},
			{"ID": "scheme", "Scheme": "http"}, {"ID": "udp", "Scheme": "http", "Protocol": "UDP"}, {"ID": "lost", "Wants": "db"}]}`})
	listing, warnings := search(t, library.Query{Exclude: []string{"excluded"}}).Listing()
	const broker = `[{"feature":"broker","ingress":"tcp"}]`
	for egress, want := range map[string]string{
		"id": broker, "alias": broker, "scheme": `[{"feature":"api","ingress":"rest"}]`, "udp": `[]`, "lost": `[]`,
	} {
		expectJSON(t, listing, "client.egresses."+egress+".fits", want)
	}
	expectFaults(t, warnings)
}

func TestAListingDoesNotGrowWithTheSquareOfTheLibrary(t *testing.T) {
	for size, shown := range map[int]int{141: 141, 142: 10} {
		outlines := make([]string, size)
		for i := range outlines {
			outlines[i] = fmt.Sprintf(`{"ID": "f%d", "Ingresses": [{"ID": "in", "Internal": true}], "Egresses": [{"ID": "out"}]}`, i)
		}
		lay(t, map[string]string{"a/": strings.Join(outlines, ",")})
		listing, warnings := search(t, library.Query{}).Listing()
		expectJSON(t, listing, "f0.egresses.out.fit_count", fmt.Sprint(size))
		fits, _ := mark.Get(listing, "f0", "egresses", "out", "fits")
		if got := len(fits.([]any)); got != shown || (len(warnings) > 0) != (shown < size) {
			t.Errorf("%d features: got %d fits and %v", size, got, warnings)
		}
	}
}
