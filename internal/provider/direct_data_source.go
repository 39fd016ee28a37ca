package provider

import (
	"context"
	"sync"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// directDataSource is a data source whose values are as large as a fleet. Like a directResource, and for the same
// reason, it is served without the framework, so validators in its schema would not run.
type directDataSource interface {
	datasource.DataSource
	// read returns the computed attributes. Every fault has its argument.
	read(ctx context.Context, config any) (map[string]any, fault.List)
}

// directRead is embedded by a directDataSource.
type directRead struct{}

// Read is demanded by the framework, which never gets to call it.
func (directRead) Read(context.Context, datasource.ReadRequest, *datasource.ReadResponse) {}

// dataSourceServer answers for the direct data sources, and passes all else on.
type dataSourceServer struct {
	tfprotov6.ProviderServer
	sources map[string]func() (directDataSource, tftypes.Type)
}

func withDirectDataSources(ctx context.Context, others tfprotov6.ProviderServer, factories []func() datasource.DataSource) dataSourceServer {
	server := dataSourceServer{others, map[string]func() (directDataSource, tftypes.Type){}}
	for _, factory := range factories {
		if source, isDirect := factory().(directDataSource); isDirect {
			var metadata datasource.MetadataResponse
			source.Metadata(ctx, datasource.MetadataRequest{ProviderTypeName: typeName}, &metadata)
			server.sources[metadata.TypeName] = sync.OnceValues(func() (directDataSource, tftypes.Type) {
				var described datasource.SchemaResponse
				source.Schema(ctx, datasource.SchemaRequest{}, &described)
				return source, described.Schema.Type().TerraformType(ctx)
			})
		}
	}
	return server
}

func (s dataSourceServer) ValidateDataResourceConfig(ctx context.Context, req *tfprotov6.ValidateDataResourceConfigRequest) (*tfprotov6.ValidateDataResourceConfigResponse, error) {
	if s.sources[req.TypeName] == nil {
		return s.ProviderServer.ValidateDataResourceConfig(ctx, req)
	}
	return &tfprotov6.ValidateDataResourceConfigResponse{}, nil
}

func (s dataSourceServer) ReadDataSource(ctx context.Context, req *tfprotov6.ReadDataSourceRequest) (*tfprotov6.ReadDataSourceResponse, error) {
	served := s.sources[req.TypeName]
	if served == nil {
		return s.ProviderServer.ReadDataSource(ctx, req)
	}
	source, kind := served()
	config, err := req.Config.Unmarshal(kind)
	if err != nil {
		return nil, err
	}
	computed, faults := source.read(ctx, fromTerraform(config))
	state, err := tfprotov6.NewDynamicValue(kind, withAttributes(config, computed))
	return &tfprotov6.ReadDataSourceResponse{State: &state, Diagnostics: protocolDiagnostics(faults)}, err
}
