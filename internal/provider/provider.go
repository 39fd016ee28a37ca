// Package provider is Patchbay as Terraform sees it: schemas, value conversion and diagnostics.
//
// It holds no domain logic, and no other package of the product imports Terraform.
package provider

import (
	"context"
	"crypto/sha256"

	"github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-framework/provider/schema"

	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo"
	"github.com/patchbay/terraform-provider-patchbay/internal/memo"
	"github.com/patchbay/terraform-provider-patchbay/internal/outdir"
)

const typeName = "patchbay"

// environment is what the resources of one process share. Configure fills it in before Terraform calls any of them,
// except to validate.
type environment struct {
	version      string
	controlPlane controlPlane
	helm         helmSettings
	loader       *feature.Loader

	output        outdir.Writer
	openChoreo    openchoreo.Format
	features      memo.Map[string, *feature.Feature]
	architectures memo.Map[[sha256.Size]byte, *architecture]
}

type patchbay struct {
	env *environment
}

// New returns the provider as the framework takes it.
func New(version string) provider.ProviderWithFunctions {
	return &patchbay{&environment{version: version}}
}

func (p *patchbay) Metadata(_ context.Context, _ provider.MetadataRequest, resp *provider.MetadataResponse) {
	resp.TypeName, resp.Version = typeName, p.env.version
}

func (p *patchbay) Schema(_ context.Context, _ provider.SchemaRequest, resp *provider.SchemaResponse) {
	resp.Schema = schema.Schema{
		MarkdownDescription: "Wires features together with routes, and shows every wired file in the plan.",
		Attributes: map[string]schema.Attribute{
			"kubernetes": kubernetesAttribute(),
			"helm":       helmAttribute(),
		},
	}
}

func (p *patchbay) Configure(ctx context.Context, req provider.ConfigureRequest, resp *provider.ConfigureResponse) {
	p.env.controlPlane = configureControlPlane(ctx, req.Config, &resp.Diagnostics)
	p.env.helm = configureHelm(ctx, req.Config, &resp.Diagnostics)
	p.env.loader = feature.NewLoader(p.env.formats()...)
}
