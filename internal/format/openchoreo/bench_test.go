package openchoreo_test

import (
	"path/filepath"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/corpus"
	"github.com/patchbay/terraform-provider-patchbay/internal/expr"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo"
)

func BenchmarkService(b *testing.B) { benchmarkComponent(b, "testdata/service.yaml", "quotes") }

func BenchmarkGreeter(b *testing.B) {
	benchmarkComponent(b, filepath.Join(corpus.Dir(b, "openchoreo"), "sample-greeter", "input.yaml"), "greeter-service")
}

func benchmarkComponent(b *testing.B, source, name string) {
	run := func(b *testing.B, next func() (*openchoreo.Format, *expr.Cache)) {
		b.ReportAllocs()
		for b.Loop() {
			format, programs := next()
			component, faults := format.RenderComponent(b.Context(), openchoreo.ComponentRequest{
				Files: openchoreo.Files{Source: source}, Name: name, Environment: "development", Strict: true, Programs: programs,
			})
			if len(faults) > 0 || len(component.Objects) != 6 {
				b.Fatalf("%d objects, %v", len(component.Objects), faults)
			}
		}
	}
	var parsed openchoreo.Format
	b.Run("warm", func(b *testing.B) {
		run(b, func() (*openchoreo.Format, *expr.Cache) { return &parsed, nil })
	})
	// Every expression is compiled anew.
	b.Run("cold", func(b *testing.B) {
		run(b, func() (*openchoreo.Format, *expr.Cache) { return &parsed, &expr.Cache{} })
	})
	// The file is read and parsed anew as well.
	b.Run("cold from disk", func(b *testing.B) {
		run(b, func() (*openchoreo.Format, *expr.Cache) { return &openchoreo.Format{}, &expr.Cache{} })
	})
}
