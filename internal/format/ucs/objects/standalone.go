package objects

import (
	"slices"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/ucs/manifest"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/ucs/placeholder"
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
	configMap := parameters[configMapShape](b, component)
	data := get(configMap, "data")
	if data != nil {
		data = editMap(data, func(data map[string]any) { b.completeData(data, component.Parameters.Get("data")) })
	}
	b.add("v1", "ConfigMap", b.suffixed(either(get(configMap, "name"), b.name(component))), component.Position, map[string]any{
		"metadata": metadataOf(configMap), "data": data, "binaryData": get(configMap, "binaryData"),
		"immutable": get(configMap, "immutable"),
	})
}

// completeData runs as a template only text that the manifest holds, and never text from a parameter.
func (b *builder) completeData(data map[string]any, written *document.Node) {
	for key, text := range data {
		data[key] = either(text, "")
	}
	if written == nil {
		return
	}
	for _, member := range written.Members {
		if strings.Contains(member.Node.Text, "{{") {
			key := placeholder.Join(b.Filler.Split(member.Key, member.Position))
			data[mark.TextOf(key).String()] = b.Template(member.Node)
		}
	}
}

func (b *builder) ingress(component manifest.Component) {
	ingress := parameters[ingressShape](b, component)
	all := slices.Concat(b.Manifest.Specs...).OfType(manifest.Ingress)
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
