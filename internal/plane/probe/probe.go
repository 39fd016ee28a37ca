// Package probe dials a Cluster Gateway as an agent would, and says why an agent would fail.
//
// It sends one plain GET and never asks for the WebSocket upgrade: an upgraded connection counts as an agent, and is
// sent Kubernetes requests that are meant for the real one. The gateway judges the certificate before it looks for the
// upgrade, so its complaint about the missing upgrade proves that the certificate was accepted.
package probe

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"io"
	"net"
	"net/http"
	"net/url"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/kube"
	"github.com/patchbay/terraform-provider-patchbay/internal/pki"
	"github.com/patchbay/terraform-provider-patchbay/internal/plane"
)

// longestAnswer is ample for the gateway's one-line errors.
const longestAnswer = 1024

// Settings are the arguments of patchbay_gateway.
type Settings struct {
	URL, ServerCA string
	// Address is a host and port to dial in place of the URL's.
	Address                      string
	ClientCertificate, ClientKey string
	// Type defaults to a data plane, and PlaneID to the client certificate's common name.
	Type    plane.Type
	PlaneID string
}

// Result is what a probe found.
type Result struct {
	// Reason and Problem are empty if all is well. Problem says what is wrong and what to do about it.
	Reason  Reason
	Problem string
	// Server is the certificate that was presented, trusted or not. It is nil if the probe did not get that far.
	Server *x509.Certificate
	// ClientAccepted is false when there is no client certificate.
	ClientAccepted bool
}

type probe struct {
	url                *url.URL
	address            string
	roots              pki.Bundle
	client             []tls.Certificate
	planeType, planeID string
}

// Run probes the gateway. It fails only for invalid settings: whatever the network does is in the result.
func Run(ctx context.Context, settings Settings) (Result, error) {
	p, err := newProbe(settings)
	if err != nil {
		return Result{}, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, p.url.String(), nil)
	if err != nil {
		return Result{}, err
	}
	// A bare transport follows no redirect and, like the agent, uses no proxy.
	transport := &http.Transport{
		DisableKeepAlives: true,
		TLSClientConfig:   &tls.Config{RootCAs: p.roots.Pool(), Certificates: p.client, MinVersion: tls.VersionTLS12},
		DialContext: func(ctx context.Context, network, _ string) (net.Conn, error) {
			return new(net.Dialer).DialContext(ctx, network, p.address)
		},
	}
	defer transport.CloseIdleConnections()
	response, err := transport.RoundTrip(request)
	if err != nil {
		return p.judgeFailure(err), nil
	}
	defer func() { _ = response.Body.Close() }()
	var body []byte
	if response.StatusCode != http.StatusSwitchingProtocols {
		body, _ = io.ReadAll(io.LimitReader(response.Body, longestAnswer)) // What arrived is judged.
	}
	result := p.judgeAnswer(response, strings.TrimSpace(string(body)))
	result.Server = response.TLS.PeerCertificates[0]
	return result, nil
}

func newProbe(s Settings) (*probe, error) {
	faults := kube.CheckShortName(s.PlaneID, "plane_id")
	roots, err := pki.ParseArgument("server_ca", s.ServerCA)
	faults.Add(err)
	client, err := clientPair(s.ClientCertificate, s.ClientKey)
	faults.Add(err)
	target, err := url.Parse(s.URL)
	if err != nil || target.Scheme != "wss" && target.Scheme != "https" || target.Hostname() == "" {
		faults.Add(fault.New("Invalid URL", `url must look like "wss://gateway.example.com:8443/ws". Found: %q.`, s.URL).On("url"))
	}
	if _, _, err := net.SplitHostPort(s.Address); s.Address != "" && err != nil {
		faults.Add(fault.New("Invalid address", `address must be a host and a port, such as "192.0.2.7:8443". Found: %q.`, s.Address).On("address"))
	}
	if len(faults) > 0 {
		return nil, faults
	}

	p := &probe{url: target, roots: roots, client: client, planeType: string(cmp.Or(s.Type, plane.Data)) + "plane", planeID: s.PlaneID}
	if p.planeID == "" && len(client) > 0 {
		p.planeID = client[0].Leaf.Subject.CommonName
	}
	// The gateway wants some ID before it looks for a certificate.
	p.planeID = cmp.Or(p.planeID, "default")
	p.address = cmp.Or(s.Address, net.JoinHostPort(target.Hostname(), cmp.Or(target.Port(), "443")))
	query := target.Query()
	query.Set("planeType", p.planeType)
	query.Set("planeID", p.planeID)
	target.Scheme, target.RawQuery = "https", query.Encode()
	return p, nil
}

func clientPair(certificate, key string) ([]tls.Certificate, error) {
	if certificate == "" && key == "" {
		return nil, nil
	}
	chain, err := pki.ParseArgument("client_certificate", certificate)
	if err != nil {
		return nil, err
	}
	pair, err := tls.X509KeyPair([]byte(chain.PEM()), []byte(key))
	if err != nil {
		// Attached to the certificate, since Terraform prints the source of a faulty argument.
		return nil, fault.New("Key does not fit the certificate", "client_key must be the PEM key of client_certificate: %v.",
			err).On("client_certificate")
	}
	return []tls.Certificate{pair}, nil
}
