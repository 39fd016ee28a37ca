package objects

import (
	"reflect"
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/ucs/manifest"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

func (b *builder) claim(component manifest.Component) {
	name := b.name(component)
	claim := overlay(parameters[claimShape](b, component), b.override("storageClaims", name))
	b.add("v1", "PersistentVolumeClaim", dashed(b.chart, name), component.Position, map[string]any{
		"metadata": metadataOf(claim), "spec": b.require(get(claim, "spec"), "a spec", component),
	})
}

func (b *builder) configMap(component manifest.Component) {
	filled := b.Filler.Node(component.Parameters)
	if data, isMap := get(filled, "data").(map[string]any); isMap {
		for key, text := range data {
			data[key] = either(text, "")
		}
		if node := component.Parameters.Get("data"); node != nil {
			b.templateEntries(data, node.Members)
		}
	}
	configMap := b.conformed(component, filled, reflect.TypeFor[configMapShape]())
	b.add("v1", "ConfigMap", b.suffixed(either(get(configMap, "name"), b.name(component))), component.Position, map[string]any{
		"metadata": metadataOf(configMap), "data": get(configMap, "data"), "binaryData": get(configMap, "binaryData"),
		"immutable": get(configMap, "immutable"),
	})
}

// templateEntries treats as a template only text that the manifest holds, and never text from a parameter.
func (b *builder) templateEntries(data map[string]any, written []document.Member) {
	for _, member := range written {
		if member.Node.Kind == document.String {
			key := b.name(manifest.Component{Name: member.Key, Position: member.Position})
			data[mark.TextOf(key).String()] = b.Template(member.Node)
		}
	}
}

func (b *builder) ingress(component manifest.Component) {
	ingress := parameters[ingressShape](b, component)
	all := manifest.Spec(slices.Concat(b.Manifest.Specs...)).OfType(manifest.Ingress)
	if component == all[0] && b.Manifest.Params.Child("ingress") == nil {
		ingress = overlay(ingress, b.implicit["ingress"])
	}
	enabled := get(ingress, "enabled")
	if b.undecided(enabled, "whether there is an Ingress", component.Position) || enabled != true {
		return
	}
	metadata := metadataOf(ingress)
	// Kubernetes refuses an Ingress whose class is given in both ways.
	if get(ingress, "ingressClassName") == nil {
		class := map[string]any{"kubernetes.io/ingress.class": either(get(ingress, "className"), "nginx")}
		metadata["annotations"] = overlay(class, metadata["annotations"])
	}
	spec := editMap(ingress, func(spec map[string]any) {
		for _, key := range []string{"enabled", "className", "labels", "annotations"} {
			delete(spec, key)
		}
	})
	b.add("networking.k8s.io/v1", "Ingress", b.singletonName("Ingress", component, "ingress"), component.Position,
		map[string]any{"metadata": metadata, "spec": spec})
}
