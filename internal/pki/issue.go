package pki

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"fmt"
	"time"
)

// clockSkew backdates certificates, for a gateway whose clock is behind ours.
const clockSkew = 5 * time.Minute

// Pair is a certificate with its private key.
type Pair struct {
	Certificate *x509.Certificate
	// KeyPEM is in PKCS #8.
	KeyPEM string
	key    crypto.PrivateKey
}

// ParsePair reads a certificate and the key that belongs to it.
func ParsePair(certificatePEM, keyPEM string) (Pair, error) {
	parsed, err := tls.X509KeyPair([]byte(certificatePEM), []byte(keyPEM))
	if err != nil {
		return Pair{}, err
	}
	return Pair{Certificate: parsed.Leaf, KeyPEM: keyPEM, key: parsed.PrivateKey}, nil
}

// PEM writes the certificate.
func (p Pair) PEM() string { return Bundle{p.Certificate}.PEM() }

// Issue makes a new ECDSA P-256 key and a certificate for it. With no issuer, the certificate signs itself.
func Issue(template *x509.Certificate, issuer *Pair) (Pair, error) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return Pair{}, fmt.Errorf("generating a key: %w", err)
	}
	if issuer == nil {
		issuer = &Pair{Certificate: template, key: key}
	}
	der, err := x509.CreateCertificate(rand.Reader, template, issuer.Certificate, key.Public(), issuer.key)
	if err != nil {
		return Pair{}, fmt.Errorf("signing a certificate: %w", err)
	}
	certificate, err := x509.ParseCertificate(der)
	if err != nil {
		return Pair{}, fmt.Errorf("reading a new certificate: %w", err)
	}
	keyDER, err := x509.MarshalPKCS8PrivateKey(key)
	if err != nil {
		return Pair{}, fmt.Errorf("encoding a key: %w", err)
	}
	return Pair{certificate, string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: keyDER})), key}, nil
}

func newCA(planeID string, now time.Time, validity time.Duration) (Pair, error) {
	return Issue(&x509.Certificate{
		// A common name has room for 64 characters, and a plane ID may take 63. The serial number tells the
		// generations in a bundle apart, for people and for verifiers that look issuers up by name.
		Subject:               pkix.Name{CommonName: planeID, OrganizationalUnit: []string{"Agent CA"}, SerialNumber: rand.Text()[:8]},
		NotBefore:             now.Add(-clockSkew),
		NotAfter:              now.Add(validity),
		KeyUsage:              x509.KeyUsageCertSign | x509.KeyUsageCRLSign,
		ExtKeyUsage:           []x509.ExtKeyUsage{x509.ExtKeyUsageClientAuth},
		BasicConstraintsValid: true,
		IsCA:                  true,
		MaxPathLenZero:        true,
	}, nil)
}

func newLeaf(planeID string, ca Pair, now time.Time, validity time.Duration) (Pair, error) {
	return Issue(&x509.Certificate{
		Subject:               pkix.Name{CommonName: planeID},
		NotBefore:             now.Add(-clockSkew),
		NotAfter:              now.Add(min(validity, ca.Certificate.NotAfter.Sub(now))),
		KeyUsage:              x509.KeyUsageDigitalSignature,
		ExtKeyUsage:           []x509.ExtKeyUsage{x509.ExtKeyUsageClientAuth},
		BasicConstraintsValid: true,
	}, &ca)
}
