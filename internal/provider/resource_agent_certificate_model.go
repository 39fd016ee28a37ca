package provider

import (
	"errors"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"github.com/patchbay/terraform-provider-patchbay/internal/pki"
)

type agentCertificateModel struct {
	PlaneID       string `tfsdk:"plane_id"`
	Validity      string `tfsdk:"validity"`
	RenewBefore   string `tfsdk:"renew_before"`
	RenewTrigger  string `tfsdk:"renew_trigger"`
	CAValidity    string `tfsdk:"ca_validity"`
	CARenewBefore string `tfsdk:"ca_renew_before"`
	CAOverlap     string `tfsdk:"ca_overlap"`
	RotateTrigger string `tfsdk:"rotate_trigger"`

	CABundle      string `tfsdk:"ca_bundle"`
	CACertificate string `tfsdk:"ca_certificate"`
	CAPrivateKey  string `tfsdk:"ca_private_key"`
	CANotAfter    string `tfsdk:"ca_not_after"`
	Certificate   string `tfsdk:"certificate"`
	PrivateKey    string `tfsdk:"private_key"`
	NotAfter      string `tfsdk:"not_after"`
	Retired       []struct {
		Certificate string `tfsdk:"certificate"`
		RetiredAt   string `tfsdk:"retired_at"`
	} `tfsdk:"retired_cas"`
}

func (m agentCertificateModel) policy(diagnostics *diag.Diagnostics) pki.Policy {
	policy, err := pki.Timing{
		Validity: m.Validity, RenewBefore: m.RenewBefore, CAValidity: m.CAValidity, CARenewBefore: m.CARenewBefore, CAOverlap: m.CAOverlap,
	}.Policy()
	failed(diagnostics, err, "validity")
	return policy
}

// wantedSince is the step that the changed arguments ask for. Taking a trigger away asks for nothing.
func (m agentCertificateModel) wantedSince(before agentCertificateModel, diagnostics *diag.Diagnostics) pki.Step {
	policy, was := m.policy(diagnostics), before.policy(diagnostics)
	switch {
	case m.PlaneID != before.PlaneID, policy.CAValidity != was.CAValidity, m.RotateTrigger != "" && m.RotateTrigger != before.RotateTrigger:
		return pki.Rotate
	case policy.Validity != was.Validity, m.RenewTrigger != "" && m.RenewTrigger != before.RenewTrigger:
		return pki.Renew
	}
	return pki.Keep
}

// credentials reads those of a state.
func (m agentCertificateModel) credentials(diagnostics *diag.Diagnostics) pki.Credentials {
	ca, caErr := pki.ParsePair(m.CACertificate, m.CAPrivateKey)
	leaf, leafErr := pki.ParsePair(m.Certificate, m.PrivateKey)
	credentials, err := pki.Credentials{CA: ca, Leaf: leaf}, errors.Join(caErr, leafErr)
	for _, old := range m.Retired {
		bundle, bundleErr := pki.Parse(old.Certificate)
		since, sinceErr := time.Parse(time.RFC3339, old.RetiredAt)
		if err = errors.Join(err, bundleErr, sinceErr); err == nil {
			credentials.Retired = append(credentials.Retired, pki.RetiredCA{Certificate: bundle[0], Since: since})
		}
	}
	if err != nil {
		diagnostics.AddError("Certificates in state are damaged", "Restore the state, or remove this resource from it to start afresh: "+err.Error())
	}
	return credentials
}

func leafResults(c pki.Credentials) map[string]any {
	return map[string]any{"certificate": c.Leaf.PEM(), "private_key": c.Leaf.KeyPEM, "not_after": pki.Date(c.Leaf.Certificate.NotAfter)}
}

func caResults(c pki.Credentials) map[string]any {
	retired := make([]any, len(c.Retired))
	for i, old := range c.Retired {
		retired[i] = map[string]any{"certificate": pki.Bundle{old.Certificate}.PEM(), "retired_at": pki.Date(old.Since)}
	}
	return map[string]any{
		"ca_bundle": c.Bundle().PEM(), "ca_certificate": c.CA.PEM(), "ca_private_key": c.CA.KeyPEM,
		"ca_not_after": pki.Date(c.CA.Certificate.NotAfter), "retired_cas": retired,
	}
}
