package pki

import (
	"crypto/x509"
	"slices"
	"time"
)

// Credentials are what one plane's agent is known by. The zero value has none, and is ready for Rotate.
type Credentials struct {
	CA, Leaf Pair
	// Retired are the earlier CAs that are still trusted, newest first. Their keys are gone.
	Retired []RetiredCA
}

// RetiredCA is a CA that signs no more.
type RetiredCA struct {
	Certificate *x509.Certificate
	Since       time.Time
}

// Step is what credentials need next. Each step includes those before it.
type Step int

const (
	// Keep issues nothing.
	Keep Step = iota
	// Renew issues a new leaf from the same CA.
	Renew
	// Rotate issues a new CA, and retires the present one.
	Rotate
)

// Due returns the step that the policy calls for at the given time, and at least the wanted one.
func (c Credentials) Due(policy Policy, wanted Step, now time.Time) Step {
	caLeft := c.CA.Certificate.NotAfter.Sub(now)
	renew := wanted >= Renew || c.Leaf.Certificate.NotAfter.Sub(now) <= policy.RenewBefore
	switch {
	case wanted == Rotate, caLeft <= policy.CARenewBefore, renew && caLeft < policy.Validity:
		return Rotate
	case renew:
		return Renew
	}
	return Keep
}

// Take returns the credentials after a step.
func (c Credentials) Take(step Step, planeID string, policy Policy, now time.Time) (Credentials, error) {
	var err error
	if step == Rotate {
		if c.CA.Certificate != nil {
			c.Retired = slices.Concat([]RetiredCA{{c.CA.Certificate, now.Truncate(time.Second)}}, c.Retired)
		}
		if c.CA, err = newCA(planeID, now, policy.CAValidity); err != nil {
			return Credentials{}, err
		}
		c = c.Pruned(policy, now)
	}
	if step >= Renew {
		if c.Leaf, err = newLeaf(planeID, c.CA, now, policy.Validity); err != nil {
			return Credentials{}, err
		}
	}
	return c, nil
}

// Pruned returns the credentials without the retired CAs that have expired or whose overlap is over.
func (c Credentials) Pruned(policy Policy, now time.Time) Credentials {
	c.Retired = slices.DeleteFunc(slices.Clone(c.Retired), func(old RetiredCA) bool {
		return now.Sub(old.Since) >= policy.CAOverlap || now.After(old.Certificate.NotAfter)
	})
	return c
}

// Bundle is what the plane must trust: the present CA, then the retired ones.
func (c Credentials) Bundle() Bundle {
	bundle := Bundle{c.CA.Certificate}
	for _, old := range c.Retired {
		bundle = append(bundle, old.Certificate)
	}
	return bundle
}
