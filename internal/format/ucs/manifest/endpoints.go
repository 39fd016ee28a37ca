package manifest

import (
	"cmp"
	"slices"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
)

// Listener is what an ingress says of its own address. What is nil or empty comes from the service port that has
// the name of the ingress.
type Listener struct {
	Service, Port *document.Node
	Protocol      string
}

func (r *reader) endpoints(m *Manifest, head *document.Node) {
	m.Listeners = map[string]Listener{}
	for name, item := range r.named(head, "ingress-endpoints") {
		r.WarnOfOthers(item, "name", "description", "scheme", "protocol", "data-flow", "service", "port")
		endpoint := r.endpoint(name, item)
		listener := Listener{Protocol: endpoint.Protocol}
		if r.String(item, "service") != "" {
			listener.Service = item.Get("service")
		}
		if r.String(item, "port") != "" {
			listener.Port = item.Get("port")
		}
		m.Listeners[name] = listener
		endpoint.Protocol = r.inferProtocol(m, endpoint, listener)
		m.Ingresses = append(m.Ingresses, feature.Ingress{Endpoint: endpoint, Internal: true, External: true})
	}
	for name, item := range r.named(head, "egress-endpoints") {
		r.WarnOfOthers(item, "name", "description", "scheme", "protocol", "data-flow", "mandatory", "multi")
		m.Egresses = append(m.Egresses, feature.Egress{
			Endpoint: r.endpoint(name, item), Mandatory: r.Bool(item, "mandatory"), Multi: r.Bool(item, "multi"),
		})
	}
}

func (r *reader) endpoint(name string, item *document.Node) feature.Endpoint {
	r.oneOf(item, "data-flow", "in", "out", "in-out")
	endpoint := feature.Endpoint{
		ID: name, Description: r.String(item, "description"), Position: item.Position,
		Protocol: r.oneOf(item, "protocol", "TCP", "UDP"),
	}
	if r.Required(item, "scheme") != "" {
		endpoint.Scheme = r.oneOf(item, "scheme", "http", "grpc", "rtsp", "asyncio", "ucx", "resp", "mongodb-wire", "none")
	}
	return endpoint
}

// inferProtocol finds an ingress's protocol, and warns if its address is in doubt. It gives none when that would
// depend on parameters.
func (r *reader) inferProtocol(m *Manifest, ingress feature.Endpoint, listener Listener) string {
	ports, open := servicePorts(m.Specs, ingress.ID)
	switch {
	case open, listener.Service != nil && listener.Port != nil:
	case len(ports) == 0:
		r.Faults.Add(fault.Warn("Ingress has no address", "No port of a ucf.k8s.service is named %q, and the ingress "+
			"does not give both service and port, so no client can dial it.", ingress.ID).At(ingress.Position))
	case len(ports) > 1 && listener.Service == nil:
		r.Faults.Add(fault.Warn("Ingress has several ports", "The ports on lines %d and %d are both named %q, and the "+
			"first is used. Give the ingress a service to choose.", ports[0].Position.Line, ports[1].Position.Line,
			ingress.ID).At(ingress.Position))
	}
	switch {
	case ingress.Protocol != "":
		return ingress.Protocol
	case len(ports) == 0 && open, len(ports) > 0 && hasPlaceholder(ports[0].Get("protocol")):
		return ""
	case len(ports) == 0:
		return "TCP"
	}
	first := protocolOf(ports[0])
	if listener.Service != nil && slices.ContainsFunc(ports, func(port *document.Node) bool { return protocolOf(port) != first }) {
		// Which Service is meant shows only once their names are settled.
		return ""
	}
	return first
}

func protocolOf(port *document.Node) string {
	return cmp.Or(strings.ToUpper(textOf(port.Get("protocol"))), "TCP")
}

// servicePorts returns the ports of this name. Open is set if placeholders may give more.
func servicePorts(specs []Spec, name string) (ports []*document.Node, open bool) {
	for _, spec := range specs {
		for _, service := range spec.OfType(Service) {
			list := service.Parameters.Get("ports")
			open = open || hasPlaceholder(service.Parameters) || hasPlaceholder(list)
			if list == nil {
				continue
			}
			for _, port := range list.Items {
				open = open || hasPlaceholder(port) || hasPlaceholder(port.Get("name"))
				if textOf(port.Get("name")) == name {
					ports = append(ports, port)
				}
			}
		}
	}
	return ports, open
}
