package provider_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"github.com/patchbay/terraform-provider-patchbay/internal/provider"
	"github.com/patchbay/terraform-provider-patchbay/internal/tftest"
)

// BenchmarkLibrary times one read in a new provider, from the request to the encoded answer, and then a whole plan.
func BenchmarkLibrary(b *testing.B) {
	for _, size := range []int{200, 2000} {
		w := tftest.New(b, fmt.Sprintf(`
data "patchbay_library" "all" {
  paths = ["features"]
  lifecycle {
    postcondition {
      condition     = length(self.features) == %d
      error_message = "Features are missing."
    }
  }
}`, size))
		for i := range size {
			w.WriteFiles(libraryBenchFeature(i))
		}
		b.Run(fmt.Sprintf("read/features=%d", size), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				readLibrary(b, w.Path("features"))
			}
		})
		b.Run(fmt.Sprintf("plan/features=%d", size), func(b *testing.B) {
			for b.Loop() {
				w.Run("plan")
			}
		})
	}
}

// libraryBenchFeature takes the three formats in turn. The Components share a folder, as they do in a project.
func libraryBenchFeature(i int) map[string]string {
	name := fmt.Sprint("f", i)
	dir := "features/" + name + "/1.0.0/"
	switch i % 3 {
	case 1:
		// An egress that fit every Component would make the small library dear, and so flatter the large one.
		return map[string]string{dir + "manifest.yaml": strings.Replace(libraryMicroservice(name), "scheme: http", "scheme: rtsp", 1)}
	case 2:
		return map[string]string{"features/shop/" + name + ".yaml": libraryComponent(name), "features/shop/type.yaml": libraryComponentType}
	}
	return map[string]string{
		dir + "manifest.yaml": fmt.Sprintf("id: f%d\ndescription: A feature\ncategories: [IoT]\n"+
			"ingresses: [{id: in, scheme: mqtt}]\nconnections: [{id: out, featureReference: f%d}]\n", i, max(0, i-3)),
		dir + "container/schemas/ui.schema.json": `{"properties": {"port": {"type": "integer", "default": 1883},
			"host": {"type": "string", "default": "localhost"}}}`,
		dir + "container/docker/docker-compose.yaml": "services: {}\n",
	}
}

func readLibrary(b *testing.B, path string) {
	server := provider.Server(b.Context(), "test")
	schemas, err := server.GetProviderSchema(b.Context(), &tfprotov6.GetProviderSchemaRequest{})
	if err != nil {
		b.Fatal(err)
	}
	config := func(schema *tfprotov6.Schema, given map[string]tftypes.Value) *tfprotov6.DynamicValue {
		for _, attribute := range schema.Block.Attributes {
			if _, set := given[attribute.Name]; !set {
				given[attribute.Name] = tftypes.NewValue(attribute.ValueType(), nil)
			}
		}
		encoded, err := tfprotov6.NewDynamicValue(schema.ValueType(), tftypes.NewValue(schema.ValueType(), given))
		if err != nil {
			b.Fatal(err)
		}
		return &encoded
	}
	if _, err := server.ConfigureProvider(b.Context(), &tfprotov6.ConfigureProviderRequest{
		Config: config(schemas.Provider, map[string]tftypes.Value{}),
	}); err != nil {
		b.Fatal(err)
	}
	paths := tftypes.NewValue(tftypes.List{ElementType: tftypes.String}, []tftypes.Value{tftypes.NewValue(tftypes.String, path)})
	answer, err := server.ReadDataSource(b.Context(), &tfprotov6.ReadDataSourceRequest{
		TypeName: "patchbay_library",
		Config:   config(schemas.DataSourceSchemas["patchbay_library"], map[string]tftypes.Value{"paths": paths}),
	})
	if err != nil {
		b.Fatal(err)
	}
	for _, diagnostic := range answer.Diagnostics {
		b.Fatalf("%s: %s", diagnostic.Summary, diagnostic.Detail)
	}
}
