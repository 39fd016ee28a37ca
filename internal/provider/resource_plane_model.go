package provider

import (
	"context"
	"reflect"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework-timeouts/resource/timeouts"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"

	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
	"github.com/patchbay/terraform-provider-patchbay/internal/plane"
)

type planeModel struct {
	Name           string            `tfsdk:"name"`
	Type           string            `tfsdk:"type"`
	Namespace      string            `tfsdk:"namespace"`
	PlaneID        string            `tfsdk:"plane_id"`
	ClientCA       string            `tfsdk:"client_ca"`
	ClientCASecret *plane.SecretKey  `tfsdk:"client_ca_secret"`
	ServerCA       string            `tfsdk:"server_ca"`
	Gateway        *plane.Gateway    `tfsdk:"gateway"`
	SecretStore    string            `tfsdk:"secret_store"`
	ObserverURL    string            `tfsdk:"observer_url"`
	RCAAgentURL    string            `tfsdk:"rca_agent_url"`
	FinOpsAgentURL string            `tfsdk:"finops_agent_url"`
	Observability  *planeLinkModel   `tfsdk:"observability_plane"`
	Labels         map[string]string `tfsdk:"labels"`
	Annotations    map[string]string `tfsdk:"annotations"`
	Release        string            `tfsdk:"openchoreo_version"`
	// Register is nil in the state that an import starts with.
	Register       *bool          `tfsdk:"register"`
	ForceConflicts bool           `tfsdk:"force_conflicts"`
	Timeouts       timeouts.Value `tfsdk:"timeouts"`

	ID               string `tfsdk:"id"`
	Kind             string `tfsdk:"kind"`
	Manifest         string `tfsdk:"manifest"`
	ClientCANotAfter string `tfsdk:"client_ca_not_after"`
	Ref              string `tfsdk:"ref"`
}

type planeLinkModel struct {
	Name      string  `tfsdk:"name"`
	Namespace *string `tfsdk:"namespace"`
	Type      string  `tfsdk:"type"`
}

func (m planeModel) rendersOnly() bool { return m.Register != nil && !*m.Register }

func (m planeModel) spec() plane.Spec {
	spec := plane.Spec{
		ID:      plane.ID{Type: plane.Type(m.Type), Namespace: m.Namespace, Name: m.Name},
		PlaneID: m.PlaneID, ClientCA: m.ClientCA, ClientCASecret: m.ClientCASecret, ServerCA: m.ServerCA,
		Gateway: m.Gateway, SecretStore: m.SecretStore, Labels: m.Labels, Annotations: m.Annotations, Release: m.Release,
		ObserverURL: m.ObserverURL, RCAAgentURL: m.RCAAgentURL, FinOpsAgentURL: m.FinOpsAgentURL,
	}
	if link := m.Observability; link != nil {
		spec.Observability = &plane.ID{Type: plane.Type(link.Type), Name: link.Name}
		if link.Namespace != nil {
			spec.Observability.Namespace = *link.Namespace
		}
	}
	return spec
}

// storedPlaneArguments are the arguments that the cluster holds. One that is not set is a nil of its type.
func storedPlaneArguments(spec plane.Spec) map[string]any {
	text := func(value string) *string {
		if value == "" {
			return nil
		}
		return &value
	}
	texts := func(values map[string]string) map[string]string {
		if len(values) == 0 {
			return nil
		}
		return values
	}
	var link *planeLinkModel
	if target := spec.Observability; target != nil {
		link = &planeLinkModel{target.Name, text(target.Namespace), string(target.Type)}
	}
	return map[string]any{
		"client_ca": text(spec.ClientCA), "client_ca_secret": spec.ClientCASecret,
		"gateway": spec.Gateway, "secret_store": text(spec.SecretStore), "observability_plane": link,
		"observer_url": text(spec.ObserverURL), "rca_agent_url": text(spec.RCAAgentURL), "finops_agent_url": text(spec.FinOpsAgentURL),
		"labels": texts(spec.Labels), "annotations": texts(spec.Annotations),
	}
}

// recordPlaneDrift writes only what differs, so that an empty map does not turn into null.
func recordPlaneDrift(ctx context.Context, state *tfsdk.State, before, now plane.Spec, diagnostics *diag.Diagnostics) {
	was := storedPlaneArguments(before)
	for name, value := range storedPlaneArguments(now) {
		if !reflect.DeepEqual(value, was[name]) {
			diagnostics.Append(state.SetAttribute(ctx, path.Root(name), value)...)
		}
	}
	state.Raw = withAttributes(state.Raw, planeResults(now, nil))
}

// planeResults computes each attribute that depends on none of the unknown arguments.
func planeResults(spec plane.Spec, unknown []string) map[string]any {
	from := func(compute func() any, arguments ...string) any {
		if slices.ContainsFunc(arguments, func(name string) bool { return slices.Contains(unknown, name) }) {
			return mark.With(nil, mark.Unknown)
		}
		return compute()
	}
	public := []string{
		"name", "type", "namespace", "plane_id", "gateway", "secret_store", "observer_url", "rca_agent_url", "finops_agent_url",
		"observability_plane", "labels", "annotations", "openchoreo_version",
	}
	agentID := []string{"plane_id"}
	if spec.PlaneID == "" {
		agentID = append(agentID, "name")
	}
	return map[string]any{
		"id":                  from(func() any { return spec.String() }, "name", "type", "namespace"),
		"kind":                from(func() any { return spec.Kind() }, "type", "namespace"),
		"plane_id":            from(func() any { return spec.AgentID() }, agentID...),
		"ref":                 from(func() any { return spec.Ref() }, public...),
		"manifest":            from(func() any { return spec.Manifest() }, slices.Concat(public, []string{"client_ca", "client_ca_secret"})...),
		"client_ca_not_after": from(func() any { return dateOrNull(spec.ClientCANotAfter()) }, "client_ca"),
	}
}
