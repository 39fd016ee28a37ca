package objects

import (
	"maps"
	"strings"

	"k8s.io/apimachinery/pkg/util/validation"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/ucs/manifest"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// CheckName refuses a name that cannot be part of a file name, and warns of one that a cluster would refuse.
func (o Object) CheckName() error {
	if o.Name == "" || feature.CheckName(o.Kind+"-"+o.Name) != nil {
		return fault.New("Invalid object name", "The %s %q is written to a file of that name, which may not be empty, "+
			"very long, or hold a slash or a control character.", o.Kind, o.Name).At(o.Origin)
	}
	var broken []string
	switch o.Kind {
	case "Service":
		broken = validation.IsDNS1123Label(o.Name)
	case "Deployment", "StatefulSet", "DaemonSet", "Job", "CronJob", "Pod", "ConfigMap", "PersistentVolumeClaim":
		broken = validation.IsDNS1123Subdomain(o.Name)
	}
	if len(broken) > 0 {
		return fault.Warn("Kubernetes will refuse this name", "The name of the %s %q is not valid: %s.", o.Kind, o.Name,
			strings.Join(broken, "; ")).At(o.Origin)
	}
	return nil
}

// suffixed keeps a name apart from that in another instance of the microservice.
func (b *builder) suffixed(name any) any {
	if suffix := b.implicit["nameSuffix"]; suffix != nil && suffix != "" {
		return dashed(name, suffix)
	}
	return name
}

// noteSuffixedService records both names of a Service, if nameSuffix is set.
func (b *builder) noteSuffixedService(service, workload, name any) {
	if b.renamed == nil {
		return
	}
	plain := builder{chart: b.Manifest.ChartName, implicit: maps.Clone(b.implicit)}
	delete(plain.implicit, "nameSuffix")
	if usual, isKnown := plain.serviceName(service, workload, name).(string); isKnown {
		b.suffixedServices[usual] = b.serviceName(service, workload, name)
	}
}

// ServiceName follows nameSuffix for a name that the manifest writes out. Any but that of its own Services is kept.
func (s *Set) ServiceName(written any) any {
	name, _ := written.(string)
	return either(s.suffixedServices[name], written)
}

// reference is an object as a manifest's text names it.
type reference struct {
	kind, name string
}

// planRenames notes the names that nameSuffix changes, since manifests write out those of their own objects.
func (b *builder) planRenames() {
	if b.chart == b.Manifest.ChartName {
		return
	}
	b.renamed, b.suffixedServices = map[reference]any{}, map[string]any{}
	prefixed := func(kind, rest string) {
		b.renamed[reference{kind, b.Manifest.ChartName + "-" + rest}] = dashed(b.chart, rest)
	}
	for _, folder := range b.Folders {
		prefixed("ConfigMap", folder.Name)
	}
	for _, spec := range b.Manifest.Specs {
		for _, component := range spec {
			switch component.Type {
			case manifest.Claim:
				prefixed("PersistentVolumeClaim", component.Name)
			case manifest.Service:
				prefixed("Service", spec.OfType(manifest.Workload)[0].Name+"-"+component.Name)
			case manifest.ConfigMap:
				name := mark.TextOf(either(b.Filler.Node(component.Parameters.Get("name")), component.Name)).String()
				b.renamed[reference{"ConfigMap", name}] = b.suffixed(name)
			}
		}
	}
}

// rename follows the references in the value of a field to the objects that planRenames found.
func (b *builder) rename(field string, value any) any {
	if b.renamed == nil {
		return value
	}
	object, isMap := value.(map[string]any)
	if !isMap {
		if items, isList := value.([]any); isList {
			return mark.MapMembers(items, func(item any) any { return b.rename("", item) })
		}
		return value
	}
	renamed := make(map[string]any, len(object))
	for key, member := range object {
		name, _ := member.(string)
		renamed[key] = either(b.renamed[reference{referredKind(field, key), name}], b.rename(key, member))
	}
	return renamed
}

func referredKind(field, key string) string {
	switch field + "." + key {
	case "persistentVolumeClaim.claimName":
		return "PersistentVolumeClaim"
	case "configMap.name", "configMapRef.name", "configMapKeyRef.name":
		return "ConfigMap"
	case "service.name":
		return "Service"
	}
	return ""
}
