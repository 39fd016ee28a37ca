package release

import (
	"encoding/json"
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/expr"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/manifest"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// Service is the Service through which clients reach a Component. Its zero value stands for none.
type Service struct {
	// Host is a string that may carry marks.
	Host any
	// Marks are those of all that went into choosing it, and of its ports.
	Marks mark.Set

	ports []any
}

// Service picks, among the rendered Services, the first of those that list the most ports of endpoints.
func (r *Release) Service() Service {
	var chosen Service
	marks, most := r.undecided["Service"]|r.undecided[anyKind], -1
	for _, object := range r.Objects {
		if object.Kind != "Service" || object.APIVersion != "v1" || object.Plane != manifest.DataPlane {
			continue
		}
		ports, _ := mark.Get(object.Value(), "spec", "ports")
		marks |= mark.Of(ports) | object.NameMarks&mark.Unknown
		namespace := object.Namespace
		if namespace == "" {
			namespace = r.plan.metadataField("namespace").(string)
		}
		service := Service{Host: mark.With(object.Name+"."+namespace+".svc.cluster.local", object.NameMarks|object.namespaceMarks)}
		service.ports, _ = expr.CanonicalNumbers(mark.Strip(ports)).([]any)
		if count := service.count(r.plan.Workload.Endpoints); count > most {
			chosen, most = service, count
		}
	}
	if chosen.Marks = marks; marks.Has(mark.Unknown) {
		chosen.Marks |= r.mayHoldSecrets
	}
	chosen.Host = mark.With(chosen.Host, chosen.Marks)
	return chosen
}

func (s Service) count(endpoints []manifest.Endpoint) int {
	count := 0
	for _, port := range s.ports {
		number, _ := mark.Get(port, "port")
		if slices.ContainsFunc(endpoints, func(e manifest.Endpoint) bool { return number == e.Port }) {
			count++
		}
	}
	return count
}

// Lists reports whether the Service has this port.
func (s Service) Lists(port json.Number) bool { return s.count([]manifest.Endpoint{{Port: port}}) > 0 }

// PortFor returns the port that leads to an endpoint which the Service does not list by its own number: one that has
// its target, or else its name, or else is the only one for the only endpoint. It gives nil if there is none.
func (s Service) PortFor(endpoint manifest.Endpoint, isOnly bool) any {
	for _, fits := range []func(map[string]any) bool{
		func(port map[string]any) bool { return port["targetPort"] == endpoint.TargetPort },
		func(port map[string]any) bool { return port["name"] == endpoint.Name },
		func(map[string]any) bool { return isOnly && len(s.ports) == 1 },
	} {
		for _, item := range s.ports {
			if port, _ := item.(map[string]any); fits(port) {
				return port["port"]
			}
		}
	}
	return nil
}
