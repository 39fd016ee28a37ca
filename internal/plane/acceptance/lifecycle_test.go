package acceptance_test

import (
	"encoding/base64"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/kubetest"
	"github.com/patchbay/terraform-provider-patchbay/internal/pki/pkitest"
	"github.com/patchbay/terraform-provider-patchbay/internal/tftest"
)

const (
	edgeID = "DataPlane/team/edge"
	edge   = `
resource "patchbay_plane" "edge" {
  name         = "edge"
  type         = "data"
  namespace    = "team"
  client_ca    = file("ca.pem")
  secret_store = "vault"
  labels       = { tier = "gold" }
  annotations  = {}
  # more
}
`
	edgeByHand = `{apiVersion: openchoreo.dev/v1alpha1, kind: DataPlane, metadata: {name: edge, namespace: team},
  spec: {clusterAgent: {clientCA: {value: %q}}, secretStoreRef: {name: vault}}}`
)

func TestDriftAndOtherManagers(t *testing.T) {
	onEachCRDs(t, kubetest.PlaneCRDs(), ".", func(t *testing.T, cluster *kubetest.Cluster) {
		w := connected(t, cluster, edge)
		w.Apply()

		cluster.Patch(edgeID, `{metadata: {labels: {theirs: kept}},
  spec: {gateway: {}, observabilityPlaneRef: {kind: ClusterObservabilityPlane, name: default}}}`)
		w.ExpectEmptyPlan()

		cluster.Patch(edgeID, "{metadata: {labels: {tier: null}}, spec: {secretStoreRef: {name: other}}}")
		w.ApplyFails().Expect(t, "Another manager owns a field", ".spec.secretStoreRef.name", kubetest.Outsider, "force_conflicts")
		w.Replace("main.tf", "# more", "force_conflicts = true")
		w.Apply()
		expectField(t, cluster.Get(edgeID), "vault", "spec", "secretStoreRef", "name")
		expectField(t, cluster.Get(edgeID), "{tier: gold, theirs: kept}", "metadata", "labels")
		expectField(t, cluster.Get(edgeID), "default", "spec", "observabilityPlaneRef", "name")

		// Half of a listener is theirs, and cannot stay behind alone.
		const gateway = `gateway = { ingress = { external = { https = { host = "apps.example.com", port = 443 } } } }`
		w.Replace("main.tf", "annotations  = {}", gateway)
		w.Apply()
		cluster.Patch(edgeID, "spec: {gateway: {ingress: {external: {https: {port: 8443}}}}}")
		w.Replace("main.tf", gateway, "")

		// Leaving a field out cedes it to whoever else has set it. With force it goes, as the plan says.
		cluster.Patch(edgeID, "{metadata: {labels: {tier: tin}}, spec: {secretStoreRef: {name: other}}}")
		w.Replace("main.tf", `labels       = { tier = "gold" }`, "")
		w.Replace("main.tf", `"vault"`, `"other"`)
		w.Apply()
		expectField(t, cluster.Get(edgeID), "{theirs: kept}", "metadata", "labels")
		expectField(t, cluster.Get(edgeID), "null", "spec", "gateway")
		w.Replace("main.tf", "force_conflicts = true", "")
		w.Replace("main.tf", `secret_store = "other"`, "")
		w.Apply().Expect(t, "Field stays with another manager", ".spec.secretStoreRef", kubetest.Outsider)
		expectField(t, cluster.Get(edgeID), "other", "spec", "secretStoreRef", "name")

		cluster.Delete(edgeID)
		w.Apply()
		expectField(t, cluster.Get(edgeID), "null", "spec", "secretStoreRef")
	})
}

func TestUnreadableCAInTheClusterIsDrift(t *testing.T) {
	t.Parallel()
	cluster := kubetest.Start(t, kubetest.PlaneCRDs()...)
	w := connected(t, cluster, strings.Replace(edge, "# more", "force_conflicts = true", 1))
	plain := w.Read("ca.pem")
	wrapped := base64.StdEncoding.EncodeToString([]byte(plain))
	w.Write("ca.pem", wrapped)
	w.Apply()
	w.ExpectEmptyPlan()

	key := pkitest.CA(t, "leaked").KeyPEM
	for _, value := range []string{wrapped, plain + key} {
		cluster.Patch(edgeID, fmt.Sprintf("spec: {clusterAgent: {clientCA: {value: %q}}}", value))
		if output := w.Run("apply", "-auto-approve", "-no-color"); strings.Contains(output, strings.Split(key, "\n")[1]) {
			t.Errorf("the plan prints a key from the cluster:\n%s", output)
		}
		expectField(t, cluster.Get(edgeID), fmt.Sprintf("value: %q", plain), "spec", "clusterAgent", "clientCA")
	}

	w.Replace("main.tf", `client_ca    = file("ca.pem")`, `client_ca_secret = { name = "ca" }`)
	w.Apply()
	expectField(t, cluster.Get(edgeID), "secretKeyRef: {name: ca, key: ca.crt}", "spec", "clusterAgent", "clientCA")
	cluster.Patch(edgeID, fmt.Sprintf("spec: {clusterAgent: {clientCA: {value: %q}}}", plain))
	w.ExpectEmptyPlan().Expect(t, "Gateway ignores client_ca_secret")
}

func TestNothingIsTakenOverWithoutAnImport(t *testing.T) {
	t.Parallel()
	cluster := kubetest.Start(t, kubetest.PlaneCRDs()...)
	w := connected(t, cluster, edge)

	// The other party wins a race: its object appears between our look and our write.
	var once sync.Once
	cluster.Intercept(func(rw http.ResponseWriter, r *http.Request, next http.Handler) {
		if r.Method == http.MethodPatch {
			once.Do(func() { cluster.Create(fmt.Sprintf(edgeByHand, w.Read("ca.pem"))) })
		}
		next.ServeHTTP(rw, r)
	})
	for range 2 {
		w.ApplyFails().Expect(t, "Plane already exists", `import it with the ID "DataPlane/team/edge"`)
		expectField(t, cluster.Get(edgeID), "null", "metadata", "labels")
	}

	for id, want := range map[string]string{"DataPlane/edge": "Invalid import ID", "data/team/none": "non-existent"} {
		if output, err := w.Try("import", "-no-color", "patchbay_plane.edge", id); err == nil || !strings.Contains(output, want) {
			t.Errorf("importing %s: %v\n%s", id, err, output)
		}
	}
	w.Run("import", "patchbay_plane.edge", edgeID)
	w.Apply()
	expectField(t, cluster.Get(edgeID), "tier: gold", "metadata", "labels")
	w.ExpectEmptyPlan()
}

func TestDeletionWaitsAndSaysWhatBlocksIt(t *testing.T) {
	onEachCRDs(t, kubetest.PlaneCRDs(), ".", func(t *testing.T, cluster *kubetest.Cluster) {
		config := strings.Replace(edge, "# more", `timeouts = { delete = "5m" }`, 1)
		w := connected(t, cluster, config)
		w.Apply()
		cluster.Patch(edgeID, "metadata: {finalizers: [openchoreo.dev/dataplane-cleanup]}")
		cluster.Patch(edgeID, `status: {conditions: [{type: Finalizing, status: "False", reason: DeletionBlocked,
  message: used by Environment staging, lastTransitionTime: "2026-01-01T00:00:00Z"}]}`)
		expectAtTimeout(t, func(limit string) tftest.Diagnostics {
			setStoredTimeout(w, "delete", limit)
			return w.ApplyFails("-destroy")
		}, "Deletion is blocked", "openchoreo.dev/dataplane-cleanup", "used by Environment staging")
		setStoredTimeout(w, "delete", "5m")

		// The server accepts an apply to an object on its way out, which must not pass for success.
		w.Replace("main.tf", "gold", "tin")
		w.ApplyFails().Expect(t, "error: Plane is being deleted", "used by Environment staging")
		connected(t, cluster, config).ApplyFails().Expect(t, "error: Plane is being deleted")

		var deleted atomic.Bool
		var looks atomic.Int32
		cluster.Intercept(func(rw http.ResponseWriter, r *http.Request, next http.Handler) {
			if r.Method == http.MethodDelete {
				deleted.Store(true)
			} else if deleted.Load() && looks.Add(1) == 2 {
				cluster.Patch(edgeID, "metadata: {finalizers: null}")
			}
			next.ServeHTTP(rw, r)
		})
		w.Destroy()
		expectNoPlanes(t, cluster)
	})
}

func TestRegisterFalseRemovesThePlane(t *testing.T) {
	t.Parallel()
	cluster := kubetest.Start(t, kubetest.PlaneCRDs()...)
	w := connected(t, cluster, strings.Replace(edge, "# more", `plane_id = "other"`, 1))
	w.Apply()
	w.Replace("main.tf", `plane_id = "other"`, "# more")
	w.Apply()
	expectField(t, cluster.Get(edgeID), "edge", "spec", "planeID")
	w.Replace("main.tf", "# more", "register = false")
	w.Apply()
	expectNoPlanes(t, cluster)
}
