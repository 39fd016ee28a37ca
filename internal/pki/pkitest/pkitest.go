// Package pkitest makes certificates for tests, right and wrong.
package pkitest

import (
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"net"
	"testing"
	"time"

	"github.com/patchbay/terraform-provider-patchbay/internal/pki"
)

// Day is 24 hours.
const Day = 24 * time.Hour

// Option changes a certificate before it is signed.
type Option func(*x509.Certificate)

// Valid sets the dates, relative to now.
func Valid(from, until time.Duration) Option {
	return func(c *x509.Certificate) { c.NotBefore, c.NotAfter = time.Now().Add(from), time.Now().Add(until) }
}

// ServerOnly limits a certificate to server authentication.
func ServerOnly(c *x509.Certificate) { c.ExtKeyUsage = []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth} }

// Authority makes a certificate a CA with no limit on its usage.
func Authority(c *x509.Certificate) {
	c.IsCA, c.KeyUsage, c.ExtKeyUsage = true, x509.KeyUsageCertSign, nil
}

// Hosts adds each host as a SAN of its kind.
func Hosts(hosts ...string) Option {
	return func(c *x509.Certificate) {
		for _, host := range hosts {
			if ip := net.ParseIP(host); ip != nil {
				c.IPAddresses = append(c.IPAddresses, ip)
			} else {
				c.DNSNames = append(c.DNSNames, host)
			}
		}
	}
}

// CA returns a self-signed CA that lasts a year.
func CA(t testing.TB, name string, options ...Option) pki.Pair {
	t.Helper()
	return Leaf(t, name, nil, append([]Option{Authority, Valid(-time.Hour, 365*Day)}, options...)...)
}

// Leaf returns a client certificate that lasts 90 days. With no issuer it is self-signed, as the charts' is.
func Leaf(t testing.TB, name string, issuer *pki.Pair, options ...Option) pki.Pair {
	t.Helper()
	template := &x509.Certificate{
		Subject:               pkix.Name{CommonName: name},
		KeyUsage:              x509.KeyUsageDigitalSignature,
		ExtKeyUsage:           []x509.ExtKeyUsage{x509.ExtKeyUsageClientAuth},
		BasicConstraintsValid: true,
	}
	Valid(-time.Hour, 90*Day)(template)
	for _, option := range options {
		option(template)
	}
	pair, err := pki.Issue(template, issuer)
	if err != nil {
		t.Fatal(err)
	}
	return pair
}

// TLS returns a pair in the form that crypto/tls takes.
func TLS(t testing.TB, pair pki.Pair) tls.Certificate {
	t.Helper()
	certificate, err := tls.X509KeyPair([]byte(pair.PEM()), []byte(pair.KeyPEM))
	if err != nil {
		t.Fatal(err)
	}
	return certificate
}
