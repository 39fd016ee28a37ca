package objects

import (
	"encoding/json"
	"slices"
	"strconv"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/ucs/manifest"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

const highestPort = 65535

func (b *builder) services(spec manifest.Spec) {
	for _, component := range spec.OfType(manifest.Service) {
		workload, name := b.name(spec.OfType(manifest.Workload)[0]), b.name(component)
		service := overlay(parameters[serviceShape](b, component),
			b.override("applicationSpecs", workload, "services", mark.TextOf(name).String()))
		metadata := map[string]any{
			"labels":      overlay(get(service, "labels"), b.implicit["svcLabels"]),
			"annotations": overlay(get(service, "annotations"), b.implicit["svcAnnotations"]),
		}
		body := map[string]any{"metadata": metadata, "spec": b.serviceSpec(service, dashed(b.chart, workload), component)}
		b.add("v1", "Service", b.serviceName(service, workload, name), component.Position, body)
		b.noteSuffixedService(service, workload, name)
	}
}

func (b *builder) serviceName(service, workload, name any) any {
	full := either(get(service, "fullNameOverride"), b.implicit["fullNameOverride"])
	short := either(get(service, "nameOverride"), b.implicit["nameOverride"])
	switch {
	case full == true:
		return b.suffixed(name)
	case mark.Of(full)|mark.Of(short) != 0:
		return mark.With("", mark.Of(full)|mark.Of(short))
	case short != nil && short != false && short != "":
		return b.suffixed(dashed(workload, name))
	}
	return dashed(b.chart, workload, name)
}

func (b *builder) serviceSpec(service, app any, component manifest.Component) any {
	return editMap(service, func(spec map[string]any) {
		for _, key := range []string{"labels", "annotations", "fullNameOverride", "nameOverride"} {
			delete(spec, key)
		}
		spec["selector"] = either(spec["selector"], map[string]any{"app": app})
		var marks mark.Set
		spec["ports"] = editList(spec["ports"], func(ports []any) []any {
			var expanded []any
			for _, port := range ports {
				// The number of ports would give a secret range away.
				marks |= mark.Of(get(port, "range")) & mark.Secret
				expanded = append(expanded, b.expand(port, component)...)
			}
			return expanded
		})
		spec["ports"] = mark.With(spec["ports"], marks)
		if kind := either(spec["type"], "ClusterIP"); kind == "ClusterIP" && spec["externalTrafficPolicy"] != nil {
			delete(spec, "externalTrafficPolicy")
			b.Faults.Add(fault.Warn("Field is ignored", "Only a service of the type NodePort or LoadBalancer takes "+
				"externalTrafficPolicy, and %q is of neither.", component.Name).At(component.Position))
		}
	})
}

// expand turns a port with a range into that many ports.
func (b *builder) expand(port any, component manifest.Component) []any {
	span := get(port, "range")
	count, counted := numberOf(span)
	first, numbered := numberOf(b.require(get(port, "port"), "a number for each port", component))
	port = editMap(port, func(port map[string]any) { delete(port, "range") })
	switch {
	case numbered && (first < 0 || first > highestPort), counted && (count < 1 || first+count-1 > highestPort):
		b.Faults.Add(fault.New("Port is out of range", "Ports go from 1 to %d, and a range holds at least one. The "+
			"service %q has the port %s with a range of %s.", highestPort, component.Name, mark.Show(get(port, "port")),
			mark.Show(either(span, json.Number("1")))).At(component.Position))
		return nil
	case numbered && first == 0:
		// NVIDIA's template for a new manifest has it, so it is no error.
		b.Faults.Add(fault.Warn("Kubernetes will refuse this service", "The service %q has the port %s.", component.Name,
			mark.Show(get(port, "port"))).At(component.Position))
	}
	b.checkProtocol(get(port, "protocol"), component)
	if span == nil {
		return []any{port}
	}
	if !counted {
		// The first port is there whatever the range, so a route to it need not wait.
		return []any{nthPort(port, 0), mark.With(nil, mark.Of(span))}
	}
	if b.ranged += count; b.ranged > highestPort {
		b.Faults.Add(fault.New("Too many ports", "The ranges of a microservice may give %d ports in all.", highestPort).
			At(component.Position))
		return nil
	}
	ports := make([]any, count)
	for i := range ports {
		ports[i] = nthPort(port, i)
	}
	return ports
}

func (b *builder) checkProtocol(protocol any, component manifest.Component) {
	if name, isKnown := protocol.(string); isKnown && !slices.Contains([]string{"", "TCP", "UDP", "SCTP"}, name) {
		b.Faults.Add(fault.Warn("Kubernetes will refuse this service", "The service %q has the protocol %q, but the "+
			"choices are \"TCP\", \"UDP\" and \"SCTP\".", component.Name, name).At(component.Position))
	}
}

func nthPort(port any, n int) any {
	return editMap(port, func(port map[string]any) {
		if port["name"] != nil {
			port["name"] = dashed(port["name"], strconv.Itoa(n))
		}
		for _, key := range []string{"port", "nodePort", "targetPort"} {
			if number, isNumber := numberOf(port[key]); isNumber {
				port[key] = mark.With(json.Number(strconv.Itoa(number+n)), mark.Of(port[key]))
			}
		}
	})
}

// numberOf reads a known integer.
func numberOf(value any) (int, bool) {
	inner, marks := mark.Peel(value)
	text, _ := inner.(json.Number)
	number, err := strconv.Atoi(string(text))
	return number, err == nil && !marks.Has(mark.Unknown)
}
