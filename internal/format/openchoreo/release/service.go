package release

import (
	"cmp"
	"encoding/json"
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/expr"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/manifest"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/overlay"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// Service is the Service through which clients reach a Component. Its zero value stands for none.
type Service struct {
	// Host is a string that may carry marks.
	Host any
	// Marks are those of all that went into choosing it, and of the numbers of its ports.
	Marks mark.Set

	ports []any
	// portMarks are those of everything in its ports.
	portMarks mark.Set
}

// Service picks, among the rendered Services, the first of those that list the most ports of endpoints.
func (r *Release) Service() Service {
	var chosen Service
	choice, rivalry := r.undecided["Service"]|r.undecided[anyKind], mark.Set(0)
	most, candidates := -1, 0
	for _, object := range r.Objects {
		if object.Kind != "Service" || object.APIVersion != "v1" || object.Plane != manifest.DataPlane {
			continue
		}
		service := r.serviceOf(object)
		if count := service.count(r.plan.Workload.Endpoints); count > most {
			chosen, most = service, count
		}
		candidates++
		rivalry |= service.Marks | mark.Of(service.Host)
	}
	if candidates > 1 {
		choice |= rivalry
	}
	if choice.Has(mark.Unknown) {
		// Another Service may be chosen in the end.
		pending := overlay.Pending(mark.With(nil, choice|r.mayHoldSecrets))
		return Service{Host: mark.With(nil, pending), Marks: pending}
	}
	chosen.Host, chosen.Marks = mark.With(chosen.Host, choice), chosen.Marks|choice
	return chosen
}

func (r *Release) serviceOf(object *Object) Service {
	namespace := cmp.Or(object.Namespace, r.plan.metadataField("namespace").(string))
	host := mark.With(object.Name+"."+namespace+".svc.cluster.local", object.NameMarks|object.namespaceMarks)
	ports, _ := mark.Get(object.Value(), "spec", "ports")
	inner, marks := mark.Peel(ports)
	items, _ := inner.([]any)
	for _, item := range items {
		number, _ := mark.Get(item, "port")
		marks |= mark.Of(number)
	}
	service := Service{Host: host, Marks: marks & mark.Flowing, portMarks: mark.Of(ports)}
	service.ports, _ = expr.CanonicalNumbers(mark.Strip(ports)).([]any)
	return service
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
	marks := s.Marks | s.portMarks
	if marks.Has(mark.Unknown) {
		return mark.With(nil, marks)
	}
	for _, fits := range []func(map[string]any) bool{
		func(port map[string]any) bool { return port["targetPort"] == endpoint.TargetPort },
		func(port map[string]any) bool { return port["name"] == endpoint.Name },
		func(map[string]any) bool { return isOnly && len(s.ports) == 1 },
	} {
		for _, item := range s.ports {
			if port, _ := item.(map[string]any); fits(port) && port["port"] != nil {
				return mark.With(port["port"], marks)
			}
		}
	}
	return nil
}
