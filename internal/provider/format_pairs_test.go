package provider_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/corpus"
	"github.com/patchbay/terraform-provider-patchbay/internal/tftest"
)

// pairSide is a feature of one format that both serves and dials, and writes what it dials as HOST=… and PORT=….
type pairSide struct {
	format, source string
	// wants is the id that it dials, and output the file where the address arrives.
	wants, output string
	// address and port are what it serves at. Mapping gives them their common names, if it must.
	address, port, mapping string
}

func pairSides() []pairSide {
	return []pairSide{
		{
			format: "pratexo", source: "pratexo/1.0.0", wants: "backend", output: "docker/docker-compose.yaml", address: "compose-api", port: "7001",
			mapping: `{ address = "returns.serviceName", port = "int(returns.servicePort)" }`,
		},
		{format: "ucs", source: "ucs", output: "manifests/deployment-@-web.yaml", address: "ucs-web-svc", port: "7002", mapping: "null"},
		{format: "openchoreo", source: "openchoreo.yaml", wants: "orders-db", output: "manifests/deployment-@.yaml", address: "orders.dp-", port: "8080", mapping: "null"},
	}
}

const pairManifest = `type: msapplication
name: ucf.svc.ucs
chartName: ucs
version: 1.0.0
ingress-endpoints: [{name: api, scheme: http}]
egress-endpoints: [{name: backend, scheme: http, protocol: TCP}]
---
spec:
  - {name: web, type: ucf.k8s.app.deployment, parameters: {apptype: stateless}}
  - {name: svc, type: ucf.k8s.service, parameters: {ports: [{name: api, port: 7002}]}}
  - name: main
    type: ucf.k8s.container
    parameters:
      image: web
      env: [{name: HOST, value: $egress.backend.address}, {name: PORT, value: $egress.backend.port}]
`

func pairFeatures() map[string]string {
	return map[string]string{
		"ucs/manifest.yaml": pairManifest,
		"pratexo/1.0.0/manifest.yaml": "id: compose\ningresses: [{id: api, isExternal: False}]\n" +
			"connections: [{id: out, featureReference: backend}]\n",
		"pratexo/1.0.0/container/docker/docker-compose.yaml": "services:\n  api:\n    image: api\n    hostname: compose-api\n" +
			"    expose: [\"7001\"]\n    environment: {}\n",
		"pratexo/1.0.0/container/routing/api.json": `{"externalVariables": [], "files": {}, "returns": {
			"serviceName": {"file": "docker-compose.yaml", "path": "/self/services/api/hostname"},
			"servicePort": {"file": "docker-compose.yaml", "path": "/self/services/api/expose/0"}}}`,
		"pratexo/1.0.0/container/routing/out.json": `{"externalVariables": ["address", "port"], "files": {"docker-compose.yaml": [
			{"comparison": [{"type": "always"}], "operations": [
				{"op": "copy", "path": "/self/services/api/environment/HOST", "from": "/externalVariables/address"},
				{"op": "copy", "path": "/self/services/api/environment/PORT", "from": "/externalVariables/port"}]}]}}`,
	}
}

func TestEveryFormatDialsEveryFormat(t *testing.T) {
	t.Parallel()
	var config strings.Builder
	for _, client := range pairSides() {
		for _, server := range pairSides() {
			fmt.Fprintf(&config, `
resource "patchbay_feature" "%[1]s_client" {
  name   = "client"
  source = "client/%[2]s"
}
resource "patchbay_feature" "%[1]s_server" {
  name     = "server"
  source   = "server/%[3]s"
  provides = compact([%[4]q])
}
resource "patchbay_route" "%[1]s" {
  from    = patchbay_feature.%[1]s_client
  to      = patchbay_feature.%[1]s_server
  mapping = %[5]s
}
resource "patchbay_architecture" "%[1]s" {
  name     = "pair"
  features = [patchbay_feature.%[1]s_client, patchbay_feature.%[1]s_server]
  routes   = [patchbay_route.%[1]s]
}`, client.format+"_to_"+server.format, client.source, server.source, client.wants, server.mapping)
		}
	}
	w := tftest.New(t, config.String())
	w.CopyIn(filepath.Join(corpus.Repository(t), "examples/08-mixed-formats/features"), "example")
	features := pairFeatures()
	features["openchoreo.yaml"] = w.Read("example/orders.yaml")
	// Clients get names of their own, or they would render the objects of their servers.
	rename := strings.NewReplacer("chartName: ucs", "chartName: caller", "ame: orders\n", "ame: caller\n")
	for name, content := range features {
		w.Write("server/"+name, content)
		w.Write("client/"+name, rename.Replace(content))
	}

	plan := w.Plan()
	for _, client := range pairSides() {
		for _, server := range pairSides() {
			pair := client.format + "_to_" + server.format
			file := plan.String("patchbay_architecture."+pair, "files", "client/"+strings.Replace(client.output, "@", "caller", 1))
			_, afterHost, _ := strings.Cut(file, "HOST")
			_, afterPort, _ := strings.Cut(file, "PORT")
			if !strings.Contains(afterHost, server.address) || !strings.Contains(afterPort, server.port) {
				t.Errorf("%s: the first plan lacks %s:%s in\n%s", pair, server.address, server.port, file)
			}
		}
	}
	w.Apply()
	w.ExpectEmptyPlan()
}

func TestMixedExampleFollowsTheDatabase(t *testing.T) {
	t.Parallel()
	plan := exampleWorkspace(t, "08-mixed-formats").Plan("-var=database_port=6432")
	for file, fragments := range map[string][]string{
		"reporter/manifests/cronjob-reporter-daily.yaml": {"database.data.svc.cluster.local", `"6432"`, "http://orders.dp-", "smtp.example.com:587"},
		"orders/manifests/deployment-orders.yaml":        {"database.data.svc.cluster.local", `"6432"`},
		"database/helm/values.yaml":                      {"port: 6432"},
		"kustomization.yaml":                             {"orders/manifests/service-orders.yaml", "reporter/manifests/"},
	} {
		content := plan.String("patchbay_architecture.shop", "files", file)
		for _, fragment := range fragments {
			if !strings.Contains(content, fragment) {
				t.Errorf("%s lacks %s:\n%s", file, fragment, content)
			}
		}
	}
}
