package acceptance_test

import (
	"fmt"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/patchbay/terraform-provider-patchbay/internal/kube"
	"github.com/patchbay/terraform-provider-patchbay/internal/kubetest"
	"github.com/patchbay/terraform-provider-patchbay/internal/pki"
	"github.com/patchbay/terraform-provider-patchbay/internal/pki/pkitest"
	"github.com/patchbay/terraform-provider-patchbay/internal/plane/probe"
	"github.com/patchbay/terraform-provider-patchbay/internal/plane/probe/probetest"
	"github.com/patchbay/terraform-provider-patchbay/internal/tftest"
)

const certificate = "patchbay_agent_certificate.edge"

// gatewayOf starts a gateway that trusts what the cluster's ClusterDataPlanes say at the moment of each handshake.
func gatewayOf(t *testing.T, cluster *kubetest.Cluster, serverCA pki.Pair) (url string) {
	t.Helper()
	server := pkitest.Leaf(t, "gateway", &serverCA, pkitest.ServerOnly, pkitest.Hosts("127.0.0.1", "gateway.example.com"))
	return "wss://" + probetest.Start(t, server, func(planeType, planeID string) (authorities []string, _ error) {
		for _, plane := range cluster.List("ClusterDataPlane") {
			if planeType == "dataplane" && (kube.Field{"spec", "planeID"}).Text(plane.Object) == planeID {
				authorities = append(authorities, kube.Field{"spec", "clusterAgent", "clientCA", "value"}.Text(plane.Object))
			}
		}
		return authorities, nil
	}) + "/ws"
}

func TestHandshakesThroughARotation(t *testing.T) {
	t.Parallel()
	cluster, serverCA := kubetest.Start(t, kubetest.PlaneCRDs()...), pkitest.CA(t, "gateway")
	url := gatewayOf(t, cluster, serverCA)
	w := connected(t, cluster, `resource "patchbay_agent_certificate" "edge" {
  plane_id = "edge"
  # settings
}
`+dataPlane("edge", "client_ca = "+certificate+".ca_bundle"))
	apply := func(setting string) probe.Settings {
		w.Replace("main.tf", "# settings", setting+"\n# settings")
		expectEqual(t, "warnings", len(w.Apply()), 0)
		return probe.Settings{
			URL: url, ServerCA: serverCA.PEM(), ClientCertificate: w.String(certificate, "certificate"), ClientKey: w.String(certificate, "private_key"),
		}
	}
	expect := func(when string, agent probe.Settings, want probe.Reason) {
		t.Helper()
		if result, err := probe.Run(t.Context(), agent); err != nil || result.Reason != want || result.ClientAccepted != (want == "") {
			t.Errorf("%s: got %+v (%v), want the reason %q", when, result, err, want)
		}
	}
	first := apply("")
	expect("before", first, "")
	bundle := w.String(certificate, "ca_bundle")

	renewed := apply(`renew_trigger = "1"`)
	expectEqual(t, "renewed", renewed.ClientKey != first.ClientKey, true)
	expectEqual(t, "bundle after a renewal", w.String(certificate, "ca_bundle"), bundle)

	rotated := apply(`rotate_trigger = "1"`)
	expectEqual(t, "bundle in the overlap", w.String(certificate, "ca_bundle"), w.String(certificate, "ca_certificate")+bundle)
	for name, agent := range map[string]probe.Settings{"first": first, "renewed": renewed, "rotated": rotated} {
		expect("in the overlap, the "+name+" certificate", agent, "")
	}
	w.ExpectEmptyPlan()

	// The overlap ends by the clock alone, here because the state says that it began long ago.
	w.Replace(tftest.StateFile, fmt.Sprintf(`"retired_at": %q`, w.String(certificate, "retired_cas", "0", "retired_at")), `"retired_at": "2001-01-01T00:00:00Z"`)
	expectEqual(t, "the agent after the overlap", apply(""), rotated)
	expect("after, the new certificate", rotated, "")
	expect("after, the old certificate", renewed, probe.UntrustedClient)
	w.ExpectEmptyPlan()
}

func TestRenewalFallsDueByTheClockOfThePlan(t *testing.T) {
	t.Parallel()
	w := offline(t, `resource "patchbay_agent_certificate" "edge" {
  plane_id     = "edge"
  validity     = "1h"
  renew_before = "1m"
}`)
	w.Apply()
	first, ca := w.String(certificate, "certificate"), w.String(certificate, "ca_bundle")
	end, err := time.Parse(time.RFC3339, w.String(certificate, "not_after"))
	if err != nil {
		t.Fatal(err)
	}

	// Without a refresh, the plan's clock stands at the creation. The certificate is due by the time of the apply,
	// which must still do as planned.
	w.Replace("main.tf", `"1m"`, `"59m57s"`)
	expectEqual(t, "planned certificate", w.Plan("-refresh=false").Value(certificate, "certificate"), first)
	time.Sleep(time.Until(end.Add(-59*time.Minute - 57*time.Second)))
	w.Apply(tftest.PlanFile)
	expectEqual(t, "certificate", w.String(certificate, "certificate"), first)

	plan := w.Plan()
	expectEqual(t, "planned certificate", plan.Value(certificate, "certificate"), tftest.Unknown)
	expectEqual(t, "planned bundle", plan.Value(certificate, "ca_bundle"), ca)
	w.Apply(tftest.PlanFile)
	expectEqual(t, "renewed", w.String(certificate, "certificate") != first, true)

	// A setting that is unknown at plan, and turns out the same, issues nothing.
	w.Replace("main.tf", `"59m57s"`, "terraform_data.later.output")
	w.Write("later.tf", `resource "terraform_data" "later" { input = "1m" }`)
	second := w.String(certificate, "certificate")
	w.Apply()
	expectEqual(t, "certificate", w.String(certificate, "certificate"), second)

	w.Replace("main.tf", "terraform_data.later.output", `"2h"`)
	w.PlanFails().Expect(t, "Durations do not fit together", "renew_before =")
}

// TestJoinWithTheChartsCertificate is the guide's procedure in one apply, on two clusters.
func TestJoinWithTheChartsCertificate(t *testing.T) {
	t.Parallel()
	control, remote := kubetest.Start(t, kubetest.PlaneCRDs()...), kubetest.Start(t)
	serverCA, agent := pkitest.CA(t, "gateway"), pkitest.Leaf(t, "edge", nil)
	control.SetSecret("openchoreo-control-plane", "cluster-gateway-ca", map[string]string{"ca.crt": serverCA.PEM(), "tls.key": serverCA.KeyPEM})
	var looks atomic.Int32
	remote.Intercept(func(rw http.ResponseWriter, r *http.Request, next http.Handler) {
		switch looks.Add(1) {
		case 2:
			remote.SetSecret("openchoreo-data-plane", "cluster-agent-tls", map[string]string{"ca.crt": ""})
		case 3:
			remote.SetSecret("openchoreo-data-plane", "cluster-agent-tls", map[string]string{"ca.crt": agent.PEM(), "tls.key": agent.KeyPEM})
		}
		next.ServeHTTP(rw, r)
	})
	w := connected(t, control, fmt.Sprintf(`
data "patchbay_cluster_ca" "gateway" { role = "gateway" }
data "patchbay_cluster_ca" "agent" {
  for_each   = { edge = %q }
  role       = "agent"
  kubernetes = { config_path = each.value }
}
data "patchbay_gateway" "server" {
  url       = %[2]q
  server_ca = data.patchbay_cluster_ca.gateway.pem
}
check "agent" {
  data "patchbay_gateway" "agent" {
    url                = %[2]q
    server_ca          = data.patchbay_cluster_ca.gateway.pem
    client_certificate = file("agent.pem")
    client_key         = file("agent.key")
    plane_id           = "edge"
  }
  assert {
    condition     = data.patchbay_gateway.agent.ok
    error_message = data.patchbay_gateway.agent.problem
  }
}
`, remote.Kubeconfig, gatewayOf(t, control, serverCA))+
		dataPlane("edge", `client_ca = data.patchbay_cluster_ca.agent["edge"].pem`, "server_ca = data.patchbay_cluster_ca.gateway.pem"))
	w.WriteFiles(map[string]string{"agent.pem": agent.PEM(), "agent.key": agent.KeyPEM})
	w.Plan().Warnings.Expect(t, "Check block assertion failed", "Unknown plane", "clusterAgent.planeID")
	w.Apply(tftest.PlanFile)
	for name, want := range map[string]string{
		"ok": "true", "problem": `""`, "client_accepted": "false", "dns_names": "[gateway.example.com]", "ip_addresses": "[127.0.0.1]",
	} {
		expectField(t, w.Values(), want, "data.patchbay_gateway.server", name)
	}
	expectEqual(t, "not_after", w.Value("data.patchbay_cluster_ca.gateway", "not_after"), pki.Date(serverCA.Certificate.NotAfter))
	if strings.Contains(w.Read(tftest.StateFile), strings.Split(serverCA.KeyPEM, "\n")[1]) {
		t.Error("the server CA's key is in the state")
	}
	expectEqual(t, "warnings, of which the leaf is one", len(w.Plan().Warnings), 1)

	// What the warning foretold.
	renewed := pkitest.Leaf(t, "edge", nil)
	w.WriteFiles(map[string]string{"agent.pem": renewed.PEM(), "agent.key": renewed.KeyPEM})
	w.Plan().Warnings.Expect(t, "Untrusted client", "bad handshake", "after each renewal")
}

func TestCertificateThatIsNeverIssued(t *testing.T) {
	t.Parallel()
	cluster := kubetest.Start(t)
	w := connected(t, cluster, "")
	read := func(planeType string) func(string) tftest.Diagnostics {
		return func(limit string) tftest.Diagnostics {
			w.Write("main.tf", fmt.Sprintf(`data "patchbay_cluster_ca" "agent" {
  role       = "agent"
  plane_type = %q
  timeouts   = { read = %q }
}`, planeType, limit))
			return w.PlanFails()
		}
	}
	expectAtTimeout(t, read("data"), "CA has not been issued", "openchoreo-data-plane/cluster-agent-tls", "has no cert-manager")

	cluster.Install(kubetest.CertificateCRD())
	cluster.Create(`{apiVersion: cert-manager.io/v1, kind: Certificate, metadata: {name: cluster-agent-dataplane-tls, namespace: openchoreo-data-plane},
  spec: {secretName: cluster-agent-tls}, status: {conditions: [{type: Ready, status: "False", message: Issuer not found}]}}`)
	expectAtTimeout(t, read("data"), "cluster-agent-dataplane-tls", "Issuer not found", "may create Secrets")
	expectAtTimeout(t, read("workflow"), "openchoreo-workflow-plane", "the chart is not installed")

	cluster.SetSecret("openchoreo-observability-plane", "cluster-agent-tls", map[string]string{"ca.crt": "placeholder"})
	read("observability")("5m").Expect(t, "Not a certificate", "openchoreo-observability-plane")
}
