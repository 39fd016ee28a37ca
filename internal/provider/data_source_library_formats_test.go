package provider_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/tftest"
)

const libraryComponentType = `apiVersion: openchoreo.dev/v1alpha1
kind: ClusterComponentType
metadata: {name: service}
spec:
  workloadType: deployment
  parameters: {openAPIV3Schema: {type: object, properties: {replicas: {type: integer, default: 2}}}}
  resources:
    - id: deployment
      template: {apiVersion: apps/v1, kind: Deployment, metadata: {name: "${metadata.name}"}}
`

func libraryComponent(name string) string {
	return fmt.Sprintf(`apiVersion: openchoreo.dev/v1alpha1
kind: Component
metadata: {name: %[1]s}
spec:
  owner: {projectName: shop}
  componentType: {kind: ClusterComponentType, name: deployment/service}
---
apiVersion: openchoreo.dev/v1alpha1
kind: Workload
metadata: {name: %[1]s}
spec:
  owner: {projectName: shop, componentName: %[1]s}
  container: {image: example.com/app}
  endpoints:
    http: {type: HTTP, port: 8080, schema: {type: openapi, content: "openapi: 3.0.0"}}
`, name)
}

func libraryMicroservice(name string) string {
	return fmt.Sprintf(`type: msapplication
specVersion: 2.5.0
name: ucf.svc.%[1]s
chartName: %[1]s
description: Finds things in pictures
version: 0.1.0
category: {functional: Vision, industry: Retail}
params:
  threshold: 5
ingress-endpoints:
  - {name: api, description: Results, scheme: grpc, data-flow: in-out}
egress-endpoints:
  - {name: store, description: Storage, protocol: TCP, scheme: http, mandatory: false, data-flow: in-out}
---
spec:
  - name: server
    type: ucf.k8s.app.deployment
    parameters: {apptype: stateless}
  - name: main
    type: ucf.k8s.container
    parameters:
      image: {repository: example.com/app, tag: "1"}
      ports: [{containerPort: 8000, name: api}]
  - name: service
    type: ucf.k8s.service
    parameters:
      ports: [{port: 8000, name: api}]
`, name)
}

func TestLibraryFindsEveryFormatAndEachEntryLoads(t *testing.T) {
	t.Parallel()
	w := tftest.New(t, `
data "patchbay_library" "all" { paths = ["lib"] }
locals { features = data.patchbay_library.all.features }
resource "patchbay_plane" "edge" {
  name             = "edge"
  type             = "data"
  register         = false
  client_ca_secret = { name = "ca", namespace = "system" }
}
resource "patchbay_feature" "all" {
  for_each = local.features
  name     = each.key
  source   = each.value.source
  select   = each.value.select
  plane    = patchbay_plane.edge
}
data "patchbay_catalog" "all" {
  name     = "all"
  features = values(patchbay_feature.all)
}
output "formats" { value = { for id, entry in local.features : id => entry.format } }
output "inputs"  { value = [local.features["web"].inputs["replicas"].default, local.features["ucf.svc.detector"].inputs["threshold"].default] }
output "fits"    { value = local.features["ucf.svc.detector"].egresses["store"].fits[*].feature }
`)
	w.WriteFiles(map[string]string{
		"lib/README.md":                          libraryComponent("quoted"),
		"lib/shop/web.yaml":                      libraryComponent("web"),
		"lib/shop/orders.yaml":                   libraryComponent("orders"),
		"lib/shop/types/service.yaml":            libraryComponentType,
		"lib/detector/manifest.yaml":             libraryMicroservice("detector"),
		"lib/broker/manifest.yaml":               "id: broker\ningresses: [{id: mqtt, scheme: mqtt}]\n",
		"lib/broker/container/routing/mqtt.json": `{"files": {}}`,
	})
	for _, warning := range w.Apply() {
		if warning.Address == "data.patchbay_library.all" {
			t.Error(warning)
		}
	}
	expectOutputs(t, w, map[string]string{
		"formats": `{"broker":"pratexo","orders":"openchoreo","ucf.svc.detector":"ucs","web":"openchoreo"}`,
		"inputs":  `[2,5]`, "fits": `["orders","web"]`,
	})
	catalog := w.String("data.patchbay_catalog.all", "yaml")
	for _, want := range []string{`definition: "openapi: 3.0.0"`, "- resource:edge.data-plane", "name: ucf.svc.detector.api"} {
		if !strings.Contains(catalog, want) {
			t.Errorf("the catalog lacks %q:\n%s", want, catalog)
		}
	}
}
