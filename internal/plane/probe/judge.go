package probe

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/pki"
)

// Reason is a stable name for a problem.
type Reason string

// The reasons, in the order in which an agent would meet them.
const (
	Unreachable     Reason = "unreachable"
	WrongServerCA   Reason = "wrong_server_ca"
	InvalidServer   Reason = "invalid_server_certificate"
	MissingDNSSAN   Reason = "missing_dns_san"
	MissingIPSAN    Reason = "missing_ip_san"
	NotAGateway     Reason = "not_a_gateway"
	WrongPlaneType  Reason = "wrong_plane_type"
	TLSTerminated   Reason = "tls_terminated"
	GatewayError    Reason = "gateway_error"
	UnknownPlane    Reason = "unknown_plane"
	UntrustedClient Reason = "untrusted_client"
)

const reissue = "delete the Secret cluster-gateway-tls so that it is issued again, and restart the deployment cluster-gateway."

func problem(reason Reason, format string, args ...any) Result {
	return Result{Reason: reason, Problem: fmt.Sprintf(format, args...)}
}

// judgeFailure explains why there was no answer.
func (p *probe) judgeFailure(err error) Result {
	if refusal, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		result := p.judgeServer(refusal.UnverifiedCertificates)
		result.Server = refusal.UnverifiedCertificates[0]
		return result
	}
	if _, ok := errors.AsType[tls.RecordHeaderError](err); ok {
		return problem(NotAGateway, "Not a gateway: %s does not speak TLS. Check the port: the gateway's own is 8443.", p.address)
	}
	if network, ok := errors.AsType[*net.OpError](err); ok && network.Op == "remote error" {
		return problem(TLSTerminated, "TLS refused: %s ended the handshake (%v). The gateway refuses agents only over HTTP, "+
			"so something in front of it ends TLS, or this is not its public port. Pass TLS through to port 8443.", p.address, network.Err)
	}
	return problem(Unreachable, "Unreachable: no answer from %s (%v). Check the URL, and expose the gateway with "+
		"clusterGateway.service.type=LoadBalancer, or with clusterGateway.tlsRoute for this host name.", p.address, err)
}

// judgeServer asks about the issuer before the name. Go asks the other way round, but a stranger's names do not matter.
func (p *probe) judgeServer(chain pki.Bundle) Result {
	server, host := chain[0], p.url.Hostname()
	_, err := server.Verify(x509.VerifyOptions{Roots: p.roots.Pool(), Intermediates: chain[1:].Pool()})
	_, unknownIssuer := errors.AsType[x509.UnknownAuthorityError](err)
	switch {
	case unknownIssuer:
		return problem(WrongServerCA, "Wrong server CA: the certificate at %s was issued by %q, which is not in server_ca. Use ca.crt of the "+
			"control plane's Secret cluster-gateway-ca, not of the ConfigMap, and put it in the ConfigMap that the agent's serverCAConfigMap names.",
			p.address, server.Issuer)
	case err != nil:
		return problem(InvalidServer, "Invalid server certificate: %v. The gateway reads its certificate only at start, "+
			"so restart the deployment cluster-gateway; if the CA was renewed, copy it again.", err)
	case net.ParseIP(host) != nil:
		return problem(MissingIPSAN, "Missing IP SAN: the gateway's certificate does not list %s among its IP addresses (%s), and an address "+
			"among its DNS names does not count. Add it to spec.ipAddresses of the Certificate cluster-gateway-tls, %s",
			host, fault.Choices(IPAddresses(server)), reissue)
	}
	return problem(MissingDNSSAN, "Missing DNS SAN: the gateway's certificate is valid for %s, not %q. Add that name to "+
		"clusterGateway.tls.dnsNames, %s", fault.Choices(server.DNSNames), host, reissue)
}

// IPAddresses lists the IP SANs of a certificate.
func IPAddresses(certificate *x509.Certificate) []string {
	addresses := make([]string, len(certificate.IPAddresses))
	for i, ip := range certificate.IPAddresses {
		addresses[i] = ip.String()
	}
	return addresses
}

func (p *probe) judgeAnswer(response *http.Response, body string) Result {
	says := func(status int, text string) bool {
		return response.StatusCode == status && strings.Contains(body, text)
	}
	switch {
	case response.StatusCode == http.StatusBadRequest && response.Header.Get("Sec-WebSocket-Version") == "13":
		return Result{ClientAccepted: len(p.client) > 0}
	case says(http.StatusBadRequest, "invalid planeType"):
		return problem(WrongPlaneType, `Wrong plane type: the gateway answers %q. Before OpenChoreo 1.0 use "build", and from then on "workflow".`, body)
	case says(http.StatusUnauthorized, "no client certificate") && len(p.client) == 0:
		return Result{}
	case says(http.StatusUnauthorized, "no client certificate"):
		return problem(TLSTerminated, "TLS terminated: the client certificate did not reach the gateway, so a proxy in front of it ends TLS. "+
			"Pass TLS through, with a LoadBalancer or clusterGateway.tlsRoute.")
	case says(http.StatusUnauthorized, "CRs found with planeID"):
		return problem(UnknownPlane, "Unknown plane: the gateway knows no %s with plane ID %q that has a readable client CA. Register it, and "+
			`give the chart the same ID in clusterAgent.planeID, whose default is "default".`, p.planeType, p.planeID)
	case says(http.StatusUnauthorized, "failed to get client CA configurations"), response.StatusCode >= http.StatusInternalServerError:
		return problem(GatewayError, "Gateway error: the answer is %s, %q. That is no verdict on the certificates: "+
			"see the log of the deployment cluster-gateway.", response.Status, body)
	case says(http.StatusUnauthorized, "not valid for any CR") && len(p.client) > 0:
		return problem(UntrustedClient, `Untrusted client: no %s with plane ID %q trusts the certificate, so the agent fails with "bad handshake". %s`,
			p.planeType, p.planeID, clientRemedy(p.client[0].Leaf, time.Now()))
	}
	return problem(NotAGateway, "Not a gateway: the answer for the path %q is %s. The gateway serves only /ws, on its port 8443.",
		p.url.Path, response.Status)
}

// clientRemedy looks for the cause in the certificate, since the gateway gives none.
func clientRemedy(leaf *x509.Certificate, now time.Time) string {
	switch {
	case now.After(leaf.NotAfter) || now.Before(leaf.NotBefore):
		return fmt.Sprintf("It has expired or is not valid yet: it runs from %s to %s. Renew it, and restart the agent.",
			pki.Date(leaf.NotBefore), pki.Date(leaf.NotAfter))
	case len(pki.Bundle{leaf}.ForClients()) == 0:
		return "It is not fit for client authentication. Issue one that is."
	case slices.Equal(leaf.RawIssuer, leaf.RawSubject):
		return "It is self-signed, so this very certificate must be the plane's client_ca: register it again after each renewal."
	}
	return fmt.Sprintf("Its issuer, %q, must be in the plane's client_ca: neither the server CA nor an earlier tls.crt will do. "+
		"If the issuer is an intermediate, the agent must send it too.", leaf.Issuer)
}
