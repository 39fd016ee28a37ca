package plane

import (
	"cmp"
	"slices"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/kube"
)

// The Gateway that the data plane's chart creates.
const (
	ChartGatewayName      = "gateway-default"
	ChartGatewayNamespace = "openchoreo-data-plane"
)

// Gateway says how traffic enters and leaves a data plane.
type Gateway struct {
	Ingress *Direction `json:"ingress,omitempty" tfsdk:"ingress"`
	Egress  *Direction `json:"egress,omitempty" tfsdk:"egress"`
}

// Direction is the Gateways for traffic one way.
type Direction struct {
	External *Endpoint `json:"external,omitempty" tfsdk:"external"`
	Internal *Endpoint `json:"internal,omitempty" tfsdk:"internal"`
}

// Endpoint is one Gateway of the Gateway API.
type Endpoint struct {
	Name      string    `json:"name" tfsdk:"name"`
	Namespace string    `json:"namespace" tfsdk:"namespace"`
	HTTP      *Listener `json:"http,omitempty" tfsdk:"http"`
	HTTPS     *Listener `json:"https,omitempty" tfsdk:"https"`
	TLS       *Listener `json:"tls,omitempty" tfsdk:"tls"`
}

// Listener is where clients reach a Gateway.
type Listener struct {
	Host         string  `json:"host" tfsdk:"host"`
	Port         int64   `json:"port" tfsdk:"port"`
	ListenerName *string `json:"listenerName,omitempty" tfsdk:"listener_name"`
}

// orZero lets a chain of optional parts be read without a test at each link.
func orZero[T any](pointer *T) (value T) {
	if pointer != nil {
		value = *pointer
	}
	return value
}

// emptyGateway exists because Terraform drops unknown attributes of an object in silence: a misspelt one leaves a hole.
func emptyGateway(choices string, argument ...string) fault.List {
	return fault.List{fault.New("Gateway is empty", "%s must set %s. Terraform drops attributes with any other name.",
		strings.Join(argument, "."), choices).On(argument...)}
}

func (g Gateway) check() fault.List {
	if g == (Gateway{}) {
		return emptyGateway("ingress or egress", "gateway")
	}
	return slices.Concat(g.Ingress.check("ingress"), g.Egress.check("egress"))
}

func (d *Direction) check(name string) fault.List {
	switch {
	case d == nil:
		return nil
	case *d == Direction{}:
		return emptyGateway("external or internal", "gateway", name)
	}
	return slices.Concat(d.External.check("gateway", name, "external"), d.Internal.check("gateway", name, "internal"))
}

func (e *Endpoint) check(argument ...string) fault.List {
	if e == nil {
		return nil
	}
	at := func(more ...string) []string { return slices.Concat(argument, more) }
	faults := slices.Concat(kube.CheckName(e.Name, at("name")...), kube.CheckShortName(e.Namespace, at("namespace")...),
		e.HTTP.check(at("http", "host")), e.HTTPS.check(at("https", "host")), e.TLS.check(at("tls", "host")))
	if slices.Contains(argument, "ingress") && cmp.Or(e.HTTP, e.HTTPS, e.TLS) == nil {
		faults = append(faults, fault.Warn("Gateway has no listener", "%s sets none of http, https and tls, so workloads get no URL from it. "+
			"Terraform drops attributes with any other name.", strings.Join(argument, ".")).On(argument...))
	}
	return faults
}

func (l *Listener) check(argument []string) fault.List {
	if l == nil || l.Host != "" && !strings.ContainsAny(l.Host, "/ \t\n") && strings.Count(l.Host, ":") != 1 {
		return nil
	}
	return fault.List{fault.New("Invalid host", "Workload URLs are built from host, so it must be a bare name such as "+
		`"apps.example.com", with no scheme, port or path. Found: %q.`, l.Host).On(argument...)}
}

// flatGateway is the gateway of releases up to 0.16. Its public side is today's external ingress, and its
// organization side the internal one.
type flatGateway struct {
	PublicVirtualHost            string `json:"publicVirtualHost,omitempty"`
	PublicGatewayName            string `json:"publicGatewayName,omitempty"`
	PublicGatewayNamespace       string `json:"publicGatewayNamespace,omitempty"`
	PublicHTTPPort               int64  `json:"publicHTTPPort,omitempty"`
	PublicHTTPSPort              int64  `json:"publicHTTPSPort,omitempty"`
	OrganizationVirtualHost      string `json:"organizationVirtualHost,omitempty"`
	OrganizationGatewayName      string `json:"organizationGatewayName,omitempty"`
	OrganizationGatewayNamespace string `json:"organizationGatewayNamespace,omitempty"`
	OrganizationHTTPPort         int64  `json:"organizationHTTPPort,omitempty"`
	OrganizationHTTPSPort        int64  `json:"organizationHTTPSPort,omitempty"`
}

func (e Endpoint) host() string { return cmp.Or(orZero(e.HTTPS).Host, orZero(e.HTTP).Host) }

func (g Gateway) flatten() flatGateway {
	public, internal := orZero(orZero(g.Ingress).External), orZero(orZero(g.Ingress).Internal)
	return flatGateway{
		public.host(), public.Name, public.Namespace, orZero(public.HTTP).Port, orZero(public.HTTPS).Port,
		internal.host(), internal.Name, internal.Namespace, orZero(internal.HTTP).Port, orZero(internal.HTTPS).Port,
	}
}

func (f flatGateway) withoutNames() flatGateway {
	f.PublicGatewayName, f.PublicGatewayNamespace, f.OrganizationGatewayName, f.OrganizationGatewayNamespace = "", "", "", ""
	return f
}

func (f flatGateway) withChartNames() flatGateway {
	f.PublicGatewayName, f.OrganizationGatewayName = cmp.Or(f.PublicGatewayName, ChartGatewayName), cmp.Or(f.OrganizationGatewayName, ChartGatewayName)
	f.PublicGatewayNamespace = cmp.Or(f.PublicGatewayNamespace, ChartGatewayNamespace)
	f.OrganizationGatewayNamespace = cmp.Or(f.OrganizationGatewayNamespace, ChartGatewayNamespace)
	return f
}

func (f flatGateway) nest() Gateway {
	ingress := Direction{
		nestSide(f.PublicVirtualHost, f.PublicGatewayName, f.PublicGatewayNamespace, f.PublicHTTPPort, f.PublicHTTPSPort),
		nestSide(f.OrganizationVirtualHost, f.OrganizationGatewayName, f.OrganizationGatewayNamespace,
			f.OrganizationHTTPPort, f.OrganizationHTTPSPort),
	}
	if ingress == (Direction{}) {
		return Gateway{}
	}
	return Gateway{Ingress: &ingress}
}

func nestSide(host, name, namespace string, httpPort, httpsPort int64) *Endpoint {
	if host == "" {
		return nil
	}
	listener := func(port int64) *Listener {
		if port == 0 {
			return nil
		}
		return &Listener{Host: host, Port: port}
	}
	return &Endpoint{Name: name, Namespace: namespace, HTTP: listener(httpPort), HTTPS: listener(httpsPort)}
}
