package manifest

import (
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// The types of components.
const (
	Workload           = "ucf.k8s.app.deployment"
	Container          = "ucf.k8s.container"
	InitContainer      = "ucf.k8s.initcontainer"
	Service            = "ucf.k8s.service"
	Volume             = "ucf.k8s.volume"
	Claim              = "ucf.k8s.pvc"
	ConfigMap          = "ucf.k8s.configmap"
	RestartPolicy      = "ucf.k8s.restartPolicy"
	PodSecurityContext = "ucf.k8s.podSecurityContext"
	ServiceAccount     = "ucf.k8s.serviceAccount"
	ImagePullSecret    = "ucf.k8s.imagepullsecret"
	Ingress            = "ucf.appspec.ingress"
	DefaultVolumeMount = "ucf.appspec.defaultVolumeMount"
	CustomMetadata     = "ucf.metadata.custom"
)

// The types by how they relate to the workload of their document.
var (
	onePerWorkload  = []string{Workload, RestartPolicy, PodSecurityContext, ServiceAccount}
	manyPerWorkload = []string{Container, InitContainer, Service, Volume, ImagePullSecret, DefaultVolumeMount}
	standalone      = []string{Claim, ConfigMap, Ingress, CustomMetadata}
)

// Spec is one document's components: at most one workload, and what belongs to it.
type Spec []Component

// Component is one item of a spec.
type Component struct {
	Name, Type string
	// Parameters is nil when left out.
	Parameters *document.Node
	Position   fault.Position
}

// OfType returns the components of one type, in the order of the file.
func (s Spec) OfType(name string) []Component {
	return slices.DeleteFunc(slices.Clone(s), func(c Component) bool { return c.Type != name })
}

func (r *reader) specs(documents []*document.Node) []Spec {
	var specs []Spec
	listed := false
	for i, root := range documents {
		if !r.Is(root, document.Map, "Each document of a manifest") {
			continue
		}
		if i > 0 {
			r.WarnOfOthers(root, "spec")
		}
		listed = listed || root.Get("spec") != nil
		if spec := r.spec(root); len(spec) > 0 {
			specs = append(specs, spec)
		}
	}
	if !listed {
		r.Faults.Add(fault.New("Microservice has no implementation", "A manifest needs a spec, in a document after "+
			"\"---\", or the link to a pre-built chart in the field chart.").At(documents[0].Position))
	}
	return specs
}

func (r *reader) spec(root *document.Node) Spec {
	var spec Spec
	types := slices.Concat(onePerWorkload, manyPerWorkload, standalone)
	first := map[[2]string]Component{}
	for _, item := range r.Maps(root, "spec") {
		r.WarnOfOthers(item, "name", "type", "parameters")
		component := Component{r.Required(item, "name"), r.Required(item, "type"), item.Get("parameters"), item.Position}
		earlier, taken := first[component.slot()]
		switch {
		case component.Type == "":
		case !slices.Contains(types, component.Type):
			r.Faults.Add(fault.New("Unknown component type", "The component %q has the type %q. The types are: %s.",
				component.Name, component.Type, fault.Choices(types)).At(item.Get("type").Position))
		case taken && slices.Contains(onePerWorkload, component.Type):
			r.Faults.Add(fault.New("Component is repeated", "One document holds one workload and one %s, but %q follows "+
				"%q on line %d. Start another document with \"---\" and \"spec:\".", component.Type, component.Name,
				earlier.Name, earlier.Position.Line).At(item.Position))
		case taken:
			r.Faults.Add(fault.New("Name is repeated", "The %s %q has the name of the %s on line %d.", component.Type,
				component.Name, earlier.Type, earlier.Position.Line).At(item.Position))
		default:
			first[component.slot()] = component
			spec = append(spec, component)
		}
	}
	if len(spec) == len(r.List(root, "spec")) {
		r.requireWorkload(spec)
	}
	return spec
}

// slot is equal for two components that cannot share a document.
func (c Component) slot() [2]string {
	switch {
	case slices.Contains(onePerWorkload, c.Type):
		return [2]string{c.Type}
	case c.Type == InitContainer:
		return [2]string{Container, c.Name}
	}
	return [2]string{c.Type, c.Name}
}

func (r *reader) requireWorkload(spec Spec) {
	i := slices.IndexFunc(spec, func(c Component) bool { return !slices.Contains(standalone, c.Type) })
	if i >= 0 && len(spec.OfType(Workload)) == 0 {
		r.Faults.Add(fault.New("Spec has no workload", "The %s %q needs a component of the type %s in its document.",
			spec[i].Type, spec[i].Name, Workload).At(spec[i].Position))
	}
}
