package release

import (
	"cmp"
	"encoding/json"
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/manifest"
)

const (
	defaultEnvironment = "development"
	// standInDomain is reserved, so a route to it can never catch anyone's traffic.
	standInDomain = "openchoreo.invalid"
)

// Site is where a Component runs.
type Site struct {
	Environment string

	environmentUID string
	plane          *manifest.Plane
	planeIsStandIn bool
	gateway        manifest.Gateway
	// unobserved is set when the files hold the data plane, but no observability plane for it.
	unobserved bool
}

func (p *Plan) findSite(bindings []*manifest.Object, report *manifest.Report) {
	set, namespace := p.request.Set, p.Component.Namespace
	var bound []string
	for _, binding := range bindings {
		bound = append(bound, binding.Text("environment"))
	}
	p.Environment = p.request.Environment
	if p.Environment == "" {
		p.Environment = chooseEnvironment(append(manifest.Names(set.In("Environment", namespace)), bound...), report)
	}
	ref := manifest.Ref{Kind: "Environment", Name: p.Environment}
	environment := &manifest.Environment{}
	if object := set.Find(ref, namespace, report); object != nil {
		environment, p.environmentUID = manifest.ReadEnvironment(object, report), object.UID()
	} else {
		p.environmentUID = manifest.StandInUID(ref, namespace)
		if len(set.In(ref.Kind, namespace)) > 0 && (p.request.Strict || !slices.Contains(bound, p.Environment)) {
			report.Add(set.NotFound(ref, namespace).On("environment"))
		}
	}
	p.findPlane(environment.Plane, report)
	p.gateway = environment.Gateway.Over(p.plane.Gateway)
}

func chooseEnvironment(named []string, report *manifest.Report) string {
	switch named = slices.Compact(slices.Sorted(slices.Values(named))); {
	case len(named) == 1:
		return named[0]
	case len(named) > 1 && !slices.Contains(named, defaultEnvironment):
		report.Add(fault.New("Environment is ambiguous", "Set environment to one of: %s.", fault.Choices(named)).On("environment"))
		return named[0]
	}
	return defaultEnvironment
}

func (p *Plan) findPlane(reference manifest.Reference, report *manifest.Report) {
	if p.request.Plane != nil {
		p.plane = manifest.PlaneOf(p.request.Plane, report)
	} else if object := p.declaredPlane(reference, report); object != nil {
		p.plane = manifest.ReadPlane(object, report)
		p.unobserved = p.firstOf(p.plane.Observability, "ObservabilityPlane", report) == nil
	}
	if p.plane == nil {
		ref := cmp.Or(reference.Ref, manifest.Ref{Kind: "DataPlane", Name: manifest.Default})
		p.plane, p.planeIsStandIn = standInPlane(ref, p.Component.Namespace), true
	}
}

func (p *Plan) declaredPlane(reference manifest.Reference, report *manifest.Report) *manifest.Object {
	if object := p.firstOf(reference.Ref, "DataPlane", report); object != nil {
		return object
	}
	set, namespace := p.request.Set, p.Component.Namespace
	planes := slices.Concat(set.In("DataPlane", namespace), set.All("ClusterDataPlane"))
	if reference.Name == "" && len(planes) == 0 {
		return nil
	}
	missing := set.NotFound(cmp.Or(reference.Ref, manifest.Ref{Kind: "DataPlane", Name: manifest.Default}), namespace)
	missing.Position = cmp.Or(reference.Position, p.Component.Position)
	if reference.Name == "" && len(planes) == 1 {
		missing.Detail += " Without strict, the only data plane is used."
		report.Refuse(missing)
		return planes[0]
	}
	missing.Detail += " Without strict, a stand-in is used."
	report.Refuse(missing)
	return nil
}

// firstOf finds the plane that is referred to, or else the one named "default": in the namespace, then in the cluster.
func (p *Plan) firstOf(ref manifest.Ref, kind string, report *manifest.Report) *manifest.Object {
	set, namespace := p.request.Set, p.Component.Namespace
	if ref.Name != "" {
		return set.Find(ref, namespace, report)
	}
	ref = manifest.Ref{Kind: kind, Name: manifest.Default}
	if object := set.Find(ref, namespace, report); object != nil {
		return object
	}
	return set.Find(ref.OtherScope(), namespace, report)
}

// standInPlane has the names of a default installation, and hosts that lead nowhere.
func standInPlane(ref manifest.Ref, namespace string) *manifest.Plane {
	gateway := func(name, host string) map[string]any {
		listener := func(name string, port json.Number) map[string]any {
			return map[string]any{"listenerName": name, "port": port, "host": host}
		}
		return map[string]any{
			"name": name, "namespace": "openchoreo-data-plane",
			"http": listener("http", "80"), "https": listener("https", "443"), "tls": listener("tls", "8443"),
		}
	}
	return &manifest.Plane{
		Ref: ref, UID: manifest.StandInUID(ref, namespace), SecretStore: manifest.Default, PublicVirtualHost: standInDomain,
		Gateway: manifest.Gateway{"ingress": map[string]any{
			"external": gateway("gateway-default", standInDomain),
			"internal": gateway("gateway-internal", "internal."+standInDomain),
		}},
	}
}
