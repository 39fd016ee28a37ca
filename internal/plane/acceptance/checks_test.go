package acceptance_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/pki"
	"github.com/patchbay/terraform-provider-patchbay/internal/pki/pkitest"
	"github.com/patchbay/terraform-provider-patchbay/internal/tftest"
)

func dataPlane(name string, arguments ...string) string {
	return fmt.Sprintf("resource \"patchbay_plane\" %[1]q {\n  name = %[1]q\n  type = \"data\"\n  %s\n}\n", name, strings.Join(arguments, "\n  "))
}

func clientCA(text string) string { return fmt.Sprintf("client_ca = %q", text) }

func TestTrustMistakesFailThePlan(t *testing.T) {
	t.Parallel()
	server := pkitest.CA(t, "gateway")
	w := offline(t, dataPlane("placeholder", clientCA("# Placeholder, to be replaced"))+
		dataPlane("key", "client_ca = <<-EOT\n"+server.PEM()+server.KeyPEM+"EOT")+
		dataPlane("swapped", clientCA(server.PEM()), fmt.Sprintf("server_ca = %q", server.PEM()))+
		dataPlane("unfit", clientCA(pkitest.CA(t, "servers", pkitest.ServerOnly).PEM()))+
		dataPlane("none")+
		dataPlane("typo", `client_ca = file("ca.pem")`, `gateway = { host = "apps.example.com" }`))
	refused := w.PlanFails()
	refused.Expect(t, "Not a certificate", "the Secret of that name", "client_ca =")
	refused.Expect(t, "Private key given as a certificate", "patchbay_plane.key")
	refused.Expect(t, "Server CA given as the client CA", "bad handshake", "client_ca =")
	refused.Expect(t, "CA cannot vouch for clients", "client authentication", "client_ca =")
	refused.Expect(t, "Plane has no client CA", "patchbay_plane.none")
	refused.Expect(t, "Gateway is empty", "gateway =")
	if output, _ := w.Try("plan", "-no-color"); strings.Contains(output, strings.Split(server.KeyPEM, "\n")[1]) {
		t.Errorf("the key is printed:\n%s", output)
	}

	w.Write("main.tf", dataPlane("old", clientCA(pkitest.CA(t, "old", pkitest.Valid(-2*pkitest.Day, -pkitest.Day)).PEM())))
	w.PlanFails().Expect(t, "Client CA has expired", "client_ca =")
}

func TestWarningsAtPlan(t *testing.T) {
	t.Parallel()
	leaf := pkitest.Leaf(t, "edge", nil)
	w := offline(t, dataPlane("leaf", clientCA(leaf.PEM()))+
		dataPlane("soon", clientCA(pkitest.CA(t, "soon", pkitest.Valid(-time.Hour, 9*pkitest.Day)).PEM()))+`
resource "patchbay_plane" "watch" {
  name         = "watch"
  type         = "observability"
  client_ca    = file("ca.pem")
  observer_url = "http://observer.openchoreo-observability-plane.svc.cluster.local:8080"
}`)
	plan, end := w.Plan(), pki.Date(leaf.Certificate.NotAfter)
	plan.Warnings.Expect(t, "Client CA is a leaf certificate", end, "client_ca =")
	plan.Warnings.Expect(t, "Client CA expires soon", "patchbay_plane.soon")
	plan.Warnings.Expect(t, "URL is cluster-local", "observer_url =")
	expectEqual(t, "warnings", len(plan.Warnings), 3)
	expectEqual(t, "client_ca_not_after", plan.Value("patchbay_plane.leaf", "client_ca_not_after"), end)
}

func TestPlaneWhoseCAHasExpiredCanBeDestroyed(t *testing.T) {
	t.Parallel()
	current, expired := pkitest.CA(t, "agents").PEM(), pkitest.CA(t, "agents", pkitest.Valid(-2*pkitest.Day, -pkitest.Day)).PEM()
	w := offline(t, dataPlane("edge", clientCA(current), "register = false"))
	w.Apply()
	for _, file := range []string{"main.tf", tftest.StateFile} {
		w.Replace(file, fmt.Sprintf("%q", current), fmt.Sprintf("%q", expired))
	}
	w.Plan().Warnings.Expect(t, "Client CA has expired")
	w.Destroy()
}

func TestRefIsKnownBeforeTheCertificates(t *testing.T) {
	t.Parallel()
	w := offline(t, `
resource "patchbay_agent_certificate" "edge" { plane_id = "edge" }
resource "terraform_data" "later" { input = "later" }
resource "patchbay_plane" "watch" {
  name         = "watch"
  type         = "observability"
  register     = false
  client_ca    = patchbay_agent_certificate.edge.ca_bundle
  observer_url = "https://${terraform_data.later.output}.example.com"
}
resource "patchbay_plane" "vague" {
  name                = terraform_data.later.output
  type                = terraform_data.later.output == "later" ? "data" : "workflow"
  namespace           = terraform_data.later.output
  register            = false
  client_ca_secret    = terraform_data.later.output == "later" ? { name = "ca" } : null
  gateway             = { ingress = { external = { name = terraform_data.later.output, http = { host = terraform_data.later.output, port = length(terraform_data.later.output) } } } }
  labels              = { when = terraform_data.later.output }
  observability_plane = terraform_data.later.output == "later" ? { name = "watch" } : null
}
`+dataPlane("edge", "register = false", "client_ca = patchbay_agent_certificate.edge.ca_bundle",
		`secret_store = "vault"`, "observability_plane = patchbay_plane.watch"))
	plan := w.Plan()
	expectEqual(t, "manifest", plan.Value("patchbay_plane.edge", "manifest"), tftest.Unknown)
	expectEqual(t, "a ref with an unknown URL", plan.Value("patchbay_plane.watch", "ref"), tftest.Unknown)
	found, err := feature.ParsePlane(plan.String("patchbay_plane.edge", "ref"))
	if err != nil {
		t.Fatal(err)
	}
	expectField(t, found.Object, "{planeID: edge, secretStoreRef: {name: vault}, observabilityPlaneRef: {kind: ClusterObservabilityPlane, name: watch}}", "spec")
	w.Apply(tftest.PlanFile)
	w.ExpectEmptyPlan()
}

func TestAgentValues(t *testing.T) {
	t.Parallel()
	w := offline(t, `output "values" {
  value = provider::patchbay::agent_values({ plane_id = "edge", server_url = "wss://gateway.example.com/ws", client_secret_name = null })
}`)
	w.Apply()
	expectField(t, w.Values(), `clusterAgent: {enabled: true, planeID: edge, serverUrl: "wss://gateway.example.com/ws", tls: {
  enabled: true, generateCerts: true, serverCAConfigMap: cluster-gateway-ca, clientSecretName: cluster-agent-tls, caSecretName: ""}}`, "output.values")
	w.Replace("main.tf", "plane_id", "planeID")
	w.PlanFails().Expect(t, `There is no setting "planeID"`, "plane_id is required")
}
