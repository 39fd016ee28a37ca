package objects

import (
	"slices"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// Join adds all that another set holds.
func (s *Set) Join(other Set) {
	s.Objects, s.Faults = append(s.Objects, other.Objects...), append(s.Faults, other.Faults...)
	s.Doubt |= other.Doubt
}

// AddText adds the objects of a file that an author wrote, or that their template gave.
//
// The text may hold secrets. Since file names are readable, each object must then have the same kind and name with
// the secrets masked, or else in the decoy: what the template gives for other secrets.
func (s *Set) AddText(file string, text, decoy any) {
	secret := mark.Of(text).Has(mark.Secret)
	parsed, err := document.ParseLoosely(file, []byte(mark.TextOf(text).String()))
	if err != nil && secret {
		err = fault.New("Template gives invalid YAML", "The reason is not shown, since the text holds a sensitive "+
			"value. Such a value may need `| quote`.").At(fault.Position{File: file})
	}
	if s.Faults.Add(err); err != nil {
		return
	}
	roots := parsed.Filled()
	if !secret {
		s.Faults = append(s.Faults, parsed.Warnings...)
		for _, root := range roots {
			s.addWritten(root, root.KubernetesValue())
		}
		return
	}
	masked, decoys := twinsOf(mark.Redact(text), len(roots)), twinsOf(decoy, len(roots))
	for i, root := range roots {
		value := root.KubernetesValue()
		if !sameName(value, masked[i]) && !sameName(value, decoys[i]) {
			s.Faults.Add(fault.New("Sensitive value would show", "File names are readable, so each object of a template "+
				"needs a kind and a name that depend on no sensitive value.").At(fault.Position{File: file}))
			return
		}
		s.addWritten(root, traced(value, masked[i]))
	}
}

// twinsOf returns the documents of a text, which are all nil unless it has just so many.
func twinsOf(text any, count int) []any {
	twins := make([]any, count)
	if parsed, err := document.ParseLoosely("twin.yaml", []byte(mark.TextOf(text).String())); err == nil {
		if roots := parsed.Filled(); len(roots) == count {
			for i, root := range roots {
				twins[i] = root.KubernetesValue()
			}
		}
	}
	return twins
}

func sameName(object, twin any) bool {
	name := get(object, "metadata", "name")
	return name != nil && document.Equal(name, get(twin, "metadata", "name")) && document.Equal(get(object, "kind"), get(twin, "kind"))
}

// traced marks as secret each part of a value that reads differently once the secrets of its text are masked.
func traced(value, twin any) any {
	switch value := value.(type) {
	case map[string]any:
		if twin, isMap := twin.(map[string]any); isMap && slices.Equal(document.SortedKeys(value), document.SortedKeys(twin)) {
			members := make(map[string]any, len(value))
			for key, member := range value {
				members[key] = traced(member, twin[key])
			}
			return members
		}
	case []any:
		if twin, isList := twin.([]any); isList && len(twin) == len(value) {
			items := make([]any, len(value))
			for i, item := range value {
				items[i] = traced(item, twin[i])
			}
			return items
		}
	default:
		if document.Equal(value, twin) {
			return value
		}
	}
	return mark.With(value, mark.Secret)
}

func (s *Set) addWritten(root *document.Node, value any) {
	var fields document.Fields
	if !fields.Is(root, document.Map, "A Kubernetes object") {
		s.Faults = append(s.Faults, fields.Faults...)
		return
	}
	if items, isList := get(value, "items").([]any); isList && strings.HasSuffix(fields.String(root, "kind"), "List") {
		for i, item := range items {
			s.addWritten(root.Get("items").Items[i], item)
		}
		return
	}
	object := Object{Kind: fields.String(root, "kind"), Name: fields.String(root.Get("metadata"), "name"), Value: value, Origin: root.Position}
	if object.Kind == "" || object.Name == "" || fields.String(root, "apiVersion") == "" {
		s.Faults.Add(fault.New("Not a Kubernetes object", "Each object of a template needs apiVersion, kind and "+
			"metadata.name.").At(root.Position))
		return
	}
	s.Faults.Add(object.CheckName())
	s.Objects = append(s.Objects, object)
}

// InNamespace returns the set as Helm would install it in a namespace, which objects get that name none.
func (s *Set) InNamespace(namespace string) Set {
	placed := Set{Objects: slices.Clone(s.Objects), Doubt: s.Doubt, Faults: s.Faults}
	for i, object := range placed.Objects {
		if namespace != "" && !isClusterScoped(object.Kind) && get(object.Value, "metadata", "namespace") == nil {
			placed.Objects[i].Value = overlay(object.Value, map[string]any{"metadata": map[string]any{"namespace": namespace}})
		}
	}
	return placed
}

// isClusterScoped knows the built-in kinds, and goes by the name for others. A cluster ignores a needless namespace.
func isClusterScoped(kind string) bool {
	return strings.HasPrefix(kind, "Cluster") && kind != "Cluster" || slices.Contains([]string{
		"APIService", "CSIDriver", "CustomResourceDefinition", "IngressClass", "MutatingWebhookConfiguration", "Namespace",
		"Node", "PersistentVolume", "PriorityClass", "RuntimeClass", "StorageClass", "ValidatingAdmissionPolicy",
		"ValidatingAdmissionPolicyBinding", "ValidatingWebhookConfiguration",
	}, kind)
}
