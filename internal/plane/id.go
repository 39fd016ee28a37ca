// Package plane describes the clusters that join an OpenChoreo control plane, and registers them there.
//
// OpenChoreo changed the shape of its plane resources several times without changing their API version. A Spec always
// has the current shape. It is written in the shape that the cluster's schema shows, and read back from any.
//
// Faults name the arguments of the resource or data source that the input came from.
package plane

import (
	"slices"
	"strings"

	"k8s.io/apimachinery/pkg/runtime/schema"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/kube"
)

// APIVersion is that of every OpenChoreo kind, in every release.
var APIVersion = schema.GroupVersion{Group: "openchoreo.dev", Version: "v1alpha1"}

// Type is what a plane is for.
type Type string

// Build is what releases before 1.0 have in place of Workflow.
const (
	Data          Type = "data"
	Workflow      Type = "workflow"
	Observability Type = "observability"
	Build         Type = "build"
)

var allTypes = []Type{Data, Workflow, Observability, Build}

// TypeNames lists the types.
func TypeNames() []string {
	return []string{string(Data), string(Workflow), string(Observability), string(Build)}
}

func (t Type) valid() bool { return slices.Contains(allTypes, t) }

func (t Type) kind(clusterScoped bool) string {
	kind := strings.ToUpper(string(t[:1])) + string(t[1:]) + "Plane"
	if clusterScoped {
		return "Cluster" + kind
	}
	return kind
}

// parseKind is the inverse of Type.kind, and ignores case. The type is empty if the kind is not a plane's.
func parseKind(kind string) (t Type, clusterScoped bool) {
	rest, clusterScoped := strings.CutPrefix(strings.ToLower(kind), "cluster")
	if name, ok := strings.CutSuffix(rest, "plane"); ok && Type(name).valid() {
		return Type(name), clusterScoped
	}
	return "", false
}

// Collection is where the objects of an OpenChoreo kind are.
func Collection(kind, namespace string) kube.Collection {
	return kube.Collection{GroupVersionResource: APIVersion.WithResource(strings.ToLower(kind) + "s"), Namespace: namespace}
}

// ID names a plane resource.
type ID struct {
	Type Type
	// Namespace is empty for a cluster-scoped plane.
	Namespace string
	Name      string
}

// Kind is the Kubernetes kind, such as "ClusterDataPlane".
func (id ID) Kind() string { return id.Type.kind(id.Namespace == "") }

func (id ID) collection() kube.Collection { return Collection(id.Kind(), id.Namespace) }

func (id ID) path() string { return strings.TrimPrefix(id.Namespace+"/"+id.Name, "/") }

// String writes "DataPlane/team/edge" or "ClusterDataPlane/edge".
func (id ID) String() string { return id.Kind() + "/" + id.path() }

// ParseID reads what String writes. A type, such as "data", may stand for the kind.
func ParseID(text string) (ID, error) {
	var id ID
	parts := strings.Split(text, "/")
	if len(parts) == 3 {
		id.Namespace = parts[1]
	}
	id.Name = parts[len(parts)-1]
	if t, clusterScoped := parseKind(parts[0]); t == "" {
		id.Type = Type(parts[0])
	} else if clusterScoped == (id.Namespace == "") {
		id.Type = t
	}
	badNames := slices.Concat(kube.CheckName(id.Name), kube.CheckShortName(id.Namespace))
	if len(parts) < 2 || len(parts) > 3 || slices.Contains(parts, "") || !id.Type.valid() || len(badNames) > 0 {
		return ID{}, fault.New("Invalid import ID", `%q does not name a plane. Write "DataPlane/<namespace>/<name>" or `+
			`"ClusterDataPlane/<name>", and likewise for WorkflowPlane, ObservabilityPlane and BuildPlane.`, text)
	}
	return id, nil
}
