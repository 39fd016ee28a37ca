package catalog

import (
	"maps"
	"slices"
	"strings"
)

// annotationPrefix starts the keys of the provider's own annotations.
const annotationPrefix = "patchbay/"

// entity refers to others by identity, since names are settled only when all entities are known.
type entity struct {
	identity
	title, description  string
	labels, annotations map[string]any
	tags                []string
	links               []Link

	system                                 identity
	specType, lifecycle, owner, definition string
	provides, consumes, dependsOn          []identity
}

func (e *entity) annotate(key, value string) {
	if value != "" {
		e.annotations[annotationPrefix+key] = value
	}
}

func (e *entity) value(names map[identity]string, namespace string) map[string]any {
	metadata := map[string]any{
		"name": names[e.identity], "namespace": namespace, "description": e.description,
		"labels": e.labels, "annotations": e.annotations, "tags": sortedSet(e.tags), "links": linkValues(e.links),
	}
	if e.title != names[e.identity] {
		metadata["title"] = e.title
	}
	return map[string]any{
		"apiVersion": "backstage.io/v1alpha1", "kind": e.kind.String(),
		"metadata": withoutEmpty(metadata), "spec": withoutEmpty(e.spec(names, namespace)),
	}
}

func (e *entity) spec(names map[identity]string, namespace string) map[string]any {
	spec := map[string]any{"owner": ownerRef(e.owner, namespace)}
	if e.kind == system {
		return spec
	}
	spec["type"], spec["system"], spec["definition"] = e.specType, names[e.system], e.definition
	if e.kind != resource {
		spec["lifecycle"] = e.lifecycle
	}
	for field, targets := range map[string][]identity{"providesApis": e.provides, "consumesApis": e.consumes, "dependsOn": e.dependsOn} {
		refs := make([]string, len(targets))
		for i, target := range targets {
			refs[i] = names[target]
			if target.kind != api {
				refs[i] = strings.ToLower(target.kind.String()) + ":" + refs[i]
			}
		}
		spec[field] = sortedSet(refs)
	}
	return spec
}

func sortedSet(texts []string) []any {
	var set []any
	for _, text := range slices.Compact(slices.Sorted(slices.Values(texts))) {
		set = append(set, text)
	}
	return set
}

// withoutEmpty leaves out the fields that say nothing. Backstage refuses most of them.
func withoutEmpty(fields map[string]any) map[string]any {
	maps.DeleteFunc(fields, func(_ string, value any) bool {
		switch value := value.(type) {
		case []any:
			return len(value) == 0
		case map[string]any:
			return len(value) == 0
		}
		return value == ""
	})
	return fields
}
