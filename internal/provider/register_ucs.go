package provider

import (
	"github.com/hashicorp/terraform-plugin-framework/datasource"

	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/ucs"
)

func ucsArea(env *environment) area {
	return area{
		formats:     []feature.Format{ucs.New(env.helm.charts)},
		dataSources: []func() datasource.DataSource{func() datasource.DataSource { return applicationDataSource{env} }},
	}
}
