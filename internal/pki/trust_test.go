package pki_test

import (
	"crypto/x509"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/patchbay/terraform-provider-patchbay/internal/pki"
	"github.com/patchbay/terraform-provider-patchbay/internal/pki/pkitest"
	"github.com/patchbay/terraform-provider-patchbay/internal/plane/probe/probetest"
)

// TestChecksAgreeWithTheGateway has X.509 verification itself judge each case: an error means that the agent is refused.
func TestChecksAgreeWithTheGateway(t *testing.T) {
	const day = pkitest.Day
	server, ca := pkitest.CA(t, "gateway"), pkitest.CA(t, "agents")
	agent, selfSigned := pkitest.Leaf(t, "edge", &ca), pkitest.Leaf(t, "edge", nil)
	expired := pkitest.CA(t, "old", pkitest.Valid(-2*day, -day))
	soon := pkitest.CA(t, "soon", pkitest.Valid(-day, 29*day))
	forServers := pkitest.CA(t, "servers", pkitest.ServerOnly)
	noSigning := pkitest.CA(t, "mute", func(c *x509.Certificate) { c.KeyUsage = x509.KeyUsageDigitalSignature })
	intermediate := pkitest.Leaf(t, "middle", &ca, pkitest.Authority)
	from := func(issuer pki.Pair) pki.Pair { return pkitest.Leaf(t, "edge", &issuer) }

	for name, c := range map[string]struct {
		registered []pki.Pair
		agent      pki.Pair
		want       string
	}{
		"CA":                 {[]pki.Pair{ca}, agent, ""},
		"intermediate":       {[]pki.Pair{intermediate}, from(intermediate), ""},
		"with an expired CA": {[]pki.Pair{expired, ca}, agent, ""},
		"with a successor":   {[]pki.Pair{soon, ca}, agent, ""},
		"whole chain":        {[]pki.Pair{agent, ca}, agent, ""},
		"chart's leaf":       {[]pki.Pair{selfSigned}, selfSigned, "Client CA is a leaf certificate"},
		"tls.crt":            {[]pki.Pair{agent}, agent, "Client CA is a leaf certificate"},
		"near expiry":        {[]pki.Pair{soon}, from(soon), "Client CA expires soon"},
		"one unfit of two":   {[]pki.Pair{forServers, ca}, agent, "CA cannot vouch for clients"},
		"expired":            {[]pki.Pair{expired}, from(expired), "Client CA has expired"},
		"server CA":          {[]pki.Pair{server}, agent, "Server CA given as the client CA"},
		"for servers":        {[]pki.Pair{forServers}, from(forServers), "CA cannot vouch for clients"},
		"may not sign":       {[]pki.Pair{noSigning}, from(noSigning), "CA cannot vouch for clients"},
	} {
		var bundle pki.Bundle
		for _, pair := range c.registered {
			bundle = append(bundle, pair.Certificate)
		}
		faults := slices.Concat(pki.CheckClientCA(bundle, pki.Bundle{server.Certificate}), pki.CheckLifetime(bundle, time.Now()))
		if got, _, _ := strings.Cut(faults.Error(), ":"); got != c.want || len(faults) > 1 {
			t.Errorf("%s: got %v, want %q", name, faults, c.want)
		}
		if admitted := probetest.Admits(bundle.PEM(), pki.Bundle{c.agent.Certificate}); admitted != (faults.Err() == nil) {
			t.Errorf("%s: admitted is %t, but the faults are %v", name, admitted, faults)
		}
	}
}

func TestWarningsThatNeedNoServerCA(t *testing.T) {
	leaf := pkitest.Leaf(t, "edge", nil).Certificate
	for want, certificate := range map[string]*x509.Certificate{
		"renews it on " + pki.Date(leaf.NotAfter.Add(-15*pkitest.Day)): leaf,
		"looks like the server CA":                                     pkitest.CA(t, "openchoreo-cluster-gateway-ca").Certificate,
		"not valid yet":                                                pkitest.CA(t, "early", pkitest.Valid(pkitest.Day, 99*pkitest.Day)).Certificate,
	} {
		bundle := pki.Bundle{certificate}
		faults := slices.Concat(pki.CheckClientCA(bundle, nil), pki.CheckLifetime(bundle, time.Now()))
		if faults.Err() != nil || !strings.Contains(faults.Error(), want) {
			t.Errorf("got %v, want a warning with %q", faults, want)
		}
	}
}
