package manifest

import (
	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// Environment is a stage, such as production, and the plane that it runs on.
type Environment struct {
	// Plane has no name when the Environment leaves it to the default.
	Plane   Reference
	Gateway Gateway
}

// Plane is what templates learn of a data plane, or of a workflow plane.
type Plane struct {
	Ref
	UID         string
	SecretStore string
	Gateway     Gateway
	// PublicVirtualHost belongs to the gateway of v0.11.
	PublicVirtualHost string
	Observability     Ref
	Annotations       map[string]any
}

// Gateway holds up to four gateways, by direction and then by side, as templates see them.
type Gateway map[string]any

// Over returns a gateway that has each of the four whole from g if it is set there, and otherwise from base.
func (g Gateway) Over(base Gateway) Gateway {
	if len(g) == 0 {
		return base
	}
	merged := Gateway{}
	for _, layer := range []Gateway{base, g} {
		for direction, sides := range layer {
			for side, gateway := range sides.(map[string]any) {
				merged.set(direction, side, gateway)
			}
		}
	}
	return merged
}

func (g Gateway) set(direction, side string, gateway any) {
	if g[direction] == nil {
		g[direction] = map[string]any{}
	}
	g[direction].(map[string]any)[side] = gateway
}

// ReadEnvironment reads an Environment.
func ReadEnvironment(object *Object, report *Report) *Environment {
	return read(object, report, func(r *reader) *Environment {
		return &Environment{r.reference(r.spec.Get("dataPlaneRef"), "DataPlane", "ClusterDataPlane"), r.gateway()}
	})
}

// ReadPlane reads a data plane or a workflow plane, with or without a namespace.
func ReadPlane(object *Object, report *Report) *Plane {
	return read(object, report, func(r *reader) *Plane {
		observabilityKinds := []string{"ObservabilityPlane", "ClusterObservabilityPlane"}
		if object.IsClusterScoped() {
			observabilityKinds = observabilityKinds[1:]
		}
		return &Plane{
			Ref: object.Ref, UID: object.UID(), SecretStore: r.String(r.section(r.spec, "secretStoreRef"), "name"),
			Gateway: r.gateway(), PublicVirtualHost: object.Text("gateway", "publicVirtualHost"),
			Observability: r.ref(r.spec.Get("observabilityPlaneRef"), observabilityKinds...),
			Annotations:   r.stringMap(object.node.Get("metadata"), "annotations"),
		}
	})
}

// PlaneOf reads a plane that comes from Terraform rather than from a file.
func PlaneOf(value map[string]any, report *Report) *Plane {
	root, err := document.ParseOne("plane.json", []byte(document.EncodeJSON(value)))
	if err != nil {
		report.Add(err)
		return nil
	}
	object := &Object{
		Ref: Ref{textOf(root.Get("kind")), textOf(root.Get("metadata", "name"))}, node: root,
		Namespace: textOf(root.Get("metadata", "namespace")), Position: fault.Position{File: "plane"},
	}
	return ReadPlane(object, report)
}

func (r *reader) gateway() Gateway {
	gateway := Gateway{}
	section := r.section(r.spec, "gateway")
	for _, direction := range []string{"ingress", "egress"} {
		sides := r.section(section, direction)
		r.WarnOfOthers(sides, "external", "internal")
		for _, side := range []string{"external", "internal"} {
			if node := r.section(sides, side); len(node.Members) > 0 {
				gateway.set(direction, side, r.gatewaySide(node))
			}
		}
	}
	return gateway
}

func (r *reader) gatewaySide(node *document.Node) map[string]any {
	r.WarnOfOthers(node, "name", "namespace", "http", "https", "tls")
	side := map[string]any{"name": r.String(node, "name"), "namespace": r.String(node, "namespace")}
	for _, protocol := range []string{"http", "https", "tls"} {
		if written := node.Get(protocol); r.Is(written, document.Map, "A listener") {
			listener := r.filled(written, "listenerName", "host")
			if port := r.String(written, "port"); port != "" && port != "0" {
				listener["port"] = r.port(written, "port")
			}
			side[protocol] = listener
		}
	}
	return side
}

// filled returns those of the text fields that are not empty.
func (r *reader) filled(node *document.Node, keys ...string) map[string]any {
	members := map[string]any{}
	for _, key := range keys {
		if text := r.String(node, key); text != "" {
			members[key] = text
		}
	}
	return members
}
