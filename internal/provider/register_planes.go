package provider

import (
	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/function"
	"github.com/hashicorp/terraform-plugin-framework/resource"
)

func planesArea(env *environment) area {
	return area{
		resources: []func() resource.Resource{
			func() resource.Resource { return planeResource{env} },
			func() resource.Resource { return agentCertificateResource{} },
			func() resource.Resource { return workflowRunResource{env} },
		},
		dataSources: []func() datasource.DataSource{
			func() datasource.DataSource { return clusterCADataSource{env} },
			func() datasource.DataSource { return gatewayDataSource{} },
			func() datasource.DataSource { return planesDataSource{env} },
		},
		functions: []func() function.Function{
			func() function.Function { return agentValuesFunction{} },
		},
	}
}
