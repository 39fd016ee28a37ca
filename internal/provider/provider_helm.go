package provider

import (
	"context"
	"io"
	"log"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/provider/schema"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-framework/types/basetypes"

	"github.com/patchbay/terraform-provider-patchbay/internal/chart"
	"github.com/patchbay/terraform-provider-patchbay/internal/chart/pull"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

type helmSettings struct {
	// charts is nil until the provider is configured.
	charts *chart.Client
	// fingerprint covers the settings that can change what a chart renders to.
	fingerprint string
	// unknown is set while a setting is not known, so that no chart can be resolved yet.
	unknown bool
}

type helmModel struct {
	KubeVersion types.String    `tfsdk:"kube_version"`
	APIVersions []types.String  `tfsdk:"api_versions"`
	CacheDir    types.String    `tfsdk:"cache_dir"`
	PlainHTTP   types.Bool      `tfsdk:"plain_http"`
	Registries  []registryModel `tfsdk:"registries"`
}

type registryModel struct {
	URL      types.String `tfsdk:"url"`
	Username types.String `tfsdk:"username"`
	Password types.String `tfsdk:"password"`
}

func helmAttribute() schema.Attribute {
	return schema.SingleNestedAttribute{
		MarkdownDescription: "How Helm charts are pulled and rendered. No `helm` program and no cluster is needed.",
		Optional:            true,
		Attributes: map[string]schema.Attribute{
			"kube_version": schema.StringAttribute{
				MarkdownDescription: "The Kubernetes version that charts see, and that their `kubeVersion` is checked against. " +
					"Defaults to `" + chart.DefaultKubeVersion + "`.",
				Optional: true,
			},
			"api_versions": schema.ListAttribute{
				MarkdownDescription: "What `.Capabilities.APIVersions` holds besides the built-in groups, such as `monitoring.coreos.com/v1`.",
				ElementType:         types.StringType,
				Optional:            true,
			},
			"cache_dir": schema.StringAttribute{
				MarkdownDescription: "Where pulled charts are kept. Any number of runs can share it. " +
					"Defaults to `patchbay/charts` in the user's cache folder.",
				Optional: true,
			},
			"plain_http": schema.BoolAttribute{
				MarkdownDescription: "Speak to `oci://` registries without TLS. Defaults to `false`.",
				Optional:            true,
			},
			"registries": registriesAttribute(),
		},
	}
}

func registriesAttribute() schema.Attribute {
	return schema.ListNestedAttribute{
		MarkdownDescription: "Logins for OCI registries and HTTP repositories. A chart that none of them covers uses " +
			"what `helm registry login`, `docker login` or `helm repo add` has saved.",
		Optional: true,
		NestedObject: schema.NestedAttributeObject{Attributes: map[string]schema.Attribute{
			"url": schema.StringAttribute{
				MarkdownDescription: "The server, such as `oci://registry.example.com` or `https://charts.example.com/stable`. " +
					"With a path, the login covers only the charts below it.",
				Required: true,
			},
			"username": schema.StringAttribute{MarkdownDescription: "The user's name.", Required: true},
			"password": schema.StringAttribute{MarkdownDescription: "The password or token.", Required: true, Sensitive: true},
		}},
	}
}

func configureHelm(ctx context.Context, config tfsdk.Config, diagnostics *diag.Diagnostics) helmSettings {
	// Helm's packages warn through the standard logger, and quote values when they do. The provider uses tflog.
	log.SetOutput(io.Discard)

	var object types.Object
	diagnostics.Append(config.GetAttribute(ctx, path.Root("helm"), &object)...)
	raw, err := object.ToTerraformValue(ctx)
	unknown := err == nil && !raw.IsFullyKnown()
	var model helmModel
	if !object.IsNull() && !unknown {
		diagnostics.Append(object.As(ctx, &model, basetypes.ObjectAsOptions{})...)
	}
	options := model.options(diagnostics)
	options.Unknown = unknown
	return helmSettings{charts: chart.NewClient(options), fingerprint: options.Fingerprint(), unknown: unknown}
}

func (m helmModel) options(diagnostics *diag.Diagnostics) chart.Options {
	at := path.Root("helm")
	options := chart.Options{
		KubeVersion: m.KubeVersion.ValueString(),
		Pull:        pull.Options{CacheDir: m.CacheDir.ValueString(), PlainHTTP: m.PlainHTTP.ValueBool()},
	}
	_, err := options.Capabilities()
	report(diagnostics, fault.From(err).On("helm", "kube_version"), "helm")
	for i, version := range m.APIVersions {
		if version.ValueString() == "" {
			diagnostics.AddAttributeError(at.AtName("api_versions").AtListIndex(i), "Empty API version",
				`An API version looks like "monitoring.coreos.com/v1".`)
		}
		options.APIVersions = append(options.APIVersions, version.ValueString())
	}
	for i, registry := range m.Registries {
		login := pull.Login{URL: registry.URL.ValueString(), Username: registry.Username.ValueString(), Password: registry.Password.ValueString()}
		if _, valid := login.Location(); !valid {
			diagnostics.AddAttributeError(at.AtName("registries").AtListIndex(i).AtName("url"), "Bad registry URL",
				"This takes a host, or a URL that starts with oci://, https:// or http:// and holds no login.")
		}
		options.Pull.Logins = append(options.Pull.Logins, login)
	}
	return options
}
