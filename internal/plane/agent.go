package plane

import (
	"cmp"
	"net/url"
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/kube"
)

// AgentValues returns the Helm values, the same for every type of plane, for the settings of the function agent_values.
func AgentValues(settings map[string]string) (map[string]any, error) {
	if err := checkAgentSettings(settings).Err(); err != nil {
		return nil, err
	}
	return map[string]any{"clusterAgent": map[string]any{
		"enabled": true, "planeID": settings["plane_id"], "serverUrl": settings["server_url"],
		"tls": map[string]any{
			"enabled":           true,
			"generateCerts":     settings["ca_secret_name"] == "",
			"serverCAConfigMap": cmp.Or(settings["server_ca_config_map"], chartServerCA),
			"clientSecretName":  cmp.Or(settings["client_secret_name"], chartAgentSecret),
			"caSecretName":      settings["ca_secret_name"],
		},
	}}, nil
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
