package provider_test

import (
	"os"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/tftest"
)

func libraryFiles() map[string]string {
	const broker = "id: broker\norganization: Acme\ncategories: [IoT]\ningresses: [{id: mqtt, scheme: mqtt}]\n"
	return map[string]string{
		"vendor/broker/1.9.0/manifest.yaml":  broker,
		"vendor/broker/1.10.0/manifest.yaml": broker,
		"own/broker/1.10.0/manifest.yaml":    broker + "description: Our broker\n",
		"own/broker/1.10.0/container/schemas/ui.schema.json": `{"type": "object", "properties": {
			"port": {"type": "integer", "default": 1883}, "topics": {"type": "array", "default": ["a", 1]},
			"password": {"type": "string", "format": "password", "default": "hunter2"}}}`,
		"own/bridge/manifest.yaml":  "id: bridge\nconnections: [{id: out, featureReference: broker}]\n",
		"own/old/manifest.yaml":     "id: old\n",
		"own/smoke/manifest.yaml":   "id: smoke-test\n",
		"own/broken/manifest.yaml":  "id: broken\ningresses: 3\n",
		"own/objects/manifest.yaml": "apiVersion: v1\nkind: Namespace\n",
	}
}

func expectOutputs(t *testing.T, w *tftest.Workspace, want map[string]string) {
	t.Helper()
	for name, value := range want {
		if got := document.EncodeJSON(w.Value("output." + name)); got != value {
			t.Errorf("%s:\n got %s\nwant %s", name, got, value)
		}
	}
}

func TestLibraryListsFeatures(t *testing.T) {
	t.Parallel()
	w := tftest.New(t, `
data "patchbay_library" "all" {
  paths     = ["vendor", "own"]
  exclude   = ["*-test"]
  overrides = [{ regex = "^bri", owner = "edge", info = { tier = 1 } }, { id = "old", disabled = true }]
}
locals {
  features = data.patchbay_library.all.features
  broker   = local.features["broker"]
}
output "ids"      { value = keys(local.features) }
output "broker"   { value = [for key in ["source", "version", "format", "description", "owner", "categories"] : local.broker[key]] }
output "versions" { value = [local.broker.replaced, local.broker.other_versions[*].source] }
output "inputs"   { value = { for name, input in local.broker.inputs : name => [input.type, input.default] } }
output "bridge"   { value = [local.features.bridge.owner, local.features.bridge.info, local.features.bridge.egresses.out.fits] }
`)
	w.WriteFiles(libraryFiles())
	warnings := w.Apply()
	warnings.Expect(t, "warning", "Cannot read own/broken", "own/broken/manifest.yaml:2", "paths")
	if len(warnings) != 1 {
		t.Errorf("want one warning, got %v", warnings)
	}
	expectOutputs(t, w, map[string]string{
		"ids":      `["bridge","broker"]`,
		"broker":   `["own/broker/1.10.0","1.10.0","pratexo","Our broker","Acme",["IoT"]]`,
		"versions": `[["vendor/broker/1.10.0"],["vendor/broker/1.9.0"]]`,
		"inputs":   `{"password":["string",null],"port":["integer",1883],"topics":["array",["a",1]]}`,
		"bridge":   `["edge",{"tier":1},[{"feature":"broker","ingress":"mqtt"}]]`,
	})
	w.ExpectEmptyPlan()
}

func TestLibraryWaitsForUnknownPathsAndMayBeEmpty(t *testing.T) {
	t.Parallel()
	w := tftest.New(t, `
resource "terraform_data" "folder" { input = "empty" }
data "patchbay_library" "all" { paths = [terraform_data.folder.output] }
output "features" { value = data.patchbay_library.all.features }
`)
	w.Write("empty/README.md", "")
	w.Apply()
	expectOutputs(t, w, map[string]string{"features": `{}`})

	if err := os.RemoveAll(w.Path("empty")); err != nil {
		t.Fatal(err)
	}
	w.Destroy("-refresh=false")
}

func TestLibraryErrorsNameTheirArgument(t *testing.T) {
	t.Parallel()
	refused := tftest.New(t, `
data "patchbay_library" "query" {
  paths   = ["missing"]
  include = ["a["]
}
data "patchbay_library" "overrides" {
  paths     = ["."]
  exclude   = [null]
  overrides = [{ regex = "(" }]
}
`).PlanFails()
	refused.Expect(t, `paths   = ["missing"]`, "Cannot read source")
	refused.Expect(t, `include = ["a["]`, "Invalid glob")
	refused.Expect(t, `exclude   = [null]`, "takes strings")
	refused.Expect(t, `overrides = [`, "overrides[0] needs a regex")
}
