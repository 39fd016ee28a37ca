package release

import (
	"cmp"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/dialect"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/manifest"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// Object is one rendered Kubernetes object.
type Object struct {
	APIVersion, Kind, Name, Namespace string
	// NameMarks are the marks of its kind and name.
	NameMarks mark.Set
	Plane     string
	// Origin names the template that made it, and Position is where that is.
	Origin   string
	Position fault.Position
	// Sequence is its place in the order of rendering, which does not depend on its name.
	Sequence int

	body any
	// marks hold for the whole body. They are kept apart from it, so that its name stays readable.
	marks, namespaceMarks mark.Set
	isPolicy              bool
}

// Value returns the object with its marks.
func (o *Object) Value() any {
	if o.marks.Has(mark.Unknown) {
		// What is secret in it now may be gone once it is known.
		return mark.With(nil, o.marks)
	}
	return mark.With(o.body, o.marks)
}

// Amend replaces the object's content with a patched Value.
func (o *Object) Amend(value any) {
	if _, marks := mark.Peel(value); marks.Has(mark.Unknown | mark.Secret) {
		o.body, o.marks = value, marks&mark.Flowing
		return
	}
	o.set(value)
}

// set replaces the body, and reads the identity from it.
func (o *Object) set(body any) {
	o.body = body
	var kindMarks mark.Set
	o.APIVersion, _ = dialect.Field(body, "apiVersion")
	o.Kind, kindMarks = dialect.Field(body, "kind")
	o.Name, o.NameMarks = dialect.Field(body, "metadata", "name")
	o.Namespace, o.namespaceMarks = dialect.Field(body, "metadata", "namespace")
	o.NameMarks |= kindMarks
}

// String names the object for a message.
func (o *Object) String() string {
	if o.NameMarks != 0 {
		return "the object of " + o.Origin
	}
	return o.Kind + "/" + o.Name
}

func (o *Object) isTarget(selection manifest.Selection) bool {
	group, version, hasGroup := strings.Cut(o.APIVersion, "/")
	if !hasGroup {
		group, version = "", group
	}
	return !o.isPolicy && o.Kind == selection.Kind && o.Plane == selection.Plane &&
		cmp.Or(selection.Group, group) == group && cmp.Or(selection.Version, version) == version
}

func compareObjects(a, b *Object) int {
	return cmp.Or(a.group()-b.group(), strings.Compare(a.Kind, b.Kind), strings.Compare(a.APIVersion, b.APIVersion),
		strings.Compare(a.Namespace, b.Namespace), strings.Compare(a.Name, b.Name))
}

// group puts the objects of the data plane first, then the network policy, then those of the observability plane.
func (o *Object) group() int {
	switch {
	case o.Plane != manifest.DataPlane:
		return 2
	case o.isPolicy:
		return 1
	}
	return 0
}
