package pki_test

import (
	"encoding/base64"
	"errors"
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/pki"
	"github.com/patchbay/terraform-provider-patchbay/internal/pki/pkitest"
)

func wrap(text string) string { return base64.StdEncoding.EncodeToString([]byte(text)) }

func body(pem string) string {
	lines := strings.Split(strings.TrimSpace(pem), "\n")
	return strings.Join(lines[1:len(lines)-1], "\n")
}

func TestParseTakesPEMAsPeoplePasteIt(t *testing.T) {
	a, b := pkitest.CA(t, "a").PEM(), pkitest.CA(t, "b").PEM()
	for name, c := range map[string]struct {
		text, want string
		plain      bool
	}{
		"plain":           {a + b, a + b, true},
		"CRLF":            {strings.ReplaceAll(a, "\n", "\r\n"), a, true},
		"stray text":      {"subject=a\n" + a + "# next\n" + b, a + b, true},
		"indented":        {"    " + strings.ReplaceAll(a, "\n", "\n    "), a, false},
		"base64":          {wrap(a+b) + "\n", a + b, false},
		"joined":          {strings.TrimSpace(a) + b, a + b, false},
		"copied as JSON":  {strings.ReplaceAll(a, "\n", `\n`), a, false},
		"byte order mark": {"\ufeff" + a, a, false},
		"no armour":       {body(a), a, false},
	} {
		if bundle, err := pki.Parse(c.text); err != nil || bundle.PEM() != c.want || pki.IsPlain(c.text) != c.plain {
			t.Errorf("%s: got %d certificates, error %v, plain %t", name, len(bundle), err, pki.IsPlain(c.text))
		}
	}
}

func TestParseSaysWhatItFound(t *testing.T) {
	ca := pkitest.CA(t, "a")
	for text, want := range map[string]string{
		" \n":                    "empty",
		"# Placeholder":          "in the Secret",
		"certs/ca.crt":           "file()",
		"hello":                  "no \"-----BEGIN",
		ca.PEM() + ca.PEM()[:99]: "block 2 of 2: it has no END line",
		strings.ReplaceAll(ca.PEM(), "CERTIFICATE", "CERTIFICATE REQUEST"): "not of type CERTIFICATE",
		strings.Replace(ca.PEM(), "\nM", "\n?", 1):                         "not base64",
	} {
		if _, err := pki.Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	for i, text := range []string{
		ca.KeyPEM, ca.PEM() + ca.KeyPEM, wrap(ca.KeyPEM), body(ca.KeyPEM), strings.ReplaceAll(ca.KeyPEM, "PRIVATE KEY", "CERTIFICATE"),
	} {
		if _, err := pki.Parse(text); !errors.Is(err, pki.ErrPrivateKey) {
			t.Errorf("key %d: got %v", i, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	ca := pkitest.CA(f, "a")
	for _, seed := range []string{ca.PEM(), wrap(ca.PEM()), body(ca.PEM()), ca.KeyPEM, "-----BEGIN "} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if bundle, err := pki.Parse(text); err == nil && !pki.IsPlain(bundle.PEM()) {
			t.Error("what was read is not written in a form that the gateway reads")
		}
	})
}

func FuzzParseDuration(f *testing.F) {
	for _, seed := range []string{"90d", "1d12h", "0s", "65535d", "1d-1h", "d"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if duration, err := pki.ParseDuration(text); err == nil && (duration < 0 || duration > 36500*pkitest.Day) {
			t.Errorf("%q gives %s", text, duration)
		}
	})
}
