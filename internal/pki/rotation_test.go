package pki_test

import (
	"crypto/x509"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/patchbay/terraform-provider-patchbay/internal/pki"
	"github.com/patchbay/terraform-provider-patchbay/internal/pki/pkitest"
)

func TestPolicy(t *testing.T) {
	const day = pkitest.Day
	want := pki.Policy{Validity: 365 * day, RenewBefore: 365 * day / 3, CAValidity: 3650 * day, CARenewBefore: 3650 * day / 3, CAOverlap: 365 * day}
	if got, err := (pki.Timing{}).Policy(); err != nil || got != want {
		t.Errorf("the defaults are %+v (%v)", got, err)
	}
	if got, err := (pki.Timing{CAValidity: "1d12h"}).Policy(); err != nil || got.Validity != 18*time.Hour {
		t.Errorf("with a short CA: %+v (%v)", got, err)
	}
	for timing, want := range map[pki.Timing]string{
		{Validity: "1y"}:         `"1y" is not a duration`,
		{CAOverlap: "-1h"}:       `"-1h" is not a duration`,
		{Validity: "3650d"}:      "outlives its leaves",
		{Validity: "0s"}:         "every plan would renew",
		{CARenewBefore: "3650d"}: "every plan would rotate",
	} {
		if _, err := timing.Policy(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", timing, err, want)
		}
	}
}

// TestNoAgentIsEverCutOff applies at random intervals over several lives of the CA, with rotations by hand in between.
// An agent may hold any certificate that was ever issued, since it reads its own only at start.
func TestNoAgentIsEverCutOff(t *testing.T) {
	dice := rand.New(rand.NewPCG(6, 0))
	for range 20 {
		caDays := 20 + dice.IntN(100)
		policy, err := pki.Timing{CAValidity: fmt.Sprint(caDays, "d"), Validity: fmt.Sprint(1+dice.IntN(caDays-1), "d")}.Policy()
		if err != nil {
			t.Fatal(err)
		}
		now, step := time.Now(), pki.Rotate
		var credentials pki.Credentials
		var issued pki.Bundle
		for range 60 {
			if credentials, err = credentials.Pruned(policy, now).Take(step, "edge", policy, now); err != nil {
				t.Fatal(err)
			}
			if step != pki.Keep {
				issued = append(issued, credentials.Leaf.Certificate)
			}
			if credentials.Due(policy, pki.Keep, now) != pki.Keep {
				t.Fatalf("%+v: the plan after an apply is not empty", policy)
			}
			now = now.Add(time.Duration(dice.Int64N(int64(policy.RenewBefore) - int64(time.Second))))
			expectAdmitted(t, issued, credentials, now)
			step = credentials.Due(policy, []pki.Step{pki.Keep, pki.Renew, pki.Rotate}[max(0, dice.IntN(20)-17)], now)
		}
		if left := credentials.Pruned(policy, now.Add(policy.CAOverlap)).Retired; len(left) > 0 {
			t.Errorf("%+v: %d CAs outlast their overlap", policy, len(left))
		}
	}
}

func expectAdmitted(t *testing.T, issued pki.Bundle, credentials pki.Credentials, now time.Time) {
	t.Helper()
	options := x509.VerifyOptions{Roots: credentials.Bundle().Pool(), CurrentTime: now, KeyUsages: []x509.ExtKeyUsage{x509.ExtKeyUsageClientAuth}}
	for _, leaf := range issued {
		if now.Before(leaf.NotAfter) || leaf == credentials.Leaf.Certificate {
			if _, err := leaf.Verify(options); err != nil {
				t.Fatalf("an agent is cut off: %v", err)
			}
		}
	}
}
