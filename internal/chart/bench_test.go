package chart

import (
	"fmt"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/chart/charttest"
)

// BenchmarkRelease times one release of a chart that is already loaded. Package bench times whole plans.
func BenchmarkRelease(b *testing.B) {
	files := charttest.Search(b)
	if charttest.HasPublic() {
		files = charttest.Public(b, "elasticsearch").With(charttest.Files{"templates/routing.yaml": charttest.ElasticsearchRouting})
	}
	resolved, count := resolve(b, files), 0
	for name, render := range map[string]func(Release) error{
		"routing": func(release Release) error { _, err := resolved.Routing(b.Context(), release); return err },
		"check":   func(release Release) error { _, err := resolved.Check(b.Context(), release, nil); return err },
	} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if count++; render(Release{Name: fmt.Sprint("db", count)}) != nil {
					b.Fatal(render(Release{Name: "db"}))
				}
			}
		})
	}
}
