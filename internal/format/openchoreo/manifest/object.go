// Package manifest finds and reads the OpenChoreo objects in the YAML that users would apply.
//
// An object is read when it is first asked for, and only once, so a mistake in one that is not used stops nothing.
// What the readers return is shared, and must not be changed.
package manifest

import (
	"crypto/sha256"
	"fmt"
	"strings"
	"sync"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/expr"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// Prefix starts the apiVersion of OpenChoreo's objects, and the keys of its labels and annotations.
const Prefix = "openchoreo.dev/"

// Default is the namespace of an object that names none, and the name of a plane that is not referred to.
const Default = "default"

// Ref names an object within a namespace, or within the cluster.
type Ref struct {
	Kind, Name string
}

func (r Ref) String() string { return fmt.Sprintf("%s %q", r.Kind, r.Name) }

// IsClusterScoped reports whether the kind has no namespace.
func (r Ref) IsClusterScoped() bool { return strings.HasPrefix(r.Kind, "Cluster") }

// OtherScope names the twin of this kind: ClusterTrait for Trait, and Trait for ClusterTrait.
func (r Ref) OtherScope() Ref {
	if kind, isCluster := strings.CutPrefix(r.Kind, "Cluster"); isCluster {
		return Ref{kind, r.Name}
	}
	return Ref{"Cluster" + r.Kind, r.Name}
}

// Object is one document of OpenChoreo's API group.
type Object struct {
	Ref
	// Namespace is empty for a cluster-scoped kind.
	Namespace string
	Position  fault.Position

	node     *document.Node
	once     sync.Once
	content  any
	findings Report
}

// Spec follows keys from the object's spec, and gives nil where there is none.
func (o *Object) Spec(keys ...string) *document.Node { return o.node.Get("spec").Get(keys...) }

// Text is Spec for a scalar.
func (o *Object) Text(keys ...string) string { return textOf(o.Spec(keys...)) }

// Annotation returns the annotation openchoreo.dev/<name>.
func (o *Object) Annotation(name string) string {
	return textOf(o.node.Get("metadata", "annotations", Prefix+name))
}

// UID returns the object's UID. A cluster assigns it, so files seldom have one, and get a stand-in.
func (o *Object) UID() string {
	if uid := textOf(o.node.Get("metadata", "uid")); uid != "" {
		return uid
	}
	return StandInUID(o.Ref, o.Namespace)
}

// StandInUID derives a UUID of version 8 from an object's identity.
func StandInUID(ref Ref, namespace string) string {
	sum := sha256.Sum256([]byte(ref.Kind + "/" + namespace + "/" + ref.Name))
	sum[6], sum[8] = sum[6]&0x0f|0x80, sum[8]&0x3f|0x80
	return fmt.Sprintf("%x-%x-%x-%x-%x", sum[:4], sum[4:6], sum[6:8], sum[8:10], sum[10:16])
}

func textOf(node *document.Node) string {
	if node == nil || node.Kind == document.Null {
		return ""
	}
	return node.Text
}

// reader reads the spec of one object.
type reader struct {
	document.Fields
	object   *Object
	spec     *document.Node
	refusals fault.List
}

// read returns the content of an object, and adds what is wrong with it to the report.
func read[T any](object *Object, report *Report, content func(*reader) T) T {
	object.once.Do(func() {
		r := &reader{object: object, spec: &document.Node{Position: object.Position}}
		if r.Is(object.Spec(), document.Map, `The field "spec"`) {
			r.spec = object.Spec()
		}
		object.content = content(r)
		object.findings = Report{Faults: r.Faults.Within("In %s.", object.Ref), refusals: r.refusals.Within("In %s.", object.Ref)}
	})
	report.Faults = append(report.Faults, object.findings.Faults...)
	report.Refuse(object.findings.refusals...)
	return object.content.(T)
}

func (r *reader) fail(at *document.Node, summary, format string, args ...any) {
	r.Faults.Add(fault.New(summary, format, args...).At(at.Position))
}

// section returns the map under key, or an empty one.
func (r *reader) section(parent *document.Node, key string) *document.Node {
	if node := parent.Get(key); r.Is(node, document.Map, `The field "`+key+`"`) {
		return node
	}
	return &document.Node{Kind: document.Map, Position: parent.Position}
}

// oneOf reads a field that has one of the choices, the first of which is its default.
func (r *reader) oneOf(parent *document.Node, key string, choices ...string) string {
	value := r.String(parent, key)
	for _, choice := range choices {
		if value == choice || value == "" {
			return choice
		}
	}
	r.fail(parent.Get(key), "Invalid value", "The field %q cannot be %q. The choices are: %s.", key, value, fault.Choices(choices))
	return choices[0]
}

// ref reads a reference, which older versions write as a bare name. The first kind is the default.
func (r *reader) ref(node *document.Node, kinds ...string) Ref {
	switch {
	case node == nil || node.Kind == document.Null:
		return Ref{}
	case node.Kind == document.String:
		return Ref{kinds[0], node.Text}
	case !r.Is(node, document.Map, "A reference to a "+kinds[0]):
		return Ref{}
	}
	return Ref{r.oneOf(node, "kind", kinds...), r.Required(node, "name")}
}

// Values is a free-form object, such as a Component's parameters.
type Values struct {
	// Value is a map[string]any, which may carry marks once inputs are merged in.
	Value any
	// Node is where the values are written, or else what should hold them.
	Node *document.Node
}

// Position returns the line of the value at keys, or of the nearest one above it.
func (v Values) Position(keys []string) fault.Position {
	node := v.Node
	if node == nil {
		return fault.Position{}
	}
	position := node.Position
	for _, key := range keys {
		if node = node.Get(key); node != nil {
			position = node.Position
		}
	}
	return position
}

// values reads the first of the keys that is there. Later ones are older names of the field.
func (r *reader) values(parent *document.Node, keys ...string) Values {
	node := r.section(parent, spelling(parent, keys...))
	return Values{expr.CanonicalNumbers(node.KubernetesValue()), node}
}

func spelling(parent *document.Node, keys ...string) string {
	for _, key := range keys {
		if parent.Get(key) != nil {
			return key
		}
	}
	return keys[0]
}

func (r *reader) stringMap(parent *document.Node, key string) map[string]any {
	members := map[string]any{}
	for _, member := range r.Members(parent, key) {
		members[member.Key] = r.String(parent.Get(key), member.Key)
	}
	return members
}
