package provider_test

import (
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/tftest"
)

func TestStatusLinksFunction(t *testing.T) {
	t.Parallel()
	w := tftest.New(t, `
resource "terraform_data" "live" { input = "b.test" }
output "mixed" { value = provider::patchbay::status_links({ urls = ["a.test", { href = "tcp://a.test:1", icon = "Api" }], url = 3 }) }
output "map"   { value = provider::patchbay::status_links(tomap({ hostname = "a.test" }))[*].url }
output "late"  { value = provider::patchbay::status_links({ ingress = { host = terraform_data.live.output } })[*].url }
output "none"  { value = [provider::patchbay::status_links(null), provider::patchbay::status_links({})] }
`)
	w.Apply()
	expectOutputs(t, w, map[string]string{
		"mixed": `[{"icon":"WebAsset","title":"URL 1","url":"https://a.test"},{"icon":"Api","title":"URL 2","url":"tcp://a.test:1"}]`,
		"map":   `["https://a.test"]`, "late": `["https://b.test"]`, "none": `[[],[]]`,
	})
	w.Replace("main.tf", "status_links(null)", `status_links("Ready")`)
	w.PlanFails().Expect(t, `"status" parameter`, "A status is an object, but this is a string")
}
