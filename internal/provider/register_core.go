package provider

import (
	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/function"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/builtin"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/pratexo"
)

func coreArea(env *environment) area {
	return area{
		formats: []feature.Format{builtin.Format{}, pratexo.New(env.helm.charts)},
		resources: []func() resource.Resource{
			func() resource.Resource { return &featureResource{env: env} },
			func() resource.Resource { return &routeResource{env: env} },
			func() resource.Resource { return &architectureResource{env: env} },
		},
		dataSources: []func() datasource.DataSource{func() datasource.DataSource { return &ingressDataSource{env} }},
		functions:   []func() function.Function{func() function.Function { return patchFunction{} }},
	}
}
