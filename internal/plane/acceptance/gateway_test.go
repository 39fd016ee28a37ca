package acceptance_test

import (
	"fmt"
	"net"
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/pki/pkitest"
	"github.com/patchbay/terraform-provider-patchbay/internal/plane/probe/probetest"
)

// TestGatewayProblemsAreResultsNotErrors has one case of each symptom. Package probe has their variants.
func TestGatewayProblemsAreResultsNotErrors(t *testing.T) {
	t.Parallel()
	serverCA, agent := pkitest.CA(t, "gateway"), pkitest.Leaf(t, "edge", nil)
	registered := map[string][]string{"edge": {agent.PEM()}, "swapped": {serverCA.PEM()}}
	gateway := probetest.Start(t, pkitest.Leaf(t, "gateway", &serverCA, pkitest.ServerOnly, pkitest.Hosts("gateway.example.com")),
		func(_, planeID string) ([]string, error) { return registered[planeID], nil })
	silent, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = silent.Close() }()

	w := offline(t, fmt.Sprintf(`
data "patchbay_gateway" "probe" {
  for_each = {
    ""               = {}
    unreachable      = { address = %q, timeout = "100ms" }
    wrong_server_ca  = { server_ca = "ca.pem" }
    missing_dns_san  = { host = "other.example.com" }
    missing_ip_san   = { host = "127.0.0.1" }
    unknown_plane    = { plane_id = "default" }
    untrusted_client = { plane_id = "swapped" }
  }
  url                = "wss://${try(each.value.host, "gateway.example.com")}/ws"
  address            = try(each.value.address, %q)
  server_ca          = file(try(each.value.server_ca, "server.pem"))
  client_certificate = file("agent.pem")
  client_key         = file("agent.key")
  plane_id           = try(each.value.plane_id, null)
  timeouts           = { read = try(each.value.timeout, "1m") }
}`, silent.Addr(), gateway))
	w.WriteFiles(map[string]string{"server.pem": serverCA.PEM(), "agent.pem": agent.PEM(), "agent.key": agent.KeyPEM})
	w.Apply()
	expectEqual(t, "probes", len(w.Values()), 7)
	for address := range w.Values() {
		reason := strings.Split(address, `"`)[1]
		expectEqual(t, address, []any{w.Value(address, "reason"), w.Value(address, "ok"), w.Value(address, "problem") == ""},
			[]any{reason, reason == "", reason == ""})
	}

	w.Write("server.pem", "placeholder")
	w.PlanFails().Expect(t, "Not a certificate", "the Secret of that name", "server_ca ")
}
