package probe_test

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/patchbay/terraform-provider-patchbay/internal/pki"
	"github.com/patchbay/terraform-provider-patchbay/internal/pki/pkitest"
	"github.com/patchbay/terraform-provider-patchbay/internal/plane"
	"github.com/patchbay/terraform-provider-patchbay/internal/plane/probe"
	"github.com/patchbay/terraform-provider-patchbay/internal/plane/probe/probetest"
)

func TestEachSymptomHasItsDiagnosis(t *testing.T) {
	const name = "gateway.example.com"
	serverCA, clientCA := pkitest.CA(t, "gateway"), pkitest.CA(t, "agents")
	agent, intermediate := pkitest.Leaf(t, "edge", &clientCA), pkitest.Leaf(t, "middle", &clientCA, pkitest.Authority)
	indirect, past := pkitest.Leaf(t, "edge", &intermediate), pkitest.Valid(-2*time.Hour, -time.Hour)
	registered := map[string][]string{
		"edge": {clientCA.PEM()}, "swapped": {serverCA.PEM()}, "pinned": {pkitest.Leaf(t, "edge", &clientCA).PEM()},
	}
	serverWith := func(options ...pkitest.Option) pki.Pair {
		return pkitest.Leaf(t, "gateway", &serverCA, append(options, pkitest.ServerOnly)...)
	}
	gatewayWith := func(options ...pkitest.Option) string {
		return probetest.Start(t, serverWith(options...), func(_, planeID string) ([]string, error) {
			if planeID == "unlisted" {
				return nil, errors.New("forbidden")
			}
			return registered[planeID], nil
		})
	}
	other := func(auth tls.ClientAuthType, handler http.Handler) string {
		return probetest.Serve(t, serverWith(pkitest.Hosts(name)), auth, handler)
	}
	gateway := gatewayWith(pkitest.Hosts(name))
	plain := httptest.NewServer(http.NotFoundHandler())
	defer plain.Close()

	type change = func(*probe.Settings)
	at := func(address string) change { return func(s *probe.Settings) { s.Address = address } }
	as := func(planeID string) change { return func(s *probe.Settings) { s.PlaneID = planeID } }
	with := func(pair pki.Pair, chain string) change {
		return func(s *probe.Settings) { s.ClientCertificate, s.ClientKey = pair.PEM()+chain, pair.KeyPEM }
	}
	for symptom, c := range map[string]struct {
		change change
		reason probe.Reason
		remedy string
	}{
		"all is well":       {at(gateway), "", ""},
		"no client pair":    {func(s *probe.Settings) { s.ClientCertificate, s.ClientKey = "", "" }, "", ""},
		"intermediate sent": {with(indirect, intermediate.PEM()), "", ""},
		"wrong CA and name": {func(s *probe.Settings) { s.ServerCA, s.URL = clientCA.PEM(), "wss://other.example.com/ws" }, probe.WrongServerCA, "not of the ConfigMap"},
		"regenerated CA":    {func(s *probe.Settings) { s.ServerCA = pkitest.CA(t, "gateway").PEM() }, probe.WrongServerCA, "serverCAConfigMap"},
		"expired server":    {at(gatewayWith(pkitest.Hosts(name), past)), probe.InvalidServer, "restart"},
		"in-cluster names":  {at(gatewayWith(pkitest.Hosts("cluster-gateway.svc"))), probe.MissingDNSSAN, `valid for "cluster-gateway.svc", not "` + name},
		"IP as a DNS SAN": {func(s *probe.Settings) {
			s.URL, s.Address = "wss://"+gatewayWith(func(c *x509.Certificate) { c.DNSNames = []string{"127.0.0.1"} })+"/ws", ""
		}, probe.MissingIPSAN, "spec.ipAddresses"},
		"no TLS":     {at(plain.Listener.Addr().String()), probe.NotAGateway, "does not speak TLS"},
		"wrong path": {func(s *probe.Settings) { s.URL = "wss://" + name }, probe.NotAGateway, "only /ws"},
		"redirect":   {at(other(tls.NoClientCert, http.RedirectHandler("/ws", http.StatusFound))), probe.NotAGateway, "302"},
		"proxy ends TLS": {at(other(tls.NoClientCert, http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			http.Error(w, "no client certificate presented", http.StatusUnauthorized)
		}))), probe.TLSTerminated, "Pass TLS through"},
		"build plane on 1.x":    {func(s *probe.Settings) { s.Type = plane.Build }, probe.WrongPlaneType, `"workflow"`},
		"gateway cannot list":   {as("unlisted"), probe.GatewayError, "no verdict"},
		"chart's default ID":    {as("default"), probe.UnknownPlane, "clusterAgent.planeID"},
		"server CA registered":  {as("swapped"), probe.UntrustedClient, "neither the server CA"},
		"old leaf registered":   {as("pinned"), probe.UntrustedClient, "earlier tls.crt"},
		"intermediate withheld": {with(indirect, ""), probe.UntrustedClient, "must send it too"},
		"expired client":        {with(pkitest.Leaf(t, "edge", &clientCA, past), ""), probe.UntrustedClient, "expired"},
		"server's leaf":         {with(pkitest.Leaf(t, "edge", &clientCA, pkitest.ServerOnly), ""), probe.UntrustedClient, "not fit"},
	} {
		settings := probe.Settings{URL: "wss://" + name + "/ws", Address: gateway, ServerCA: serverCA.PEM()}
		with(agent, "")(&settings)
		c.change(&settings)
		result, err := probe.Run(t.Context(), settings)
		if err != nil || result.Reason != c.reason || !strings.Contains(result.Problem, c.remedy) {
			t.Errorf("%s: got %s, %q (%v); want %s, %q", symptom, result.Reason, result.Problem, err, c.reason, c.remedy)
		}
		if want := c.reason == "" && settings.ClientKey != ""; result.ClientAccepted != want || (result.Server == nil) != (symptom == "no TLS") {
			t.Errorf("%s: accepted is %t, and a certificate was seen: %t", symptom, result.ClientAccepted, result.Server != nil)
		}
	}
}

func TestUnreachable(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	settings := probe.Settings{URL: "wss://" + listener.Addr().String() + "/ws", ServerCA: pkitest.CA(t, "gateway").PEM()}
	expect := func(timeout time.Duration, cause string) {
		ctx, cancel := context.WithTimeout(t.Context(), timeout)
		defer cancel()
		result, err := probe.Run(ctx, settings)
		if err != nil || result.Reason != probe.Unreachable || !strings.Contains(result.Problem, cause) || !strings.Contains(result.Problem, "LoadBalancer") {
			t.Errorf("got %+v (%v), want unreachable for %q", result, err, cause)
		}
	}
	expect(100*time.Millisecond, "no answer")
	_ = listener.Close()
	expect(time.Minute, "refused")
}

func TestInvalidSettingsAreAllReported(t *testing.T) {
	agent, stranger := pkitest.Leaf(t, "edge", nil), pkitest.Leaf(t, "other", nil)
	_, err := probe.Run(t.Context(), probe.Settings{
		URL: "ws://127.0.0.1/ws", Address: "127.0.0.1", ServerCA: "placeholder", PlaneID: "Edge", ClientCertificate: agent.PEM(), ClientKey: stranger.KeyPEM,
	})
	for _, want := range []string{"Invalid URL", "Invalid address", "in the Secret", "plane_id must be", "Key does not fit"} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
