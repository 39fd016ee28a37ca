package acceptance_test

import (
	"net/http"
	"path/filepath"
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/corpus"
	"github.com/patchbay/terraform-provider-patchbay/internal/kubetest"
	"github.com/patchbay/terraform-provider-patchbay/internal/pki/pkitest"
	"github.com/patchbay/terraform-provider-patchbay/internal/plane/probe"
	"github.com/patchbay/terraform-provider-patchbay/internal/tftest"
)

func example(t *testing.T, name string) *tftest.Workspace {
	t.Helper()
	return tftest.Copy(t, filepath.Join(corpus.Repository(t), "examples", name))
}

func TestExampleJoinACluster(t *testing.T) {
	t.Parallel()
	control, remote, serverCA := kubetest.Start(t, kubetest.PlaneCRDs()...), kubetest.Start(t), pkitest.CA(t, "gateway")
	control.SetSecret("openchoreo-control-plane", "cluster-gateway-ca", map[string]string{"ca.crt": serverCA.PEM()})
	remote.SetSecret("openchoreo-data-plane", "cluster-agent-tls", map[string]string{"ca.crt": pkitest.Leaf(t, "us-east", nil).PEM()})
	control.Intercept(func(rw http.ResponseWriter, r *http.Request, next http.Handler) {
		if strings.HasSuffix(r.URL.Path, "/clusterdataplanes") {
			control.Patch("ClusterDataPlane/us-east", "status: {agentConnection: {connected: true, connectedAgents: 1}}")
		}
		next.ServeHTTP(rw, r)
	})
	w := example(t, "09-join-a-cluster")
	w.Env = []string{
		"TF_VAR_control_plane_kubeconfig=" + control.Kubeconfig, "TF_VAR_data_plane_kubeconfig=" + remote.Kubeconfig,
		"TF_VAR_gateway_url=" + gatewayOf(t, control, serverCA),
	}
	w.Apply()
	expectEqual(t, "agents", w.String("output.agents"), "1")
	warnings := w.ExpectEmptyPlan()
	warnings.Expect(t, "Client CA is a leaf certificate")
	expectEqual(t, "warnings", len(warnings), 1)
}

func TestExampleFleetOfPlanes(t *testing.T) {
	t.Parallel()
	w := example(t, "10-fleet-of-planes")
	w.Apply()
	expectEqual(t, "manifests", strings.Count(w.String("output.manifests"), "\nkind: Cluster"), 4)

	cluster, serverCA := kubetest.Start(t, kubetest.PlaneCRDs()...), pkitest.CA(t, "gateway")
	w.Env = []string{"TF_VAR_kubeconfig=" + cluster.Kubeconfig, "TF_VAR_gateway_url=" + gatewayOf(t, cluster, serverCA)}
	w.Apply()
	w.ExpectEmptyPlan()
	value := func(name string) string { return w.String("output.agent_values", "eu-west", "clusterAgent", name) }
	for agent, want := range map[string]probe.Reason{"eu-west": "", "us-east": probe.UntrustedClient} {
		result, err := probe.Run(t.Context(), probe.Settings{
			URL: value("serverUrl"), PlaneID: value("planeID"), ServerCA: serverCA.PEM(),
			ClientCertificate: w.String("output.agent_secrets", agent, "tls.crt"), ClientKey: w.String("output.agent_secrets", agent, "tls.key"),
		})
		if err != nil || result.Reason != want {
			t.Errorf("the certificate of %s, as eu-west: got %+v (%v), want the reason %q", agent, result, err, want)
		}
	}
}
