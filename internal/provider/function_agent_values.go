package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/function"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/patchbay/terraform-provider-patchbay/internal/plane"
)

type agentValuesFunction struct{}

func (agentValuesFunction) Metadata(_ context.Context, _ function.MetadataRequest, resp *function.MetadataResponse) {
	resp.Name = "agent_values"
}

func (agentValuesFunction) Definition(_ context.Context, _ function.DefinitionRequest, resp *function.DefinitionResponse) {
	resp.Definition = function.Definition{
		Summary: "The Helm values for a plane's agent",
		MarkdownDescription: "Returns the values under `clusterAgent`, which are the same for the chart of every type of plane. " +
			"Pass them through `yamlencode` to `helm_release`. They include `planeID`, without which the agent calls itself `default`.\n\n" +
			"| Setting | Meaning |\n|---|---|\n" +
			"| `plane_id` | Required. The plane's ID. |\n" +
			"| `server_url` | Required. Such as `wss://gateway.example.com:8443/ws`. |\n" +
			"| `server_ca_config_map` | The ConfigMap with the server CA under `ca.crt`. Defaults to `cluster-gateway-ca`. |\n" +
			"| `client_secret_name` | A Secret with a certificate of your own, such as a `patchbay_agent_certificate`. |\n" +
			"| `ca_secret_name` | A Secret with a CA and its key, from which cert-manager issues the agent's certificates. |\n\n" +
			"With neither Secret, the chart makes a self-signed certificate.",
		// A map, since Terraform would drop a misspelt attribute of an object in silence.
		Parameters: []function.Parameter{function.MapParameter{Name: "settings", ElementType: types.StringType, MarkdownDescription: "The settings above."}},
		Return:     function.DynamicReturn{},
	}
}

func (agentValuesFunction) Run(ctx context.Context, req function.RunRequest, resp *function.RunResponse) {
	var given map[string]types.String
	if resp.Error = req.Arguments.Get(ctx, &given); resp.Error != nil {
		return
	}
	settings := make(map[string]string, len(given))
	for key, value := range given {
		settings[key] = value.ValueString()
	}
	values, err := plane.AgentValues(settings)
	if err != nil {
		resp.Error = argumentError(0, err)
		return
	}
	resp.Error = resp.Result.Set(ctx, dynamicOf(ctx, values))
}
