package provider

import (
	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/function"
)

func viewsArea(env *environment) area {
	return area{
		dataSources: []func() datasource.DataSource{
			func() datasource.DataSource { return libraryDataSource{env: env} },
			func() datasource.DataSource { return catalogDataSource{env: env} },
		},
		functions: []func() function.Function{
			func() function.Function { return statusLinksFunction{} },
		},
	}
}
