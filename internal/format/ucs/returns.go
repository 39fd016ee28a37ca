package ucs

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/ucs/objects"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
	"github.com/patchbay/terraform-provider-patchbay/internal/schema"
)

// Returns implements feature.Rendering. What the ingress does not say itself is read from the finished Services.
func (r *rendering) Returns(_ context.Context, id string) (any, error) {
	r = r.fresh()
	ingress, _ := r.outline.Ingress(id)
	address, port := r.declaredAddress(id)
	built := objects.Services(r.components())
	r.faults = append(r.faults, built.Faults...)
	address = built.ServiceName(address)
	found := findPort(r.patched(built.Objects), id, address)
	if found.service == nil && built.Doubt != 0 {
		found = undecidedPort(built.Doubt)
	}
	returns := map[string]any{feature.ReturnScheme: ingress.Scheme}
	set := func(name string, values ...any) {
		if i := slices.IndexFunc(values, func(value any) bool { return value != nil && value != "" }); i >= 0 {
			returns[name] = values[i]
		}
	}
	set(feature.ReturnAddress, r.qualified(address, built.Objects), r.qualified(found.service, built.Objects))
	set(feature.ReturnPort, port, found.number)
	set(feature.ReturnProtocol, r.manifest.Listeners[id].Protocol, found.protocol, cmp.Or(ingress.Protocol, "TCP"))
	return returns, r.errors()
}

// declaredAddress returns the service and the port that an ingress gives, each of which may be nil.
func (r *rendering) declaredAddress(id string) (service, port any) {
	listener := r.manifest.Listeners[id]
	if listener.Service != nil {
		service = mark.Concat(r.filler.Node(listener.Service))
	}
	if listener.Port == nil {
		return service, nil
	}
	port = schema.Coerce(r.filler.Node(listener.Port), "integer")
	if _, err := strconv.ParseUint(mark.TextOf(port).String(), 10, 16); err != nil && !mark.Of(port).Has(mark.Unknown) {
		r.faults.Add(fault.New("Port is out of range", "The port of the ingress %q must be an integer up to 65535, but "+
			"found %s.", id, mark.Show(port)).At(listener.Port.Position))
	}
	return service, port
}

// qualified makes the name of one of the feature's own Services reach it from other namespaces too.
func (r *rendering) qualified(address any, services []objects.Object) any {
	if r.settings.Namespace != "" && slices.ContainsFunc(services, func(service objects.Object) bool { return service.Name == address }) {
		return mark.Concat(address, ".", r.settings.Namespace, ".svc.cluster.local")
	}
	return address
}

// servicePort is where an ingress listens. Its fields are nil if nothing says.
type servicePort struct {
	service, number, protocol any
}

func undecidedPort(marks mark.Set) servicePort {
	unknown := mark.With(nil, marks|mark.Unknown)
	return servicePort{unknown, unknown, unknown}
}

// findPort returns the first port with the name of an ingress, or else the first of a range of that name.
// It looks first in the Service that the ingress names.
func findPort(services []objects.Object, name string, preferred any) servicePort {
	if i := slices.IndexFunc(services, func(service objects.Object) bool { return service.Name == preferred }); i > 0 {
		services = slices.Concat(services[i:i+1], services)
	}
	var doubt mark.Set
	for _, wanted := range []string{name, name + "-0"} {
		for _, service := range services {
			value, _ := mark.Get(service.Value, "spec", "ports")
			inner, marks := mark.Peel(value)
			ports, _ := inner.([]any)
			if marks.Has(mark.Unknown) {
				doubt, ports = doubt|marks, nil
			}
			for _, port := range ports {
				port = mark.With(port, marks)
				portName, _ := mark.Get(port, "name")
				if text, marks := mark.Peel(portName); marks.Has(mark.Unknown) {
					doubt |= marks
				} else if text == wanted {
					return portOf(service, port)
				}
			}
		}
	}
	if doubt != 0 {
		return undecidedPort(mark.MaybeSecret)
	}
	return servicePort{}
}

func portOf(service objects.Object, port any) servicePort {
	var found servicePort
	found.service, _ = mark.Get(service.Value, "metadata", "name")
	found.number, _ = mark.Get(port, "port")
	found.protocol, _ = mark.Get(port, "protocol")
	return found
}
