package provider_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/compose-spec/compose-go/v2/loader"
	composetypes "github.com/compose-spec/compose-go/v2/types"

	"github.com/patchbay/terraform-provider-patchbay/internal/corpus"
	. "github.com/patchbay/terraform-provider-patchbay/internal/format/pratexo/pratexotest"
	"github.com/patchbay/terraform-provider-patchbay/internal/tftest"
)

const (
	plant = "patchbay_architecture.plant"
	dial  = "patchbay_route.dial"
)

// pairConfig wires a client to a server, which gets further arguments.
func pairConfig(serverArguments string) string {
	return `
resource "patchbay_feature" "db" {
  name   = "db"
  source = "${path.module}/server"
  ` + serverArguments + `
}
resource "patchbay_feature" "app" {
  name   = "app"
  source = "${path.module}/client"
}
resource "patchbay_route" "dial" {
  from = patchbay_feature.app
  to   = patchbay_feature.db
}
resource "patchbay_architecture" "plant" {
  name       = "plant"
  features   = [patchbay_feature.db, patchbay_feature.app]
  routes     = [patchbay_route.dial]
  output_dir = "${path.module}/out"
}
`
}

func pairWorkspace(t *testing.T, config string) *tftest.Workspace {
	t.Helper()
	w := tftest.New(t, config)
	Server().Write(t, w.Path("server"))
	Client().Write(t, w.Path("client"))
	return w
}

func expectText(t *testing.T, got string, fragments ...string) {
	t.Helper()
	for _, fragment := range fragments {
		if !strings.Contains(got, fragment) {
			t.Errorf("want %q in:\n%s", fragment, got)
		}
	}
}

// loadCompose lets Compose's own loader judge a file, with interpolation and validation.
func loadCompose(t *testing.T, w *tftest.Workspace, name string) *composetypes.Project {
	t.Helper()
	project, err := loader.LoadWithContext(t.Context(), composetypes.ConfigDetails{
		WorkingDir: w.Dir, ConfigFiles: []composetypes.ConfigFile{{Filename: w.Path(name)}}, Environment: composetypes.Mapping{},
	}, func(options *loader.Options) { options.SetProjectName("test", true) })
	if err != nil {
		t.Fatal(err)
	}
	return project
}

func TestDemoIsKnownAtPlanAndLoadsInCompose(t *testing.T) {
	t.Parallel()
	w := tftest.Copy(t, corpus.Repository(t)+"/examples/01-iot-plant")
	if text := w.Plan().Text(); strings.Contains(text, tftest.Unknown) {
		t.Errorf("the first plan has unknowns:\n%s", text)
	}
	w.Apply("-var", "broker_port=1884", "-var", "admin_password=pa$Bword${x}")
	services := loadCompose(t, w, "compose.yaml").Services
	got := fmt.Sprintln(services["mosquitto"].Expose, *services["bridge"].Environment["MQTT_PORT"],
		services["grafana"].Ports[0].Published, *services["grafana"].Environment["GF_SECURITY_ADMIN_PASSWORD"])
	expectText(t, got, "[1884] 1884 3000 pa$Bword${x}\n")
	for _, service := range services {
		for _, volume := range service.Volumes {
			if _, err := os.Stat(volume.Source); err != nil {
				t.Error(err)
			}
		}
	}
}

func TestChangesAndEditsReachTheClient(t *testing.T) {
	t.Parallel()
	w := pairWorkspace(t, pairConfig(`inputs = { "Service Port" = var.port }`)+`variable "port" { default = "1884" }`)
	w.Write("server/container/logo.png", "\x89PNG\x00\xff")
	plan := w.Plan()
	expectText(t, plan.String(plant, "files", "app/compose.yaml"), "PORT: 1884 # dials\n")
	expectText(t, plan.String(plant, "binary_files", "db/logo.png"), "iVBORwD/")
	expectText(t, plan.String(dial), "egress:out", "ingress:in", "port:1884")
	w.Apply(tftest.PlanFile)
	w.ExpectEmptyPlan()
	expectText(t, w.Read("out/db/logo.png"), "\x89PNG\x00\xff")
	expectText(t, w.Plan("-var", "port=356").Text(), "-       PORT: 1884 # dials", "+       PORT: 356 # dials")

	w.Replace("server/"+Compose, "db://", "dbs://")
	expectText(t, w.Plan().String(plant, "files", "app/compose.yaml"), "URL: dbs://")
}

func TestSavedPlanAppliesElsewhereUnlessTheSourceChanged(t *testing.T) {
	t.Parallel()
	w := pairWorkspace(t, pairConfig(""))
	w.Plan()
	edited := tftest.Copy(t, w.Dir)
	edited.Replace("server/container/notes.txt", "Nothing", "Still nothing")
	expectText(t, fmt.Sprint(edited.ApplyFails(tftest.PlanFile)), "digest")

	moved := tftest.Copy(t, w.Dir)
	moved.Apply(tftest.PlanFile)
	moved.ExpectEmptyPlan()
	moved.Replace("main.tf", `"${path.module}/out"`, `"elsewhere"`)
	moved.Plan()
	moved.Replace("client/"+Compose, "# dials", "# calls")
	moved.ApplyFails(tftest.PlanFile).Expect(t, "Source changed since the plan", `"app"`)
	expectText(t, moved.Read("out/app/compose.yaml"), "# dials")
}

func TestFeaturesThatDialEachOtherWithCountForEachAndModules(t *testing.T) {
	t.Parallel()
	w := tftest.New(t, `
module "peer" {
  source   = "./peer"
  for_each = { a = 1001, b = 1002 }
  name     = each.key
  port     = each.value
}
resource "patchbay_route" "both" {
  count = 2
  from  = values(module.peer)[count.index].feature
  to    = values(module.peer)[1 - count.index].feature
}
resource "patchbay_architecture" "plant" {
  name     = "plant"
  features = [for peer in module.peer : peer.feature]
  routes   = patchbay_route.both
}
resource "terraform_data" "file" {
  for_each = patchbay_architecture.plant.files
  input    = each.value
}`)
	w.Write("peer/main.tf", tftest.Requirements+`
variable "name" {}
variable "port" {}
resource "patchbay_feature" "this" {
  name   = var.name
  source = "${path.module}/feature"
  inputs = { port = var.port }
}
output "feature" {
  value = { name = patchbay_feature.this.name, ref = patchbay_feature.this.ref }
}`)
	Server().With(Manifest, "id: peer\ningresses: [{id: in}]\nconnections: [{id: out}]",
		Egress, `{"files": `+Rule("compose.yaml", Copy("port", Env("PEER")))+"}").Write(t, w.Path("peer/feature"))
	w.Run("get")
	if warnings := w.Apply(); len(warnings) > 0 {
		t.Error(warnings)
	}
	expectText(t, w.String(`terraform_data.file["a/compose.yaml"]`, "output", "value"), "PORT: 1001", "PEER: 1002")
	expectText(t, w.String(`terraform_data.file["b/compose.yaml"]`, "output", "value"), "PORT: 1002", "PEER: 1001")
	w.ExpectEmptyPlan()
}

func TestIngressDataSource(t *testing.T) {
	t.Parallel()
	w := pairWorkspace(t, `
data "patchbay_ingress" "theirs" {
  name             = "db"
  source           = "server"
  ingress          = "other"
  inputs           = { port = 5432 }
  sensitive_inputs = { password = "hunter2" }
}
resource "patchbay_feature" "cloud" {
  name   = "cloud"
  source = "builtin:external-endpoint"
  inputs = { address = "db.example.com", port = 1 }
}
data "patchbay_ingress" "cloud" {
  feature = patchbay_feature.cloud
}
resource "patchbay_feature" "app" {
  name   = "app"
  source = "client"
}
resource "patchbay_route" "dial" {
  from = patchbay_feature.app
  to   = data.patchbay_ingress.theirs
}
resource "patchbay_architecture" "plant" {
  name     = "plant"
  features = [patchbay_feature.app]
  routes   = [patchbay_route.dial]
}`)
	w.WriteFiles(map[string]string{
		"server/" + Manifest: "id: server\ningresses: [{id: in}, {id: other}]", "server/container/routing/other.json": Server()[Ingress],
	})
	plan := w.Plan()
	expectText(t, plan.String(plant, "redacted_files"), "map[app/compose.yaml:", "PORT: 5432", "URL: (sensitive)")
	expectText(t, plan.String(dial, "ingress"), "other")
	w.Apply()
	w.ExpectEmptyPlan()
	expectText(t, w.String("data.patchbay_ingress.theirs", "sensitive_returns", "value", "url"), "db://admin:hunter2@server:5432")
	expectText(t, w.String("data.patchbay_ingress.cloud", "returns", "value"), "map[address:db.example.com port:1]")
	w.Replace("main.tf", "feature = patchbay_feature.cloud", "feature = patchbay_feature.cloud\ninputs = {}")
	w.PlanFails().Expect(t, "would be ignored", "inputs = {}")
}

func TestNamingAnEndpointAndLeavingItOutAgain(t *testing.T) {
	t.Parallel()
	w := pairWorkspace(t, strings.Replace(pairConfig(""), "  to ", "ingress = \"other\"\n  to ", 1))
	w.WriteFiles(map[string]string{
		"server/" + Manifest: "id: server\ningresses: [{id: in, default: True}, {id: other}]\nextra: 1", "server/container/routing/other.json": Server()[Ingress],
	})
	w.Apply()
	w.ExpectEmptyPlan().Expect(t, "warning", `"extra" means nothing here`)
	w.Replace("main.tf", `ingress = "other"`, "")
	expectText(t, w.Plan().String(dial, "name"), "app/out -> db/in")
}

func TestErrorsAreAttachedToTheirArguments(t *testing.T) {
	t.Parallel()
	w := pairWorkspace(t, `
resource "patchbay_feature" "a" {
  name   = "a"
  source = "server"
  inputs = {
    password       = "long enough"
    "Service Port" = 70000
    prot           = 1
  }
  patches = { "compose.yaml" = [{ op = "set", path = "/a" }] }
}
resource "patchbay_feature" "b" {
  name   = "../b"
  source = "server"
  inputs = [1]
}
resource "patchbay_feature" "c" {
  name   = "c"
  source = "nowhere"
}
resource "patchbay_feature" "app" {
  name   = "app"
  source = "client"
}
resource "patchbay_feature" "db" {
  name   = "db"
  source = "server"
}
resource "patchbay_route" "mapped" {
  from    = patchbay_feature.app
  to      = patchbay_feature.db
  mapping = { port = "returns.prot" }
}
resource "patchbay_route" "named" {
  to = { name = "db" }
}
resource "patchbay_architecture" "twice" {
  name     = "twice"
  features = [patchbay_feature.db, patchbay_feature.db]
}
resource "patchbay_architecture" "inside" {
  name       = "inside"
  features   = [patchbay_feature.db]
  output_dir = "server/out"
}`)
	errors := w.PlanFails()
	errors.Expect(t, `"Service Port" = 70000`, "server/container/schemas/ui.schema.json:2", "maximum: 65535", `feature "a"`)
	errors.Expect(t, "prot           = 1", `"Service Port", "password", "port"`)
	errors.Expect(t, "patches = {", `no op "set"`)
	errors.Expect(t, `name   = "../b"`, "becomes a folder")
	errors.Expect(t, "inputs = [1]", "takes an object")
	errors.Expect(t, `source = "nowhere"`, "no such file")
	errors.Expect(t, "mapping = {", "prot", `"address"`)
	errors.Expect(t, "to = {", "whole resource")
	errors.Expect(t, "features = [", "Duplicate feature name")
	errors.Expect(t, "output_dir = ", "inside a source")
}
