package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/function"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/builtin"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/pratexo"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/ucs"
)

// formats are tried in this order. UCS and Pratexo both have a manifest.yaml, and UCS's is the one that says so.
func (env *environment) formats() []feature.Format {
	return []feature.Format{
		builtin.Format{},
		ucs.New(env.helm.charts),
		pratexo.New(env.helm.charts),
		&env.openChoreo,
	}
}

func (p *patchbay) Resources(context.Context) []func() resource.Resource {
	return factories[resource.Resource](
		&featureResource{env: p.env},
		&routeResource{env: p.env},
		&architectureResource{env: p.env},
		planeResource{p.env},
		agentCertificateResource{},
		workflowRunResource{p.env},
	)
}

func (p *patchbay) DataSources(context.Context) []func() datasource.DataSource {
	return factories[datasource.DataSource](
		&ingressDataSource{p.env},
		componentDataSource{&p.env.openChoreo},
		workflowDataSource{&p.env.openChoreo},
		applicationDataSource{p.env},
		libraryDataSource{env: p.env},
		catalogDataSource{env: p.env},
		clusterCADataSource{p.env},
		gatewayDataSource{},
		planesDataSource{p.env},
	)
}

func (*patchbay) Functions(context.Context) []func() function.Function {
	return factories[function.Function](patchFunction{}, templateFunction{}, statusLinksFunction{}, agentValuesFunction{})
}

// factories hands out the same value for every request, which is safe as none keeps anything between calls.
func factories[T any](values ...T) []func() T {
	made := make([]func() T, len(values))
	for i, value := range values {
		made[i] = func() T { return value }
	}
	return made
}
