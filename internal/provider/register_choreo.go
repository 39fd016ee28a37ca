package provider

import (
	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/function"

	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo"
)

func openChoreoArea(_ *environment) area {
	format := &openchoreo.Format{}
	return area{
		formats: []feature.Format{format},
		dataSources: []func() datasource.DataSource{
			func() datasource.DataSource { return componentDataSource{format} },
			func() datasource.DataSource { return workflowDataSource{format} },
		},
		functions: []func() function.Function{func() function.Function { return templateFunction{} }},
	}
}
