package provider

import (
	"cmp"
	"context"
	"crypto/x509"
	"time"

	"github.com/hashicorp/terraform-plugin-framework-timeouts/datasource/timeouts"
	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/plane"
	"github.com/patchbay/terraform-provider-patchbay/internal/plane/probe"
)

// probeTimeout is the agent's own limit for a handshake.
const probeTimeout = 10 * time.Second

type gatewayDataSource struct{}

type gatewayModel struct {
	URL               string         `tfsdk:"url"`
	ServerCA          string         `tfsdk:"server_ca"`
	Address           string         `tfsdk:"address"`
	ClientCertificate string         `tfsdk:"client_certificate"`
	ClientKey         string         `tfsdk:"client_key"`
	PlaneType         string         `tfsdk:"plane_type"`
	PlaneID           string         `tfsdk:"plane_id"`
	Timeouts          timeouts.Value `tfsdk:"timeouts"`
	OK                bool           `tfsdk:"ok"`
	Problem           string         `tfsdk:"problem"`
	Reason            string         `tfsdk:"reason"`
	ClientAccepted    bool           `tfsdk:"client_accepted"`
	DNSNames          []string       `tfsdk:"dns_names"`
	IPAddresses       []string       `tfsdk:"ip_addresses"`
	NotAfter          string         `tfsdk:"not_after"`
}

func (gatewayDataSource) Metadata(_ context.Context, req datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = req.ProviderTypeName + "_gateway"
}

func (gatewayDataSource) Schema(ctx context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	resp.Schema = schema.Schema{
		MarkdownDescription: "Dials the Cluster Gateway as an agent would, from where Terraform runs, and says why an agent would fail. " +
			"It never completes the WebSocket upgrade, so it takes no traffic from real agents. " +
			"What it finds is never an error: test `ok` in a `check` block.",
		Attributes: map[string]schema.Attribute{
			"url":       schema.StringAttribute{Required: true, MarkdownDescription: "The agent's `serverUrl`, such as `wss://gateway.example.com:8443/ws`."},
			"server_ca": schema.StringAttribute{Required: true, MarkdownDescription: "The CA with which the agent checks the gateway, as PEM."},
			"address": schema.StringAttribute{Optional: true,
				MarkdownDescription: "A `host:port` to dial in place of the URL's, while its name is not in DNS yet."},
			"client_certificate": schema.StringAttribute{Optional: true,
				MarkdownDescription: "The agent's certificate, then any intermediates. Without it only the gateway's side is tested."},
			"client_key": schema.StringAttribute{Optional: true, Sensitive: true, MarkdownDescription: "The key of `client_certificate`."},
			"plane_type": planeTypeAttribute("Defaults to `data`."),
			"plane_id":   schema.StringAttribute{Optional: true, MarkdownDescription: "The ID to present. Defaults to the common name of `client_certificate`."},
			"timeouts":   dataSourceTimeouts(ctx, probeTimeout),

			"ok":      schema.BoolAttribute{Computed: true, MarkdownDescription: "Whether all that was tested works."},
			"problem": schema.StringAttribute{Computed: true, MarkdownDescription: "What is wrong, and the remedy. Empty if `ok`."},
			"reason": schema.StringAttribute{Computed: true, MarkdownDescription: "The problem as a stable name: `unreachable`, `wrong_server_ca`, " +
				"`invalid_server_certificate`, `missing_dns_san`, `missing_ip_san`, `not_a_gateway`, `wrong_plane_type`, `tls_terminated`, " +
				"`gateway_error`, `unknown_plane` or `untrusted_client`. Empty if `ok`."},
			"client_accepted": schema.BoolAttribute{Computed: true, MarkdownDescription: "Whether some plane with this type and ID trusts `client_certificate`."},
			"dns_names":       schema.ListAttribute{Computed: true, ElementType: types.StringType, MarkdownDescription: "The DNS SANs that the gateway presented."},
			"ip_addresses":    schema.ListAttribute{Computed: true, ElementType: types.StringType, MarkdownDescription: "The IP SANs that the gateway presented."},
			"not_after": schema.StringAttribute{Computed: true,
				MarkdownDescription: "When the gateway's certificate expires, in RFC 3339. Null if none was seen."},
		},
	}
}

func (gatewayDataSource) Read(ctx context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	model := modelOf[gatewayModel](ctx, req.Config, &resp.Diagnostics)
	limited, cancel := withTimeout(ctx, model.Timeouts.Read, probeTimeout, &resp.Diagnostics)
	defer cancel()
	result, err := probe.Run(limited, probe.Settings{
		URL: model.URL, ServerCA: model.ServerCA, Address: model.Address,
		ClientCertificate: model.ClientCertificate, ClientKey: model.ClientKey, Type: plane.Type(model.PlaneType), PlaneID: model.PlaneID,
	})
	if reportUnquoted(&resp.Diagnostics, fault.From(err)); err != nil {
		return
	}
	server := cmp.Or(result.Server, &x509.Certificate{})
	text := func(value string) any { return value }
	resp.State.Raw = withAttributes(req.Config.Raw, map[string]any{
		"ok": result.Reason == "", "problem": result.Problem, "reason": string(result.Reason), "client_accepted": result.ClientAccepted,
		"dns_names": listOf(server.DNSNames, text), "ip_addresses": listOf(probe.IPAddresses(server), text), "not_after": dateOrNull(server.NotAfter),
	})
}
