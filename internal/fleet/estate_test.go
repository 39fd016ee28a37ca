package fleet_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/tftest"
)

// Each feature dials the next and the seventh after it, so the whole fleet is one loop: the hardest case to order.
const routesConfig = `
locals {
  names = [for i in range(%d) : [for j in range(100) : format("f%%04d", i * 100 + j)]]
  all   = flatten(local.names)
  ports = { for i, name in local.all : name => 10000 + i }
  routes = merge([for egress, step in { first = 1, second = 7 } : {
    for i, name in local.all : "${name}-${egress}" => { from = name, egress = egress, to = element(local.all, i + step) }
  }]...)
}
`

const patchbayConfig = `
resource "patchbay_feature" "all" {
  for_each = local.ports
  name     = each.key
  source   = "features/${each.key}"
  inputs   = { port = each.value }
}
resource "patchbay_route" "all" {
  for_each = local.routes
  from     = patchbay_feature.all[each.value.from]
  egress   = each.value.egress
  to       = patchbay_feature.all[each.value.to]
}
resource "patchbay_architecture" "fleet" {
  name     = "fleet"
  features = values(patchbay_feature.all)
  routes   = values(patchbay_route.all)
}
`

// baselineConfig is the same graph in Terraform's built-in resource, which starts no provider and renders nothing.
const baselineConfig = `
resource "terraform_data" "feature" {
  for_each = local.ports
  input    = { name = each.key, source = "features/${each.key}", inputs = { port = each.value } }
}
resource "terraform_data" "route" {
  for_each = local.routes
  input = {
    from   = terraform_data.feature[each.value.from].input
    egress = each.value.egress
    to     = terraform_data.feature[each.value.to].input
  }
}
resource "terraform_data" "fleet" {
  input = { features = values(terraform_data.feature)[*].input, routes = values(terraform_data.route)[*].input }
}
`

// estate returns a workspace with this many features, a multiple of 100, each with a source of its own.
func estate(tb testing.TB, features int) *tftest.Workspace {
	tb.Helper()
	w := tftest.New(tb, fmt.Sprintf(routesConfig, features/100)+patchbayConfig)
	// Users' Terraform speaks TLS to a provider, and that is part of the cost.
	w.Env = []string{"TF_DISABLE_PLUGIN_TLS="}
	for i := range features {
		for path, content := range featureFiles(fmt.Sprintf("f%04d", i)) {
			w.Write(fmt.Sprintf("features/f%04d/%s", i, path), content)
		}
	}
	return w
}

func baseline(tb testing.TB, features int) *tftest.Workspace {
	tb.Helper()
	w := tftest.New(tb, fmt.Sprintf(routesConfig, features/100)+baselineConfig)
	w.Write("versions.tf", "")
	return w
}

func featureFiles(name string) map[string]string {
	var compose strings.Builder
	fmt.Fprintf(&compose, "services:\n  app:\n    image: example/%[1]s:1.0\n    hostname: %[1]s\n    environment:\n      PORT: 80\n", name)
	for i := 0; compose.Len() < 4000; i++ {
		fmt.Fprintf(&compose, "      SETTING_%03d: value-%d-of-%s # Says what the setting is for.\n", i, i, name)
	}
	copyTo := func(key, variable string) string {
		return fmt.Sprintf(`{"op": "copy", "path": "/self/services/app/environment/%s", "from": "/externalVariables/%s"}`, key, variable)
	}
	egress := func(prefix string) string {
		return `{"externalVariables": ["address", "port"], "files": {"compose.yaml": [{"operations": [` +
			copyTo(prefix+"_HOST", "address") + ", " + copyTo(prefix+"_PORT", "port") + "]}]}}"
	}
	return map[string]string{
		"manifest.yaml":                             "id: service\ningresses:\n  - id: api\nconnections:\n  - id: first\n  - id: second\n",
		"container/compose.yaml":                    compose.String(),
		"container/schemas/ui.schema.json":          `{"properties": {"port": {"type": "integer", "default": 80}}}`,
		"container/schemas/ui.schema.midlayer.json": `{"port": {"compose.yaml": [{"operations": [` + copyTo("PORT", "userInput") + "]}]}}",
		"container/routing/first.json":              egress("FIRST"),
		"container/routing/second.json":             egress("SECOND"),
		"container/routing/api.json": `{"returns": {"address": {"file": "compose.yaml", "path": "/self/services/app/hostname"},
			"port": {"file": "compose.yaml", "path": "/self/services/app/environment/PORT"}}}`,
	}
}
