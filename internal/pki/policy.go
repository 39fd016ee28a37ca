package pki

import (
	"time"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// Timing is a Policy as the user writes it. An empty field takes its default.
type Timing struct {
	Validity, RenewBefore, CAValidity, CARenewBefore, CAOverlap string
}

// Policy says how long an agent's certificates last, and when they are replaced.
type Policy struct {
	Validity, RenewBefore, CAValidity, CARenewBefore, CAOverlap time.Duration
}

// Policy fills in the defaults, and refuses timings under which a new certificate would be due at once.
func (t Timing) Policy() (Policy, error) {
	var faults fault.List
	read := func(argument, text string, otherwise time.Duration) time.Duration {
		if text == "" {
			return otherwise
		}
		duration, err := ParseDuration(text)
		if err != nil {
			faults = append(faults, fault.New("Invalid duration", "%v.", err).On(argument))
		}
		return duration
	}
	var p Policy
	p.CAValidity = read("ca_validity", t.CAValidity, 3650*day)
	p.CARenewBefore = read("ca_renew_before", t.CARenewBefore, p.CAValidity/3)
	p.Validity = read("validity", t.Validity, min(365*day, p.CAValidity/2))
	p.RenewBefore = read("renew_before", t.RenewBefore, p.Validity/3)
	// After one lifetime of a leaf, nothing that the old CA signed is valid.
	p.CAOverlap = read("ca_overlap", t.CAOverlap, p.Validity)
	if len(faults) > 0 {
		return Policy{}, faults
	}

	shorter := func(argument string, short time.Duration, other string, long time.Duration, reason string) {
		if short >= long {
			faults = append(faults, fault.New("Durations do not fit together", "%s (%s) must be shorter than %s (%s), %s.",
				argument, formatDuration(short), other, formatDuration(long), reason).On(argument))
		}
	}
	shorter("validity", p.Validity, "ca_validity", p.CAValidity, "so that the CA outlives its leaves")
	shorter("renew_before", p.RenewBefore, "validity", p.Validity, "or every plan would renew the certificate")
	shorter("ca_renew_before", p.CARenewBefore, "ca_validity", p.CAValidity, "or every plan would rotate the CA")
	return p, faults.Err()
}
