package provider

import (
	"context"
	"sync"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/provider/schema"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/kube"
)

func kubernetesAttribute() schema.Attribute {
	return clusterAttribute("The cluster of the OpenChoreo control plane. Only registered planes, workflow runs and their data sources " +
		"need it. There is no default: `KUBECONFIG`, `~/.kube/config` and the pod's own service account are never read unasked.")
}

// clusterAttribute has the names of the Helm provider's attribute, so that one object serves both.
func clusterAttribute(description string) schema.SingleNestedAttribute {
	text := func(description string) schema.Attribute {
		return schema.StringAttribute{Optional: true, MarkdownDescription: description}
	}
	secret := func(description string) schema.Attribute {
		return schema.StringAttribute{Optional: true, Sensitive: true, MarkdownDescription: description}
	}
	return schema.SingleNestedAttribute{Optional: true, MarkdownDescription: description, Attributes: map[string]schema.Attribute{
		"config_path": text("A kubeconfig file. The other settings override what it says."),
		"config_paths": schema.ListAttribute{Optional: true, ElementType: types.StringType,
			MarkdownDescription: "Kubeconfig files to merge, after `config_path`. The first to define a name wins."},
		"config_context":           text("The context to use. Defaults to the file's current context."),
		"config_context_cluster":   text("A cluster of the kubeconfig to use in place of the context's."),
		"config_context_auth_info": text("A user of the kubeconfig to use in place of the context's."),
		"host":                     text("The URL of the API server."),
		"cluster_ca_certificate":   text("The CA of the API server, as PEM."),
		"tls_server_name":          text("The name to expect in the API server's certificate, if it is not the host's."),
		"insecure":                 schema.BoolAttribute{Optional: true, MarkdownDescription: "Skips the check of the API server's certificate."},
		"proxy_url":                text("An HTTP or SOCKS5 proxy for the API server."),
		"token":                    secret("A bearer token."),
		"username":                 text("The user for basic authentication."),
		"password":                 secret("The password for basic authentication."),
		"client_certificate":       text("A client certificate, as PEM."),
		"client_key":               secret("The key of `client_certificate`, as PEM."),
		"exec": schema.SingleNestedAttribute{Optional: true, MarkdownDescription: "A credential plugin to run.", Attributes: map[string]schema.Attribute{
			"api_version": schema.StringAttribute{Required: true, MarkdownDescription: "Such as `client.authentication.k8s.io/v1`."},
			"command":     schema.StringAttribute{Required: true, MarkdownDescription: "The program."},
			"args":        schema.ListAttribute{Optional: true, ElementType: types.StringType, MarkdownDescription: "Its arguments."},
			"env": schema.MapAttribute{Optional: true, Sensitive: true, ElementType: types.StringType,
				MarkdownDescription: "Further environment variables."},
		}},
	}}
}

type clusterModel struct {
	ConfigPath        *string  `tfsdk:"config_path"`
	ConfigPaths       []string `tfsdk:"config_paths"`
	Context           string   `tfsdk:"config_context"`
	ContextCluster    string   `tfsdk:"config_context_cluster"`
	ContextUser       string   `tfsdk:"config_context_auth_info"`
	Host              string   `tfsdk:"host"`
	CA                string   `tfsdk:"cluster_ca_certificate"`
	TLSServerName     string   `tfsdk:"tls_server_name"`
	Insecure          bool     `tfsdk:"insecure"`
	ProxyURL          string   `tfsdk:"proxy_url"`
	Token             string   `tfsdk:"token"`
	Username          string   `tfsdk:"username"`
	Password          string   `tfsdk:"password"`
	ClientCertificate string   `tfsdk:"client_certificate"`
	ClientKey         string   `tfsdk:"client_key"`
	Exec              *struct {
		APIVersion string            `tfsdk:"api_version"`
		Command    string            `tfsdk:"command"`
		Args       []string          `tfsdk:"args"`
		Env        map[string]string `tfsdk:"env"`
	} `tfsdk:"exec"`
}

func (m clusterModel) settings() kube.Settings {
	paths := m.ConfigPaths
	if m.ConfigPath != nil {
		paths = append([]string{*m.ConfigPath}, paths...)
	}
	return kube.Settings{
		ConfigPaths: paths, Context: m.Context, ContextCluster: m.ContextCluster, ContextUser: m.ContextUser,
		Host: m.Host, CA: m.CA, TLSServerName: m.TLSServerName, Insecure: m.Insecure, ProxyURL: m.ProxyURL,
		Token: m.Token, Username: m.Username, Password: m.Password,
		ClientCertificate: m.ClientCertificate, ClientKey: m.ClientKey, Exec: (*kube.Exec)(m.Exec),
	}
}

// controlPlane is the provider's cluster. The zero value has none.
type controlPlane struct {
	// unknown is set in a plan that also creates the cluster.
	unknown bool
	// connect waits for the first use, since the same run may write the kubeconfig file.
	connect func() (*kube.Client, error)
}

func configureControlPlane(ctx context.Context, config tfsdk.Config, diagnostics *diag.Diagnostics) controlPlane {
	switch given := attributesOf(config.Raw)["kubernetes"]; {
	case !given.IsFullyKnown():
		return controlPlane{unknown: true}
	case given.IsNull():
		return controlPlane{}
	}
	settings := argumentOf[clusterModel](ctx, config, "kubernetes", diagnostics).settings()
	reportUnquoted(diagnostics, fault.From(settings.Check()))
	return controlPlane{connect: sync.OnceValues(func() (*kube.Client, error) { return kube.Connect(settings) })}
}

// client returns nil after reporting why there is none.
func (c controlPlane) client(diagnostics *diag.Diagnostics) *kube.Client {
	switch {
	case c.unknown:
		diagnostics.AddError("Cluster is not known yet", "The provider's kubernetes settings depend on something that this run has yet "+
			"to create. Give a data source a depends_on for that, so that it is read during the apply; for an import, apply that first.")
	case c.connect == nil:
		diagnostics.AddError("No cluster is configured", "Set the provider's kubernetes argument: Patchbay never falls back to a default "+
			"cluster. A plane that only renders its manifest needs none: set register = false.")
	default:
		client, err := c.connect()
		reportUnquoted(diagnostics, fault.From(err))
		return client
	}
	return nil
}

// clientToRead is client for a data source, which is put off where Terraform allows that.
func (c controlPlane) clientToRead(req datasource.ReadRequest, resp *datasource.ReadResponse) *kube.Client {
	if c.unknown && req.ClientCapabilities.DeferralAllowed {
		resp.Deferred = &datasource.Deferred{Reason: datasource.DeferredReasonProviderConfigUnknown}
		return nil
	}
	return c.client(&resp.Diagnostics)
}
