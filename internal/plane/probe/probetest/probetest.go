// Package probetest is a stand-in for OpenChoreo's Cluster Gateway. It makes real TLS handshakes, and gives the
// gateway's answers in the gateway's order, but carries no traffic.
package probetest

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"slices"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/pki"
	"github.com/patchbay/terraform-provider-patchbay/internal/pki/pkitest"
)

// Lookup returns the client CA of each plane resource with a type, such as "dataplane", and a plane ID.
type Lookup func(planeType, planeID string) ([]string, error)

// Start serves a gateway on 127.0.0.1 and returns its host and port. A request for an upgrade fails the test.
func Start(t testing.TB, server pki.Pair, lookup Lookup) string {
	t.Helper()
	mux := http.NewServeMux()
	mux.HandleFunc("/ws", func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("Upgrade") != "" || r.Header.Get("Sec-WebSocket-Key") != "" {
			t.Error("the gateway was asked for an upgrade, which would enrol the caller as an agent")
		}
		status, text := answer(r, lookup)
		if text == "Bad Request" {
			w.Header().Set("Sec-WebSocket-Version", "13")
		}
		http.Error(w, text, status)
	})
	return Serve(t, server, tls.RequestClientCert, mux)
}

// Serve serves any handler over TLS on 127.0.0.1, and returns its host and port.
func Serve(t testing.TB, server pki.Pair, clientAuth tls.ClientAuthType, handler http.Handler) string {
	t.Helper()
	listener := httptest.NewUnstartedServer(handler)
	listener.Config.ErrorLog = log.New(io.Discard, "", 0) // Failed handshakes are what the tests are after.
	listener.TLS = &tls.Config{Certificates: []tls.Certificate{pkitest.TLS(t, server)}, ClientAuth: clientAuth, MinVersion: tls.VersionTLS12}
	listener.StartTLS()
	t.Cleanup(listener.Close)
	return listener.Listener.Addr().String()
}

func answer(r *http.Request, lookup Lookup) (status int, text string) {
	const refused = "client certificate verification failed: "
	planeType, planeID := r.URL.Query().Get("planeType"), r.URL.Query().Get("planeID")
	switch {
	case planeType == "" || planeID == "":
		return http.StatusBadRequest, "missing plane parameter"
	case !slices.Contains([]string{"dataplane", "workflowplane", "observabilityplane"}, planeType):
		return http.StatusBadRequest, "invalid planeType"
	case len(r.TLS.PeerCertificates) == 0:
		return http.StatusUnauthorized, "no client certificate presented"
	}
	authorities, err := lookup(planeType, planeID)
	switch {
	case err != nil:
		return http.StatusUnauthorized, refused + "failed to get client CA configurations: " + err.Error()
	case len(authorities) == 0:
		return http.StatusUnauthorized, refused + fmt.Sprintf("no %s CRs found with planeID '%s'", planeType, planeID)
	case !slices.ContainsFunc(authorities, func(ca string) bool { return Admits(ca, r.TLS.PeerCertificates) }):
		return http.StatusUnauthorized, refused + "certificate not valid for any CR"
	}
	return http.StatusBadRequest, "Bad Request"
}

// Admits is the gateway's verdict on a chain, given the text of a plane's client CA.
func Admits(clientCA string, chain []*x509.Certificate) bool {
	roots := x509.NewCertPool()
	roots.AppendCertsFromPEM([]byte(clientCA))
	_, err := chain[0].Verify(x509.VerifyOptions{
		Roots: roots, Intermediates: pki.Bundle(chain[1:]).Pool(), KeyUsages: []x509.ExtKeyUsage{x509.ExtKeyUsageClientAuth},
	})
	return err == nil
}
