// Package pki reads, judges and issues the certificates that join an agent to a Cluster Gateway.
//
// The gateway runs Go's own X.509 verification with a plane's PEM as its only roots, and tells an agent nothing but
// "bad handshake". The checks here mirror that verification, which is why a certificate that is no CA draws only a
// warning: the gateway accepts it as a pin, and OpenChoreo's charts produce exactly that.
//
// No error of this package quotes its input, which may be a private key. The time is always passed in.
package pki

import (
	"crypto/x509"
	"encoding/base64"
	"encoding/pem"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// ErrPrivateKey is what Parse returns for text that holds a private key, even beside certificates.
var ErrPrivateKey = errors.New("the text holds a private key")

// Bundle is a list of certificates.
type Bundle []*x509.Certificate

// Parse reads certificates as people paste them: PEM with any line ends, indentation or text between the blocks,
// PEM wrapped in base64 as in a Secret, or the base64 of one DER certificate.
func Parse(text string) (Bundle, error) {
	if !strings.Contains(text, "-----") {
		if raw, err := decodeBase64(text); err == nil {
			if certificate, err := x509.ParseCertificate(raw); err == nil {
				return Bundle{certificate}, nil
			}
			if isPrivateKey(raw) {
				return nil, ErrPrivateKey
			}
			text = string(raw)
		}
	}
	if strings.Contains(text, "PRIVATE KEY-----") {
		return nil, ErrPrivateKey
	}
	blocks := strings.Split(text, "-----BEGIN ")[1:]
	if len(blocks) == 0 {
		return nil, errors.New(describe(text))
	}
	bundle := make(Bundle, len(blocks))
	for i, block := range blocks {
		certificate, err := parseBlock(block)
		if err != nil {
			return nil, fmt.Errorf("PEM block %d of %d: %w", i+1, len(blocks), err)
		}
		bundle[i] = certificate
	}
	return bundle, nil
}

// parseBlock is more lenient than encoding/pem, which skips a damaged or indented block without a word.
func parseBlock(block string) (*x509.Certificate, error) {
	body, ok := strings.CutPrefix(block, "CERTIFICATE-----")
	if !ok {
		return nil, errors.New("it is not of type CERTIFICATE")
	}
	body, _, ok = strings.Cut(body, "-----END CERTIFICATE-----")
	if !ok {
		return nil, errors.New("it has no END line, so it was probably cut short")
	}
	der, err := decodeBase64(body)
	if err != nil {
		return nil, errors.New("its content is not base64")
	}
	if isPrivateKey(der) {
		return nil, ErrPrivateKey
	}
	return x509.ParseCertificate(der)
}

func decodeBase64(text string) ([]byte, error) {
	// Line ends arrive as backslash sequences when the text was copied out of JSON.
	text = strings.NewReplacer(`\n`, "", `\r`, "", "\ufeff", "").Replace(text)
	return base64.StdEncoding.DecodeString(strings.Join(strings.Fields(text), ""))
}

func isPrivateKey(der []byte) bool {
	_, pkcs8 := x509.ParsePKCS8PrivateKey(der)
	_, pkcs1 := x509.ParsePKCS1PrivateKey(der)
	_, sec1 := x509.ParseECPrivateKey(der)
	return pkcs8 == nil || pkcs1 == nil || sec1 == nil
}

func describe(text string) string {
	switch text = strings.ToLower(strings.TrimSpace(text)); {
	case text == "":
		return "the text is empty"
	case strings.Contains(text, "placeholder"):
		return "the text is a placeholder, as in the ConfigMap cluster-gateway-ca; the certificate is in the Secret of that name"
	case !strings.Contains(text, "\n") && (strings.HasSuffix(text, ".crt") || strings.HasSuffix(text, ".pem")):
		return "the text looks like the name of a file; pass its content, with file()"
	default:
		return `the text has no "-----BEGIN CERTIFICATE-----" line`
	}
}

// IsPlain reports whether text holds only certificates, in a form in which the gateway reads every one of them.
func IsPlain(text string) bool {
	bundle, err := Parse(text)
	read := x509.NewCertPool()
	return err == nil && read.AppendCertsFromPEM([]byte(text)) && read.Equal(bundle.Pool())
}

// ParseArgument is Parse with the error as a fault of the named argument.
func ParseArgument(argument, text string) (Bundle, error) {
	bundle, err := Parse(text)
	switch {
	case errors.Is(err, ErrPrivateKey):
		// Left unattached: Terraform prints the source of a faulty argument, and the key may be written there.
		return nil, fault.New("Private key given as a certificate",
			"%s holds a private key. Only public certificates belong there: pass ca.crt alone, and replace the key if it has been shared.", argument)
	case err != nil:
		return nil, fault.New("Not a certificate", "%s must hold PEM certificates. Found: %v.", argument, err).On(argument)
	}
	return bundle, nil
}

// PEM writes the bundle in the one form that the gateway is sure to read.
func (b Bundle) PEM() string {
	var text strings.Builder
	for _, certificate := range b {
		text.Write(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate.Raw}))
	}
	return text.String()
}

// Pool returns the bundle as roots or intermediates for verification.
func (b Bundle) Pool() *x509.CertPool {
	pool := x509.NewCertPool()
	for _, certificate := range b {
		pool.AddCert(certificate)
	}
	return pool
}

// NotAfter is when the last of the certificates expires.
func (b Bundle) NotAfter() time.Time {
	var last time.Time
	for _, certificate := range b {
		if certificate.NotAfter.After(last) {
			last = certificate.NotAfter
		}
	}
	return last
}

// Name identifies a certificate in a message.
func Name(certificate *x509.Certificate) string {
	if subject := certificate.Subject.String(); subject != "" {
		return fmt.Sprintf("%q", subject)
	}
	return fmt.Sprintf("with serial number %x", certificate.SerialNumber)
}

// Date writes a time as RFC 3339 in UTC, the form that Terraform's time functions read.
func Date(t time.Time) string { return t.UTC().Format(time.RFC3339) }
