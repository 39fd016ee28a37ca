package provider

import (
	"context"
	"time"

	"github.com/hashicorp/terraform-plugin-framework-timeouts/datasource/timeouts"
	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/kube"
	"github.com/patchbay/terraform-provider-patchbay/internal/pki"
	"github.com/patchbay/terraform-provider-patchbay/internal/plane"
)

// issueTimeout is as long as OpenChoreo's own guide waits for a certificate.
const issueTimeout = 2 * time.Minute

type clusterCADataSource struct{ env *environment }

type clusterCAModel struct {
	Role       string         `tfsdk:"role"`
	PlaneType  string         `tfsdk:"plane_type"`
	Namespace  string         `tfsdk:"namespace"`
	SecretName string         `tfsdk:"secret_name"`
	Kubernetes *clusterModel  `tfsdk:"kubernetes"`
	Timeouts   timeouts.Value `tfsdk:"timeouts"`
	PEM        string         `tfsdk:"pem"`
	NotAfter   string         `tfsdk:"not_after"`
}

func planeTypeAttribute(description string) schema.Attribute {
	return schema.StringAttribute{Optional: true, Validators: []validator.String{stringvalidator.OneOf(plane.TypeNames()...)},
		MarkdownDescription: "`data`, `workflow`, `observability` or `build`. " + description}
}

func (clusterCADataSource) Metadata(_ context.Context, req datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = req.ProviderTypeName + "_cluster_ca"
}

func (clusterCADataSource) Schema(ctx context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	resp.Schema = schema.Schema{
		MarkdownDescription: "Reads `ca.crt` from the Secret in which OpenChoreo's charts keep a CA, and waits until it has been issued. " +
			"Only certificates are kept: the keys beside them never reach the state.",
		Attributes: map[string]schema.Attribute{
			"role": schema.StringAttribute{Required: true,
				Validators: []validator.String{stringvalidator.OneOf(string(plane.GatewayRole), string(plane.AgentRole))},
				MarkdownDescription: "`gateway` for the server CA, which is on the control plane's cluster, " +
					"or `agent` for a client CA, which is on the plane's own."},
			"plane_type": planeTypeAttribute("It chooses the default `namespace` of an agent. Defaults to `data`."),
			"namespace": schema.StringAttribute{Optional: true, Computed: true, Validators: notEmpty(),
				MarkdownDescription: "Defaults to `openchoreo-control-plane`, or for an agent to `openchoreo-<plane_type>-plane`."},
			"secret_name": schema.StringAttribute{Optional: true, Computed: true, Validators: notEmpty(),
				MarkdownDescription: "Defaults to `cluster-gateway-ca`, or for an agent to `cluster-agent-tls`."},
			"kubernetes": clusterAttribute("The cluster to read from, in place of the provider's. Like every argument of a data source " +
				"it is kept in state, so prefer `config_path` or `exec` to a token."),
			"timeouts": dataSourceTimeouts(ctx, issueTimeout),

			"pem":       schema.StringAttribute{Computed: true, MarkdownDescription: "The certificates."},
			"not_after": schema.StringAttribute{Computed: true, MarkdownDescription: "When the last of them expires, in RFC 3339."},
		},
	}
}

func (d clusterCADataSource) Read(ctx context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	model := modelOf[clusterCAModel](ctx, req.Config, &resp.Diagnostics)
	source := plane.CASource{Namespace: model.Namespace, Secret: model.SecretName}.OrChartDefault(plane.Role(model.Role), plane.Type(model.PlaneType))
	report(&resp.Diagnostics, source.Check(), "role")
	ctx, cancel := withTimeout(ctx, model.Timeouts.Read, issueTimeout, &resp.Diagnostics)
	defer cancel()
	client := d.client(model, req, resp)
	if client == nil || resp.Diagnostics.HasError() {
		return
	}
	if bundle, err := source.Await(ctx, client); !failed(&resp.Diagnostics, err, "role") {
		resp.State.Raw = withAttributes(req.Config.Raw, map[string]any{
			"namespace": source.Namespace, "secret_name": source.Secret, "pem": bundle.PEM(), "not_after": pki.Date(bundle.NotAfter()),
		})
	}
}

func (d clusterCADataSource) client(model clusterCAModel, req datasource.ReadRequest, resp *datasource.ReadResponse) *kube.Client {
	if model.Kubernetes == nil {
		return d.env.controlPlane.clientToRead(req, resp)
	}
	client, err := kube.Connect(model.Kubernetes.settings())
	reportUnquoted(&resp.Diagnostics, fault.From(err))
	return client
}
