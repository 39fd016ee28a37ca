package acceptance_test

import (
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/kubetest"
	"github.com/patchbay/terraform-provider-patchbay/internal/tftest"
)

const shop = `
apiVersion: openchoreo.dev/v1alpha1
kind: ComponentType
metadata: {name: site, namespace: default}
spec:
  workloadType: deployment
  resources:
    - id: deployment
      template:
        apiVersion: apps/v1
        kind: Deployment
        metadata: {name: shop}
        spec:
          host: ${gateway.ingress.external.https.host}
          store: ${dataplane.secretStore}
---
apiVersion: openchoreo.dev/v1alpha1
kind: Component
metadata: {name: shop, namespace: default}
spec:
  owner: {projectName: default}
  componentType: {kind: ComponentType, name: deployment/site}
---
apiVersion: openchoreo.dev/v1alpha1
kind: Workload
metadata: {name: shop, namespace: default}
spec:
  owner: {projectName: default, componentName: shop}
  container: {image: "shop:1"}
`

func TestFeatureGetsItsPlaneBeforeTheCertificatesExist(t *testing.T) {
	t.Parallel()
	w := offline(t, dataPlane("edge", "register = false", "client_ca = "+certificate+".ca_bundle", `secret_store = "vault"`,
		`gateway = { ingress = { external = { https = { host = "apps.example.com", port = 443 } } } }`)+`
resource "patchbay_agent_certificate" "edge" { plane_id = "edge" }
resource "patchbay_feature" "shop" {
  name        = "shop"
  source      = "shop.yaml"
  environment = "production"
  plane       = patchbay_plane.edge
}
resource "patchbay_architecture" "shop" {
  name     = "shop"
  features = [patchbay_feature.shop]
}`)
	w.Write("shop.yaml", shop)
	deployment, _ := fromYAML(t, w.Plan().String("patchbay_architecture.shop", "files", "shop/manifests/deployment-shop.yaml")).(kubetest.Object)
	expectField(t, deployment, "apps.example.com", "spec", "host")
	expectField(t, deployment, "vault", "spec", "store")
	w.Apply(tftest.PlanFile)

	w.Replace("main.tf", `{ plane_id = "edge" }`, "{\nplane_id = \"edge\"\nrotate_trigger = \"now\"\n}")
	expectEqual(t, "changes in a rotation", w.Plan().Changes, []string{certificate + ": Plan to update", "patchbay_plane.edge: Plan to update"})
}
