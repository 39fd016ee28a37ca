package feature

import "github.com/patchbay/terraform-provider-patchbay/internal/mark"

// Settings are what the user says about one instance of a feature. The tagged ones are always known by the time
// a format sees them. The document values are nil when left out, and may be unknown in part or as a whole.
type Settings struct {
	Name              string   `json:"name"`
	Source            string   `json:"source"`
	Select            string   `json:"select,omitempty"`
	Namespace         string   `json:"namespace,omitempty"`
	Environment       string   `json:"environment,omitempty"`
	Library           []string `json:"library,omitempty"`
	Provides          []string `json:"provides,omitempty"`
	DisabledEndpoints []string `json:"disabled_endpoints,omitempty"`
	SkipChartCheck    bool     `json:"skip_chart_check,omitempty"`
	Plane             *Plane   `json:"plane,omitempty"`

	// Inputs is an object that holds inputs and sensitive inputs together. The latter are marked secret.
	Inputs any `json:"-"`
	// Patches maps a file name to a list of operations.
	Patches any `json:"-"`
	// Secrets and ExternalFiles map the names that a feature declares to what supplies them.
	Secrets       any `json:"-"`
	ExternalFiles any `json:"-"`

	// Owner and Info describe the feature in catalogs, and never reach its files.
	Owner string `json:"-"`
	Info  any    `json:"-"`
}

// InputArgument returns the path of the argument that gave the input at keys, for Fault.On.
func (s Settings) InputArgument(keys ...string) []string {
	if value, found := mark.Get(s.Inputs, keys...); found {
		if mark.Of(value).Has(mark.Secret) {
			// The keys of a sensitive object may be secret too.
			return []string{"sensitive_inputs"}
		}
		return append([]string{"inputs"}, keys...)
	}
	return []string{"inputs"}
}
