package provider_test

import (
	"strings"
	"testing"

	. "github.com/patchbay/terraform-provider-patchbay/internal/format/pratexo/pratexotest"
	"github.com/patchbay/terraform-provider-patchbay/internal/tftest"
)

const laterConfig = `
resource "terraform_data" "later" {
  input = { port = 1884, password = "hunter2", name = "db", json = "{\"port\": 1884}", list = "[]" }
}
locals {
  later = terraform_data.later.output
}
`

// Terraform itself fails the apply if anything that the plan knew comes out differently.
func TestUnknownValuesLeaveTheRestKnown(t *testing.T) {
	t.Parallel()
	const notes, server, client = "files db/notes.txt", "files db/compose.yaml", "files app/compose.yaml"
	for name, c := range map[string]struct {
		arguments      string
		known, unknown []string
	}{
		"input":           {"inputs = { port = local.later.port }", []string{notes, "returns address", "diagram"}, []string{server, client, "returns port"}},
		"untyped input":   {"inputs = { port = jsondecode(local.later.json).port }", []string{notes, "returns address"}, []string{server, client}},
		"all inputs":      {"inputs = jsondecode(local.later.json)", []string{notes, "returns address"}, []string{server, "returns port"}},
		"owner":           {"owner = local.later.name", []string{server, client}, nil},
		"secret":          {"sensitive_inputs = { password = local.later.password }", []string{notes, "returns port", "redacted_files app/compose.yaml"}, []string{"sensitive_files app/compose.yaml"}},
		"all secrets":     {"sensitive_inputs = jsondecode(local.later.json)", []string{"diagram"}, []string{"files", "returns"}},
		"patched value":   {`patches = { "compose.yaml" = [{ op = "add", path = "/name", value = local.later.name }] }`, []string{notes, client}, []string{server}},
		"list of patches": {`patches = { "notes.txt" = jsondecode(local.later.list) }`, []string{"binary_files"}, []string{notes}},
		"namespace":       {"namespace = local.later.name", nil, []string{"files", "returns"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := pairWorkspace(t, pairConfig(c.arguments)+laterConfig)
			plan := w.Plan()
			value := func(place string) string {
				keys := strings.Fields(place)
				if keys[0] == "returns" {
					return plan.String(dial, keys...)
				}
				return plan.String(plant, keys...)
			}
			for _, place := range c.known {
				if strings.Contains(value(place), tftest.Unknown) {
					t.Errorf("%s is unknown", place)
				}
			}
			for _, place := range c.unknown {
				if value(place) != tftest.Unknown {
					t.Errorf("%s is %s", place, value(place))
				}
			}
			w.Apply(tftest.PlanFile)
			w.ExpectEmptyPlan()
		})
	}
}

func TestUnknownRouteAndArchitectureArguments(t *testing.T) {
	t.Parallel()
	config := strings.NewReplacer(
		"  to ", "variables = { port = local.later.port }\nsensitive_variables = { url = local.later.password }\n  to ",
		`"${path.module}/out"`, "local.later.name").Replace(pairConfig(""))
	w := pairWorkspace(t, config+laterConfig)
	plan := w.Plan()
	expectText(t, plan.String(plant, "files", "db/compose.yaml"), "PORT: 80")
	expectText(t, plan.String(plant, "sensitive_files"), "app/compose.yaml:"+tftest.Unknown)
	w.Apply(tftest.PlanFile)
	expectText(t, w.Read("db/app/compose.yaml"), "PORT: 1884", "URL: hunter2")
}

func TestUnknownValuesThatDecideKeysOrTwins(t *testing.T) {
	t.Parallel()
	w := pairWorkspace(t, pairConfig(`
  inputs           = { port = local.later.port }
  sensitive_inputs = { password = "hunter2" }`)+laterConfig+`
resource "patchbay_feature" "cloud" {
  name             = "cloud"
  source           = "builtin:external-endpoint"
  inputs           = { db = local.later }
  sensitive_inputs = { db = { key = "hunter2" } }
}
resource "patchbay_route" "cloud" {
  to = patchbay_feature.cloud
}`)
	w.Replace("main.tf", `/client"`, `/client"`+"\n"+
		`patches = { "compose.yaml" = [{ op = "add", path = "/name", value = "KEY-${local.later.name}-PORT" }] }`)
	Feature{
		"server/" + Midlayer: `{"password": ` + Rule("compose.yaml", Copy("userInput", "/x-key")) + `, "port": ` +
			RuleIf(`{"type": "equals", "path": "/externalVariables/userInput", "value": 5}`, "compose.yaml", Copy("userInput", Env("FIVE"))) + "}",
		"server/" + Ingress: `{"returns": {"all": ` + Return("/services/app/environment") + `, "port": ` + Return(Env("PORT")) +
			`, "key": ` + Return("/x-key") + "}}",
		"client/" + Egress: `{"files": ` + Rule("compose.yaml", Splice("key", "KEY", "/name"), Splice("port", "PORT", "/name")) + "}",
	}.Write(t, w.Dir)
	expectText(t, w.Plan().String(dial, "returns"), "all:"+tftest.Unknown, "port:80")
	w.Apply(tftest.PlanFile)
	expectText(t, w.String(plant, "redacted_files", "app/compose.yaml"), "name: (sensitive)-db-80")
}
