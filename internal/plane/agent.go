package plane

import (
	"cmp"
	"net/url"
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/kube"
)

// AgentValues are the values under clusterAgent in the chart of any plane.
type AgentValues struct {
	Enabled   bool     `tfsdk:"enabled"`
	PlaneID   string   `tfsdk:"planeID"`
	ServerURL string   `tfsdk:"serverUrl"`
	TLS       AgentTLS `tfsdk:"tls"`
}

// AgentTLS says where an agent's certificates come from.
type AgentTLS struct {
	Enabled           bool   `tfsdk:"enabled"`
	GenerateCerts     bool   `tfsdk:"generateCerts"`
	ServerCAConfigMap string `tfsdk:"serverCAConfigMap"`
	ClientSecretName  string `tfsdk:"clientSecretName"`
	CASecretName      string `tfsdk:"caSecretName"`
}

// NewAgentValues returns the values for the settings of the function agent_values.
func NewAgentValues(settings map[string]string) (AgentValues, error) {
	if err := checkAgentSettings(settings).Err(); err != nil {
		return AgentValues{}, err
	}
	return AgentValues{
		Enabled: true, PlaneID: settings["plane_id"], ServerURL: settings["server_url"],
		TLS: AgentTLS{
			Enabled:           true,
			GenerateCerts:     settings["ca_secret_name"] == "",
			ServerCAConfigMap: cmp.Or(settings["server_ca_config_map"], chartServerCA),
			ClientSecretName:  cmp.Or(settings["client_secret_name"], chartAgentSecret),
			CASecretName:      settings["ca_secret_name"],
		},
	}, nil
}

func checkAgentSettings(settings map[string]string) fault.List {
	required, names := []string{"plane_id", "server_url"}, []string{"server_ca_config_map", "client_secret_name", "ca_secret_name"}
	faults := kube.CheckShortName(settings["plane_id"], "plane_id")
	add := func(format string, args ...any) {
		faults = append(faults, fault.New("Invalid agent settings", format, args...))
	}
	for _, key := range document.SortedKeys(settings) {
		switch {
		case !slices.Contains(required, key) && !slices.Contains(names, key):
			add("There is no setting %q. The settings are: %s.", key, fault.Choices(slices.Concat(required, names)))
		case (key == "client_secret_name" || key == "ca_secret_name") && settings[key] == chartAgentSecret:
			add("%s cannot be %q: the chart has cert-manager write that Secret, which would replace yours.", key, chartAgentSecret)
		case slices.Contains(names, key):
			faults = append(faults, kube.CheckName(settings[key], key)...)
		}
	}
	for _, key := range required {
		if settings[key] == "" {
			add("%s is required.", key)
		}
	}
	if text := settings["server_url"]; text != "" {
		if parsed, err := url.Parse(text); err != nil || parsed.Scheme != "wss" || parsed.Hostname() == "" || parsed.Path != "/ws" {
			add(`server_url must look like "wss://gateway.example.com:8443/ws". Found: %q.`, text)
		}
	}
	if settings["client_secret_name"] != "" && settings["ca_secret_name"] != "" {
		add("Set client_secret_name for a certificate of your own, or ca_secret_name to have cert-manager issue one, not both.")
	}
	return faults
}
