// Package provider is Patchbay as Terraform sees it: schemas, value conversion and diagnostics.
//
// It holds no domain logic, and no other package of the product imports Terraform.
package provider

import (
	"context"
	"crypto/sha256"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/function"
	"github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-framework/provider/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/memo"
)

const typeName = "patchbay"

// environment is what the resources of one process share. Configure fills it in before Terraform calls any of them,
// except to validate.
type environment struct {
	version      string
	controlPlane controlPlane
	helm         helmSettings
	loader       *feature.Loader

	features      memo.Map[string, *feature.Feature]
	architectures memo.Map[[sha256.Size]byte, *architecture]
}

// area lists what one part of the product adds to the provider.
type area struct {
	formats     []feature.Format
	resources   []func() resource.Resource
	dataSources []func() datasource.DataSource
	functions   []func() function.Function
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
	p.env.loader = feature.NewLoader(p.all().formats...)
}

func (p *patchbay) all() area {
	var all area
	for _, a := range []area{ucsArea(p.env), coreArea(p.env), openChoreoArea(p.env), planesArea(p.env), viewsArea(p.env)} {
		all = area{
			slices.Concat(all.formats, a.formats), slices.Concat(all.resources, a.resources),
			slices.Concat(all.dataSources, a.dataSources), slices.Concat(all.functions, a.functions),
		}
	}
	return all
}

func (p *patchbay) Resources(context.Context) []func() resource.Resource { return p.all().resources }

func (p *patchbay) DataSources(context.Context) []func() datasource.DataSource {
	return p.all().dataSources
}

func (p *patchbay) Functions(context.Context) []func() function.Function { return p.all().functions }
