package ucs_test

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/corpus"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

func loadPublished(t testing.TB, dir string) *feature.Feature {
	t.Helper()
	loaded, err := newLoader(t).Load(t.Context(), feature.Settings{Name: filepath.Base(dir), Source: dir})
	if err != nil {
		t.Fatal(err)
	}
	return loaded
}

func TestPublishedMicroservicesRender(t *testing.T) {
	dirs, _ := filepath.Glob(filepath.Join(corpus.Dir(t, "ucs/microservices"), "*"))
	if len(dirs) < 10 {
		t.Fatalf("found only %d microservices", len(dirs))
	}
	for _, dir := range dirs {
		t.Run(filepath.Base(dir), func(t *testing.T) {
			loaded := loadPublished(t, dir)
			for _, warning := range loaded.Warnings {
				t.Log(warning)
			}
			var routes []feature.EgressUse
			for _, egress := range loaded.Egresses {
				routes = append(routes, to(egress.ID, "server", json.Number("80")))
			}
			render(t, loaded)
			for name, file := range render(t, loaded, routes...) {
				for _, left := range []string{"$params.", "$egress.", "{{", "(("} {
					if strings.Contains(file.Content, left) {
						t.Errorf("%s still holds %s", name, left)
					}
				}
			}
		})
	}
}

func TestPublishedAddresses(t *testing.T) {
	dir := corpus.Dir(t, "ucs/microservices")
	for _, known := range []struct{ folder, ingress, address string }{
		{"vms", "vms", "vms-vms-svc:30000"},
		{"vst-postgres", "postgres-api", "vst-postgres-deployment-svc:5432"},
		{"vst-sensor", "http-api", "sensor-sensor-svc:30000"},
		{"vst-rtspserver", "http-api", "rtspserver-deployment-svc:31000"},
		{"vst-streamprocessing", "http-api", "streamprocessing-deployment-svc:30001"},
		{"vst-streamprocessing-sdr", "http-envoy", "sdr-streamprocessing-sdr-streamprocessing-svc:8000"},
	} {
		returned := returns(t, loadPublished(t, filepath.Join(dir, known.folder)), known.ingress)
		address, _ := mark.Get(returned, "address")
		port, _ := mark.Get(returned, "port")
		if got := fmt.Sprintf("%v:%v", address, port); got != known.address {
			t.Errorf("%s is at %s, want %s", known.folder, got, known.address)
		}
	}
	// No ingress of this one names its port, so only the Service tells.
	render(t, loadPublished(t, filepath.Join(dir, "vst-ingress-mgr"))).
		expect(t, "service-vst-ingress-deployment-svc", "spec/ports/0/port", "8000")
}

func BenchmarkPublished(b *testing.B) {
	for _, name := range []string{"vms", "vst-streamprocessing-sdr"} {
		dir := filepath.Join(corpus.Dir(b, "ucs/microservices"), name)
		b.Run(name, func(b *testing.B) {
			loader := newLoader(b)
			for b.Loop() {
				loaded, err := loader.Load(b.Context(), feature.Settings{Name: name, Source: dir})
				if err == nil {
					_, err = tryRender(b, loaded)
				}
				if err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
