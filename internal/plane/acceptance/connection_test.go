package acceptance_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"sync"
	"testing"

	apierrors "k8s.io/apimachinery/pkg/api/errors"

	"github.com/patchbay/terraform-provider-patchbay/internal/kubetest"
	"github.com/patchbay/terraform-provider-patchbay/internal/pki/pkitest"
	"github.com/patchbay/terraform-provider-patchbay/internal/tftest"
)

func TestClusterAndCRDsMadeInTheSameRun(t *testing.T) {
	t.Parallel()
	cluster := kubetest.Start(t)
	w := offline(t, edge+fmt.Sprintf(`
resource "terraform_data" "cluster" {
  input = { host = %q, token = %q, ca = %q }
}
data "patchbay_planes" "all" { depends_on = [patchbay_plane.edge] }
`, cluster.Host, cluster.Token, cluster.CA))
	configure(w, `{
    host                   = terraform_data.cluster.output.host
    token                  = terraform_data.cluster.output.token
    cluster_ca_certificate = terraform_data.cluster.output.ca
  }`)
	if manifest := w.Plan().String("patchbay_plane.edge", "manifest"); !strings.Contains(manifest, "kind: DataPlane") {
		t.Errorf("the manifest is not known at plan: %s", manifest)
	}
	var once sync.Once
	cluster.Intercept(func(rw http.ResponseWriter, r *http.Request, next http.Handler) {
		next.ServeHTTP(rw, r)
		once.Do(func() { cluster.Install(kubetest.PlaneCRDs()...) })
	})
	w.Apply(tftest.PlanFile)
	expectEqual(t, "listed", w.Value("data.patchbay_planes.all", "planes", "0", "id"), edgeID)

	// While the settings are unknown again, the plane is kept as it was and a data source says what it needs.
	w.PlanFails("-replace=terraform_data.cluster").Expect(t, "Cluster is not known yet", "depends_on")
	w.Replace("main.tf", "[patchbay_plane.edge]", "[terraform_data.cluster]")
	if changes := fmt.Sprint(w.Plan("-replace=terraform_data.cluster").Changes); strings.Contains(changes, "patchbay_plane.edge") {
		t.Errorf("unknown settings changed the plane: %s", changes)
	}
}

func TestNoFallbackToTheMachinesCluster(t *testing.T) {
	t.Parallel()
	ambient := kubetest.Start(t)
	ambient.Intercept(func(rw http.ResponseWriter, r *http.Request, _ http.Handler) {
		t.Errorf("a cluster that nobody named was asked for %s", r.URL)
		rw.WriteHeader(http.StatusTeapot)
	})
	kubeconfig, err := os.ReadFile(ambient.Kubeconfig)
	if err != nil {
		t.Fatal(err)
	}
	w := offline(t, edge)
	w.WriteFiles(map[string]string{".kube/config": string(kubeconfig), "empty": ""})
	w.Env = []string{"HOME=" + w.Dir, "KUBECONFIG=" + ambient.Kubeconfig, "KUBE_CONFIG_PATH=" + ambient.Kubeconfig}
	w.Plan()
	w.ApplyFails(tftest.PlanFile).Expect(t, "No cluster is configured", "register = false")
	for settings, want := range map[string]string{
		`{}`:                              "names no cluster",
		`{ host = "", token = "s3cr3t" }`: "names no cluster",
		`{ config_path = "" }`:            "is empty",
		`{ config_path = "missing" }`:     "Cannot read the kubeconfig file",
		`{ config_path = "empty" }`:       "has no context",
		`{ config_path = "~/.kube/config", config_context = "prod" }`: `one of: "test"`,
	} {
		configure(w, settings)
		refused := w.ApplyFails()
		if refused.Expect(t, "Invalid Kubernetes settings", want); strings.Contains(fmt.Sprint(refused), "s3cr3t") {
			t.Errorf("the error prints the token: %v", refused)
		}
	}
}

func TestConnectionFailuresKeepThePlane(t *testing.T) {
	t.Parallel()
	cluster := kubetest.Start(t, kubetest.PlaneCRDs()...)
	w := offline(t, strings.Replace(edge, "# more", `timeouts = { read = "5m" }`, 1))
	at := func(host, ca, credentials string) {
		configure(w, fmt.Sprintf("{ host = %q, cluster_ca_certificate = %q, %s }", host, ca, credentials))
	}
	w.Write("credential.json", fmt.Sprintf(`{"apiVersion": "client.authentication.k8s.io/v1", "kind": "ExecCredential", "status": {"token": %q}}`, cluster.Token))
	exec := `exec = { api_version = "client.authentication.k8s.io/v1", command = "sh", args = ["-c", "cat $FILE"], env = { FILE = "credential.json" } }`
	at(strings.TrimPrefix(cluster.Host, "https://"), cluster.CA, exec)
	w.Apply()

	at(cluster.Host, cluster.CA, `token = "stale"`)
	w.PlanFails().Expect(t, "Cluster refuses the credentials", edgeID)
	at(cluster.Host, pkitest.CA(t, "stranger").PEM(), exec)
	w.PlanFails().Expect(t, "Cluster is not trusted", "cluster_ca_certificate")

	website := httptest.NewServer(http.NotFoundHandler())
	defer website.Close()
	at(website.URL, "", "")
	w.PlanFails().Expect(t, "does not answer like a Kubernetes API server")

	at(cluster.Host, cluster.CA, exec)
	cluster.Intercept(func(rw http.ResponseWriter, _ *http.Request, _ http.Handler) {
		kubetest.Refuse(rw, apierrors.NewServiceUnavailable("etcd is away"))
	})
	expectAtTimeout(t, func(limit string) tftest.Diagnostics {
		setStoredTimeout(w, "read", limit)
		return w.PlanFails()
	}, "Timed out", "etcd is away")
	setStoredTimeout(w, "read", "5m")
	cluster.Intercept(nil)
	w.ExpectEmptyPlan()
}
