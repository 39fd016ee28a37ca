package pki

import (
	"bytes"
	"crypto/x509"
	"slices"
	"time"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

const (
	nearExpiry = 30 * day
	// chartRenewBefore is how early cert-manager renews the certificate that OpenChoreo's charts ask for.
	chartRenewBefore = 15 * day
	// gatewayCAName is the common name that the control plane's chart gives to the server CA.
	gatewayCAName = "openchoreo-cluster-gateway-ca"
)

// IsAuthority reports whether a certificate may be an issuer. Version 1 has no CA flag, and Go trusts it as a root.
func IsAuthority(certificate *x509.Certificate) bool {
	return certificate.IsCA || certificate.Version < 3
}

// unfitForClients says why no client can be verified against the certificate, or returns "".
func unfitForClients(certificate *x509.Certificate) string {
	limited := len(certificate.ExtKeyUsage)+len(certificate.UnknownExtKeyUsage) > 0
	switch {
	case limited && !slices.Contains(certificate.ExtKeyUsage, x509.ExtKeyUsageClientAuth) &&
		!slices.Contains(certificate.ExtKeyUsage, x509.ExtKeyUsageAny):
		return "its extended key usage leaves out client authentication"
	case certificate.IsCA && certificate.KeyUsage != 0 && certificate.KeyUsage&x509.KeyUsageCertSign == 0:
		return "its key usage leaves out certificate signing"
	case len(certificate.UnhandledCriticalExtensions) > 0:
		return "it has a critical extension that the gateway does not understand"
	}
	return ""
}

// ForClients returns the certificates that can vouch for a client, whatever their dates.
func (b Bundle) ForClients() Bundle {
	return slices.DeleteFunc(slices.Clone(b), func(c *x509.Certificate) bool { return unfitForClients(c) != "" })
}

// CheckClientCA judges a bundle as the roots for a plane's agents, apart from its dates. server may be empty.
func CheckClientCA(client, server Bundle) fault.List {
	const remedy = "Register ca.crt of the Secret cluster-agent-tls in the plane's own cluster, or the ca_bundle of a patchbay_agent_certificate."
	var faults fault.List
	noneFit := len(client.ForClients()) == 0
	for _, certificate := range client {
		sameKey := func(other *x509.Certificate) bool {
			return bytes.Equal(other.RawSubjectPublicKeyInfo, certificate.RawSubjectPublicKeyInfo)
		}
		switch reason := unfitForClients(certificate); {
		case slices.ContainsFunc(server, sameKey):
			faults = append(faults, fault.New("Server CA given as the client CA",
				"Certificate %s is the server CA, with which agents check the gateway. The gateway checks agents with another CA, "+
					"and would answer this one's with \"bad handshake\". %s", Name(certificate), remedy))
		case reason != "":
			unfit := fault.New("CA cannot vouch for clients", "The gateway verifies no agent against certificate %s: %s. %s",
				Name(certificate), reason, remedy)
			unfit.Warning = !noneFit
			faults = append(faults, unfit)
		case len(server) == 0 && certificate.Subject.CommonName == gatewayCAName:
			faults = append(faults, fault.Warn("Client CA looks like the server CA",
				"Certificate %s is named like the gateway's own CA. That works only for an agent whose certificate it issued, "+
					"as in a single cluster. Otherwise: %s", Name(certificate), remedy))
		}
	}
	return faults
}

// CheckLifetime says whether a client CA admits agents now, and for how much longer.
func CheckLifetime(client Bundle, now time.Time) fault.List {
	fit := client.ForClients()
	if len(fit) == 0 {
		return nil
	}
	end := fit.NotAfter()
	if now.After(end) {
		return fault.List{fault.New("Client CA has expired",
			"Every certificate that could vouch for an agent has expired, the last on %s, so the gateway refuses every agent. "+
				"Register the CA of the agent's current certificate.", Date(end))}
	}
	live := slices.DeleteFunc(fit, func(c *x509.Certificate) bool { return now.After(c.NotAfter) })

	var faults fault.List
	if !slices.ContainsFunc(live, func(c *x509.Certificate) bool { return !now.Before(c.NotBefore) }) {
		faults = append(faults, fault.Warn("Client CA is not valid yet",
			"Certificate %s is valid from %s. Until then the gateway refuses every agent.", Name(live[0]), Date(live[0].NotBefore)))
	}
	for _, certificate := range live {
		if !IsAuthority(certificate) && !issuerIn(live, certificate) {
			faults = append(faults, pinned(certificate))
		}
	}
	if end.Sub(now) < nearExpiry {
		faults = append(faults, fault.Warn("Client CA expires soon",
			"The client CA expires on %s. From then on the gateway refuses every agent: register its successor beside it first.", Date(end)))
	}
	return faults
}

func issuerIn(bundle Bundle, leaf *x509.Certificate) bool {
	return slices.ContainsFunc(bundle, func(c *x509.Certificate) bool { return leaf.CheckSignatureFrom(c) == nil })
}

func pinned(leaf *x509.Certificate) fault.Fault {
	remedy := "Register its issuer instead: ca.crt of the agent's Secret, not tls.crt."
	if bytes.Equal(leaf.RawIssuer, leaf.RawSubject) {
		remedy = "Register it again after each renewal, or use a patchbay_agent_certificate, whose CA outlives its leaves."
	}
	renewal := ""
	if due := leaf.NotAfter.Add(-chartRenewBefore); due.After(leaf.NotBefore) {
		renewal = ", and with the chart's defaults cert-manager renews it on " + Date(due)
	}
	return fault.Warn("Client CA is a leaf certificate",
		"Certificate %s is not a CA, so it admits only an agent that presents this very certificate. It works until it is renewed: "+
			"it expires on %s%s. After that the agent fails with \"bad handshake\". %s", Name(leaf), Date(leaf.NotAfter), renewal, remedy)
}
