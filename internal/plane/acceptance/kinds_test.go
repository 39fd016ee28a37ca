package acceptance_test

import (
	"cmp"
	"fmt"
	"net/http"
	"os"
	"strings"
	"sync/atomic"
	"testing"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/runtime/schema"

	"github.com/patchbay/terraform-provider-patchbay/internal/kubetest"
	"github.com/patchbay/terraform-provider-patchbay/internal/tftest"
)

const sixKinds = `
locals {
  scopes = { team = "team", shared = null }
}
resource "patchbay_plane" "observability" {
  for_each         = local.scopes
  name             = "patchbay-test-watch"
  type             = "observability"
  namespace        = each.value
  client_ca        = file("ca.pem")
  observer_url     = "https://observer.example.com"
  rca_agent_url    = "https://rca.example.com"
  finops_agent_url = "https://finops.example.com"
}
resource "patchbay_plane" "workflow" {
  for_each            = local.scopes
  name                = "patchbay-test-ci"
  type                = "workflow"
  namespace           = each.value
  plane_id            = "patchbay-test-builders"
  client_ca_secret    = { name = "ci-ca", namespace = "certs" }
  observability_plane = patchbay_plane.observability["shared"]
}
resource "patchbay_plane" "data" {
  for_each            = local.scopes
  name                = "patchbay-test-edge"
  type                = "data"
  namespace           = each.value
  client_ca           = file("ca.pem")
  secret_store        = "vault"
  observability_plane = patchbay_plane.observability[each.key]
  labels              = { "example.com/tier" = "01" }
  annotations         = { note = "yes" }
  gateway = {
    ingress = { external = { https = { host = "apps.example.com", port = 443, listener_name = "web" } } }
    egress  = { internal = { name = "out", namespace = "net", tls = { host = "out.example.com", port = 8443 } } }
  }
}
`

// importAll has a new workspace import the planes of another, and demands that they match the configuration.
func importAll(t *testing.T, from *tftest.Workspace, want int) {
	t.Helper()
	var blocks strings.Builder
	for address := range from.Values() {
		fmt.Fprintf(&blocks, "import {\n  to = %s\n  id = %q\n}\n", address, from.String(address, "id"))
	}
	w := tftest.New(t, from.Read("main.tf"))
	w.WriteFiles(map[string]string{"provider.tf": from.Read("provider.tf"), "ca.pem": from.Read("ca.pem"), "imports.tf": blocks.String()})
	if plan := w.Run("plan", "-no-color"); !strings.Contains(plan, fmt.Sprintf("%d to import, 0 to add, 0 to change, 0 to destroy", want)) {
		t.Errorf("the imported planes differ from the configuration:\n%s", plan)
	}
}

func TestSixKinds(t *testing.T) {
	onEachCRDs(t, kubetest.PlaneCRDs(), ".", func(t *testing.T, cluster *kubetest.Cluster) {
		w := connected(t, cluster, sixKinds)
		expectEqual(t, "warnings", len(w.Apply()), 0)
		expectField(t, cluster.Get("DataPlane/team/patchbay-test-edge"), fmt.Sprintf(`
planeID: patchbay-test-edge
clusterAgent: {clientCA: {value: %q}}
secretStoreRef: {name: vault}
observabilityPlaneRef: {kind: ObservabilityPlane, name: patchbay-test-watch}
gateway:
  ingress: {external: {name: gateway-default, namespace: openchoreo-data-plane, https: {host: apps.example.com, port: 443, listenerName: web}}}
  egress: {internal: {name: out, namespace: net, tls: {host: out.example.com, port: 8443}}}`, w.Read("ca.pem")), "spec")
		expectField(t, cluster.Get("ClusterWorkflowPlane/patchbay-test-ci"), `
planeID: patchbay-test-builders
clusterAgent: {clientCA: {secretKeyRef: {name: ci-ca, namespace: certs, key: ca.crt}}}
observabilityPlaneRef: {kind: ClusterObservabilityPlane, name: patchbay-test-watch}`, "spec")
		for address := range w.Values() {
			_, spec, _ := strings.Cut(w.String(address, "manifest"), "\nspec:")
			expectField(t, cluster.Get(w.String(address, "id")), spec, "spec")
		}
		w.ExpectEmptyPlan()
		importAll(t, w, 6)
		w.Destroy()
		expectNoPlanes(t, cluster)
	})
}

// TestNamedCluster is make testacc. It registers six planes, whose names start with patchbay-test, and removes them.
func TestNamedCluster(t *testing.T) {
	t.Parallel()
	kubeconfig := os.Getenv("PATCHBAY_TEST_KUBECONFIG")
	if kubeconfig == "" {
		t.Skip("PATCHBAY_TEST_KUBECONFIG is not set, so no real cluster is used")
	}
	w := offline(t, sixKinds)
	w.Replace("main.tf", `team = "team"`, fmt.Sprintf("team = %q", cmp.Or(os.Getenv("PATCHBAY_TEST_NAMESPACE"), "default")))
	configure(w, fmt.Sprintf("{ config_path = %q, config_context = %q }", kubeconfig, os.Getenv("PATCHBAY_TEST_CONTEXT")))
	// A credential plugin keeps its login there.
	w.Env = []string{"HOME=" + os.Getenv("HOME")}
	defer w.Destroy()
	w.Apply()
	w.ExpectEmptyPlan()
	importAll(t, w, 6)
	w.Replace("main.tf", "apps.example.com", "www.example.com")
	w.Write("list.tf", `data "patchbay_planes" "ci" { plane_id = patchbay_plane.workflow["team"].plane_id }`)
	w.Apply()
	expectEqual(t, "listed", w.Value("data.patchbay_planes.ci", "planes", "1", "kind"), "WorkflowPlane")
	w.ExpectEmptyPlan()
}

const legacyPlanes = `
resource "patchbay_plane" "data" {
  name      = "edge"
  type      = "data"
  namespace = "team"
  client_ca = file("ca.pem")
  gateway = { ingress = { external = {
    http  = { host = "apps.example.com", port = 80 }
    https = { host = "apps.example.com", port = 443 }
  } } }
}
resource "patchbay_plane" "build" {
  name                = "ci"
  type                = "build"
  namespace           = "team"
  client_ca_secret    = { name = "ci-ca" }
  observability_plane = { name = "watch", namespace = "team" }
}
`

func TestLegacyShapesAreDiscovered(t *testing.T) {
	onEachCRDs(t, kubetest.LegacyPlaneCRDs(), "legacy", func(t *testing.T, cluster *kubetest.Cluster) {
		w := connected(t, cluster, legacyPlanes)
		w.Apply()
		for field, want := range map[string]string{"publicVirtualHost": "apps.example.com", "publicHTTPPort": "80", "publicHTTPSPort": "443"} {
			expectField(t, cluster.Get("DataPlane/team/edge"), want, "spec", "gateway", field)
		}
		expectField(t, cluster.Get("BuildPlane/team/ci"), "secretRef: {name: ci-ca, key: ca.crt}", "spec", "clusterAgent", "clientCA")
		importAll(t, w, 2)

		// The port that the CRD then fills in is no drift. The schema now comes from the OpenAPI document.
		cluster.Intercept(forbidCRDs)
		w.Replace("main.tf", `http  = { host = "apps.example.com", port = 80 }`, "")
		expectEqual(t, "warnings", len(w.Apply()), 0)
		expectField(t, cluster.Get("DataPlane/team/edge"), "19080", "spec", "gateway", "publicHTTPPort")
		w.ExpectEmptyPlan()

		w.Replace("main.tf", "https = {", "tls = {")
		w.Replace("main.tf", `= "build"`, `= "workflow"`)
		refused := w.ApplyFails()
		refused.Expect(t, "Gateway does not fit the release", "gateway = {")
		refused.Expect(t, "has no WorkflowPlane", `Use type = "build"`)
	})
}

func forbidCRDs(w http.ResponseWriter, r *http.Request, next http.Handler) {
	if strings.Contains(r.URL.Path, "customresourcedefinitions") {
		kubetest.Refuse(w, apierrors.NewForbidden(schema.GroupResource{Resource: "customresourcedefinitions"}, "", os.ErrPermission))
		return
	}
	next.ServeHTTP(w, r)
}

func TestOldestShape(t *testing.T) {
	t.Parallel()
	cluster := kubetest.Start(t, kubetest.OldestPlaneCRDs()...)
	w := connected(t, cluster, legacyPlanes)
	w.ApplyFails().Expect(t, "Before 0.15", "gateway.ingress.internal")
	w.Replace("main.tf", "{ external = {", `{ internal = { https = { host = "inside.example.com", port = 443 } }, external = {`)
	w.Apply()
	expectField(t, cluster.Get("DataPlane/team/edge"), `{publicVirtualHost: apps.example.com, publicHTTPPort: 80, publicHTTPSPort: 443,
  organizationVirtualHost: inside.example.com, organizationHTTPSPort: 443}`, "spec", "gateway")
	expectField(t, cluster.Get("BuildPlane/team/ci"), "watch", "spec", "observabilityPlaneRef")
	w.ExpectEmptyPlan()

	// The server answers 500 for a field that it lacks, and trying again cannot help.
	var applies atomic.Int32
	cluster.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if r.Method == http.MethodPatch {
			applies.Add(1)
		}
		next.ServeHTTP(w, r)
	})
	w.Replace("main.tf", `= "build"`, "= \"build\"\nsecret_store = \"vault\"")
	w.ApplyFails().Expect(t, "Cluster does not know a field", "secretStoreRef")
	expectEqual(t, "attempts", applies.Load(), int32(1))
}

func TestManifestsAreAcceptedAsTheyAre(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		config string
		crds   []kubetest.Object
	}{
		"current": {strings.ReplaceAll(sixKinds, "  for_each ", "  register = false\n  for_each "), kubetest.PlaneCRDs()},
		"0.16":    {strings.ReplaceAll(legacyPlanes, "  type ", "  register = false\n  openchoreo_version = \"0.16\"\n  type "), kubetest.LegacyPlaneCRDs()},
	} {
		t.Run(name, func(t *testing.T) {
			w, cluster := offline(t, c.config), kubetest.Start(t, c.crds...)
			w.Apply()
			w.ExpectEmptyPlan()
			expectEqual(t, "planes", len(w.Values()), len(c.crds))
			for address := range w.Values() {
				cluster.Create(w.String(address, "manifest"))
			}
			w.Destroy()
		})
	}
}
