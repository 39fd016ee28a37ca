package feature

// End is one end of a route, which may lie outside the architecture.
type End struct {
	Name     string `json:"name"`
	Endpoint string `json:"endpoint"`
	Format   string `json:"format"`
	Digest   string `json:"digest"`
}

// Route joins an egress to an ingress.
type Route struct {
	// From is nil for an external route.
	From *End `json:"from,omitempty"`
	To   End  `json:"to"`

	// Mapping is an object of CEL expressions, and Variables an object of values.
	Mapping   any `json:"-"`
	Variables any `json:"-"`
	// Returns is what the ingress gives with this route alone. It stands in for a server that is not listed.
	Returns any `json:"-"`
}

// Name identifies the route within an architecture.
func (r Route) Name() string {
	from := "external"
	if r.From != nil {
		from = r.From.Name + "/" + r.From.Endpoint
	}
	return from + " -> " + r.To.Name + "/" + r.To.Endpoint
}

// Graph is an architecture before it is rendered. A route may have one end that is not among the features.
type Graph struct {
	Name     string
	Features []*Feature
	Routes   []Route
}
