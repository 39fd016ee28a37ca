package ucs_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
)

const (
	readme = "# Shop\n## Description\n## Usage\n## Performance\n### 4. Supported platforms\nDeployment Requirements\n---\n" +
		"## License\n## Known Issues / Limitations\n## References\n"
	openAPI = "openapi: 3.0.0\ninfo: {title: t, version: '1'}\npaths:\n  /a: {get: {responses: {'200': {description: ok}}}}\n"
	api     = "ingress-endpoints: [{name: api, scheme: http, service: s, port: 80}]\negress-endpoints: [{name: api, scheme: http}]\n"
)

func TestCompliance(t *testing.T) {
	f := folder{
		"manifest.yaml": head + api + spec, "README.md": readme, "endpoints/api.yaml": openAPI,
		"manual_compliance_test_results.yaml": "DEV-005: True\n",
	}
	if found := f.load(t, feature.Settings{}).Compliance; len(found) > 0 {
		t.Errorf("a compliant microservice has the findings %v", found)
	}
	delete(f, "endpoints/api.yaml")
	f["README.md"] = strings.Replace(readme, "## Usage\n", "```\n# Usage\n```\n", 1)
	f["manual_compliance_test_results.yaml"] += "DEV-011: false\nDEV-014: maybe\n"
	want := []feature.Finding{
		{Check: "endpoint-definition", Message: `The endpoint "api" has no OpenAPI 3.0 definition in endpoints/api.yaml.`},
		{Check: "readme", Message: `README.md has no section "Usage".`},
		{Check: "manual-test", Message: "manual_compliance_test_results.yaml:2: The manual check DEV-011 has not passed."},
		{Check: "manual-test", Message: `manual_compliance_test_results.yaml:3: The field "DEV-014" must be a boolean, but found a string.`},
	}
	if found := f.load(t, feature.Settings{}).Compliance; !slices.Equal(found, want) {
		t.Errorf("findings = %v", found)
	}
}

func TestRouteWarnsOfWhatTheServerLacks(t *testing.T) {
	server := folder{"manifest.yaml": head + api + spec, "endpoints/api.yaml": openAPI}.load(t, feature.Settings{})
	client := folder{"manifest.yaml": head + api + spec, "endpoints/api.yaml": openAPI + "  /b: {post: {}}\n"}.load(t, feature.Settings{})
	warnings := client.Egresses[0].Check(server, server.Ingresses[0])
	if expectFault(t, warnings, `"POST /b"`, "endpoints/api.yaml"); warnings.Err() != nil {
		t.Errorf("it must be a warning: %v", warnings)
	}
	if warnings := server.Egresses[0].Check(client, client.Ingresses[0]); len(warnings) > 0 {
		t.Errorf("a server may offer more: %v", warnings)
	}
}
