package provider

import (
	"context"
	"slices"
	"strconv"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"

	"github.com/patchbay/terraform-provider-patchbay/internal/kube"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
	"github.com/patchbay/terraform-provider-patchbay/internal/pki"
)

type agentCertificateResource struct{}

var (
	_ resource.ResourceWithValidateConfig = agentCertificateResource{}
	_ resource.ResourceWithModifyPlan     = agentCertificateResource{}
)

func (agentCertificateResource) Metadata(_ context.Context, req resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = req.ProviderTypeName + "_agent_certificate"
}

func (agentCertificateResource) Schema(_ context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	key := func(description string) schema.Attribute {
		return schema.StringAttribute{Computed: true, Sensitive: true, MarkdownDescription: description}
	}
	resp.Schema = schema.Schema{
		Version: 1,
		MarkdownDescription: "A long-lived CA for one plane, and its agent's client certificate. Both are replaced early, by the first apply " +
			"after they fall due. Durations may start with days, as `90d` or `1d12h` do. The keys are ECDSA P-256, and are kept in state.",
		Attributes: map[string]schema.Attribute{
			"plane_id":        requiredText("The plane's ID, which becomes the common name. Changing it rotates the CA."),
			"validity":        optionalText("How long the certificate lasts. Defaults to `365d`, or half of `ca_validity` if that is less. Changing it renews."),
			"renew_before":    optionalText("How long before its end the certificate is renewed. Defaults to a third of `validity`."),
			"renew_trigger":   optionalText("Any text. A new value renews the certificate now."),
			"ca_validity":     optionalText("How long the CA lasts. Defaults to `3650d`. Changing it rotates the CA."),
			"ca_renew_before": optionalText("How long before its end the CA is rotated. Defaults to a third of `ca_validity`."),
			"ca_overlap": optionalText("How long `ca_bundle` keeps a CA after its rotation. Defaults to `validity`, " +
				"by when all that it signed has expired. `0s` drops it at once."),
			"rotate_trigger": optionalText("Any text. A new value rotates the CA now."),

			"ca_bundle":      computedText("The CA, followed by the retired ones. This is the plane's `client_ca`."),
			"ca_certificate": computedText("The CA that signs now, as PEM."),
			"ca_private_key": key("The CA's key, as PEM. Nothing needs it unless cert-manager is to issue the agent's certificates."),
			"ca_not_after":   computedText("When the CA expires, in RFC 3339."),
			"certificate":    computedText("The agent's certificate, as PEM: `tls.crt` of its Secret."),
			"private_key":    key("The agent's key, as PEM: `tls.key` of its Secret."),
			"not_after":      computedText("When the agent's certificate expires, in RFC 3339."),
			"retired_cas": schema.ListNestedAttribute{Computed: true, MarkdownDescription: "The earlier CAs in `ca_bundle`, newest first.",
				NestedObject: schema.NestedAttributeObject{Attributes: map[string]schema.Attribute{
					"certificate": computedText("The CA, as PEM."),
					"retired_at":  computedText("When its overlap began, in RFC 3339."),
				}}},
		},
	}
}

func (agentCertificateResource) ValidateConfig(ctx context.Context, req resource.ValidateConfigRequest, resp *resource.ValidateConfigResponse) {
	model := modelOf[agentCertificateModel](ctx, req.Config, &resp.Diagnostics)
	report(&resp.Diagnostics, kube.CheckShortName(model.PlaneID, "plane_id"), "plane_id")
	if !slices.ContainsFunc(unknownArguments(req.Config.Raw), func(name string) bool { return name != "plane_id" }) {
		model.policy(&resp.Diagnostics)
	}
}

// refreshedAt is the key in private state of the time by which a plan judges what is due. Terraform plans again during
// the apply, and the clock must not make that plan differ.
const refreshedAt = "refreshed_at"

func jsonDate(date time.Time) []byte { return []byte(strconv.Quote(pki.Date(date))) }

func (agentCertificateResource) Read(ctx context.Context, _ resource.ReadRequest, resp *resource.ReadResponse) {
	resp.Diagnostics.Append(resp.Private.SetKey(ctx, refreshedAt, jsonDate(time.Now()))...)
}

func (agentCertificateResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	// In the last case the framework has made every result unknown, and the plan during the apply will decide.
	if req.Plan.Raw.IsNull() || req.State.Raw.IsNull() || !req.Config.Raw.IsFullyKnown() {
		return
	}
	var now time.Time
	if encoded, _ := req.Private.GetKey(ctx, refreshedAt); now.UnmarshalJSON(encoded) != nil {
		now = time.Now()
	}
	model, before := modelOf[agentCertificateModel](ctx, req.Config, &resp.Diagnostics), modelOf[agentCertificateModel](ctx, req.State, &resp.Diagnostics)
	policy, credentials := model.policy(&resp.Diagnostics), before.credentials(&resp.Diagnostics)
	wanted := model.wantedSince(before, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	credentials = credentials.Pruned(policy, now)
	results := leafResults(credentials)
	step := credentials.Due(policy, wanted, now)
	if step >= pki.Renew {
		forget(results)
	}
	ofCA := caResults(credentials)
	if step == pki.Rotate {
		forget(ofCA)
	}
	resp.Plan.Raw = withAttributes(withAttributes(req.Plan.Raw, results), ofCA)
}

func forget(results map[string]any) {
	for name := range results {
		results[name] = mark.With(nil, mark.Unknown)
	}
}

func (agentCertificateResource) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	model, now := modelOf[agentCertificateModel](ctx, req.Plan, &resp.Diagnostics), time.Now()
	credentials, err := pki.Credentials{}.Take(pki.Rotate, model.PlaneID, model.policy(&resp.Diagnostics), now)
	if !failed(&resp.Diagnostics, err, "plane_id") {
		resp.State.Raw = withAttributes(withAttributes(req.Plan.Raw, leafResults(credentials)), caResults(credentials))
		resp.Diagnostics.Append(resp.Private.SetKey(ctx, refreshedAt, jsonDate(now))...)
	}
}

// Update issues what the plan has left unknown, and decides nothing anew.
func (agentCertificateResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	model := modelOf[agentCertificateModel](ctx, req.Plan, &resp.Diagnostics)
	policy := model.policy(&resp.Diagnostics)
	credentials := modelOf[agentCertificateModel](ctx, req.State, &resp.Diagnostics).credentials(&resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	step := pki.Keep
	if model.CACertificate == "" {
		step = pki.Rotate
	} else if model.Certificate == "" {
		step = pki.Renew
	}
	credentials, err := credentials.Take(step, model.PlaneID, policy, time.Now())
	if failed(&resp.Diagnostics, err, "plane_id") {
		return
	}
	resp.State.Raw = withAttributes(req.Plan.Raw, leafResults(credentials))
	if step == pki.Rotate {
		resp.State.Raw = withAttributes(resp.State.Raw, caResults(credentials))
	}
}

func (agentCertificateResource) Delete(context.Context, resource.DeleteRequest, *resource.DeleteResponse) {
}
