package provider_test

import (
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/judge"
	"github.com/patchbay/terraform-provider-patchbay/internal/tftest"
)

func catalogWorkspace(t *testing.T, config string) *tftest.Workspace {
	t.Helper()
	w := tftest.New(t, config)
	w.WriteFiles(map[string]string{
		"app/manifest.yaml":                    "id: app\ningresses: [{id: http}]\nconnections: [{id: out}]\n",
		"app/container/routing/http.json":      `{"files": {}}`,
		"app/container/routing/out.json":       `{"files": {}}`,
		"app/container/docker/settings.yaml":   "a: 1\n",
		"app/container/schemas/ui.schema.json": `{"properties": {"token": {"type": "string"}}}`,
	})
	return w
}

func TestCatalogPublishesFeaturesAndRoutes(t *testing.T) {
	t.Parallel()
	w := catalogWorkspace(t, `
resource "patchbay_feature" "web" {
  name             = "web"
  source           = "app"
  owner            = "group:frontend"
  info             = { tags = ["Go"], links = ["no link"], "$text" = "./notes.md" }
  sensitive_inputs = { token = "hunter2" }
}
resource "patchbay_feature" "payments" {
  name   = "payments"
  source = "builtin:external-endpoint"
}
resource "patchbay_route" "pay" {
  from = patchbay_feature.web
  to   = patchbay_feature.payments
}
resource "terraform_data" "live" { input = { domain = "shop.example.com" } }
data "patchbay_catalog" "shop" {
  name            = "shop"
  features        = [patchbay_feature.web, patchbay_feature.payments]
  routes          = [patchbay_route.pay]
  owner           = "retail"
  lifecycle_stage = "experimental"
  namespace       = "eu"
  statuses        = { web = terraform_data.live.output }
}
output "catalog" { value = data.patchbay_catalog.shop.yaml }
`)
	w.Apply().Expect(t, "warning", "Link is left out", `the feature "web"`, "features ")
	text := w.String("output.catalog")
	for _, want := range []string{
		"owner: group:default/frontend\n", "owner: default/retail\n", "lifecycle: experimental\n", "namespace: eu\n",
		"dependsOn:\n    - resource:payments\n", "providesApis:\n    - web.http\n", "tags:\n    - go\n",
		"url: https://shop.example.com\n",
	} {
		if !strings.Contains(text, want) {
			t.Errorf("the catalog lacks %q:\n%s", want, text)
		}
	}
	if strings.Contains(text, "hunter2") || strings.Contains(text, "$text") {
		t.Errorf("the catalog holds a secret or a substitution:\n%s", text)
	}
	w.ExpectEmptyPlan()

	w.Replace("main.tf", "{ web =", "{ wbe =")
	w.PlanFails().Expect(t, "statuses ", `"wbe", but the features are: "payments", "web"`)

	w.Replace("main.tf", "{ wbe =", "{ web =")
	if err := os.RemoveAll(w.Path("app")); err != nil {
		t.Fatal(err)
	}
	w.Destroy()
}

func TestHardNamesPassThroughTerraformToBothConsumers(t *testing.T) {
	t.Parallel()
	judge.Require(t)
	w := catalogWorkspace(t, `
locals { names = jsondecode(file("names.json")) }
resource "patchbay_feature" "all" {
  count  = length(local.names)
  name   = local.names[count.index]
  source = "app"
  owner  = local.names[count.index]
  info   = { (local.names[count.index]) = { "$text" = local.names[count.index] } }
}
resource "patchbay_route" "all" {
  count = length(local.names) - 1
  from  = patchbay_feature.all[count.index]
  to    = patchbay_feature.all[count.index + 1]
}
resource "patchbay_architecture" "all" {
  name     = "Café \"[all]\""
  features = patchbay_feature.all
  routes   = patchbay_route.all
}
data "patchbay_catalog" "all" {
  name     = patchbay_architecture.all.name
  features = patchbay_architecture.all.features
  routes   = patchbay_architecture.all.routes
}
`)
	names := []string{`say "hi"`, "a[0]", "a(1)", "{x}", "café", "cafe", "日本語", "end", "<b>", "$text", "a --> b", "#35;"}
	encoded, _ := json.Marshal(names)
	w.Write("names.json", string(encoded))
	w.Apply()
	judge.Backstage.Accepts(t, map[string]string{"catalog": w.String("data.patchbay_catalog.all", "yaml")})
	drawn := judge.Mermaid.Accepts(t, map[string]string{"diagram": w.String("patchbay_architecture.all", "diagram")})
	for _, name := range names {
		if !slices.Contains(drawn["diagram"].Nodes, name+"\napp") {
			t.Errorf("%q is not among the nodes %q", name, drawn["diagram"].Nodes)
		}
	}
}
