package objects

import (
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/ucs/manifest"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/ucs/placeholder"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

func (b *builder) declaredContainer(component manifest.Component) any {
	return overlay(map[string]any{"name": b.name(component)}, parameters[containerShape](b, component))
}

// declaredContainers returns the main containers by their components' names.
func (b *builder) declaredContainers(w workload) map[string]any {
	containers := map[string]any{}
	for _, component := range w.spec.OfType(manifest.Container) {
		containers[component.Name] = editMap(b.declaredContainer(component), func(container map[string]any) {
			if b.Manifest.Params.Child("resources") == nil {
				container["resources"] = overlay(container["resources"], b.implicit["resources"])
			} else {
				// The author knows of the parameter, so a container that says otherwise is meant to.
				container["resources"] = either(container["resources"], b.implicit["resources"])
			}
		})
	}
	return containers
}

// containers lists the main containers in the order of the manifest, and then those that applicationSpecs adds.
func (b *builder) containers(w workload, byName any, mounts []any) any {
	var containers []any
	finish := func(name string, container any, component manifest.Component) {
		if container != nil {
			container = b.withGPUs(overlay(map[string]any{"name": name}, container))
			containers = append(containers, b.container(container, mounts, component))
		}
	}
	_, marks := mark.Peel(editMap(byName, func(byName map[string]any) {
		for _, component := range w.spec.OfType(manifest.Container) {
			finish(component.Name, byName[component.Name], component)
			delete(byName, component.Name)
		}
		for _, name := range document.SortedKeys(byName) {
			finish(name, byName[name], w.Component)
		}
	}))
	if len(containers) == 0 && !marks.Has(mark.Unknown) {
		b.Faults.Add(fault.Warn("Kubernetes will refuse this workload", "The workload %q has no component of the type %s.",
			w.Name, manifest.Container).At(w.Position))
	}
	return mark.With(append([]any{}, containers...), marks)
}

// container writes the image as Kubernetes does, and adds the mounts that all containers have.
func (b *builder) container(container any, mounts []any, component manifest.Component) any {
	return editMap(container, func(container map[string]any) {
		container["volumeMounts"] = appended(container["volumeMounts"], mounts...)
		image := container["image"]
		if inner, _ := mark.Peel(image); document.KindOf(inner) == document.Map {
			container["imagePullPolicy"] = either(get(image, "pullPolicy"), container["imagePullPolicy"])
			container["image"] = imageReference(get(image, "repository"), get(image, "tag"))
		}
		if container["image"] == nil || container["image"] == "" {
			b.Faults.Add(fault.New("Container has no image", "The container %s needs an image: a string, or a map with "+
				"repository and tag.", mark.Show(container["name"])).At(component.Position))
		}
	})
}

func imageReference(repository, tag any) any {
	if repository == nil || repository == "" || tag == nil || tag == "" {
		return repository
	}
	if digest, _ := tag.(string); strings.HasPrefix(digest, "sha256:") {
		return mark.Concat(repository, "@", tag)
	}
	return mark.Concat(repository, ":", tag)
}

func (b *builder) withGPUs(container any) any {
	const variable = "NVIDIA_VISIBLE_DEVICES"
	inner, marks := mark.Peel(b.implicit["ucfVisibleGpus"])
	gpus, _ := inner.([]any)
	if len(gpus) == 0 && marks == 0 {
		return container
	}
	var devices placeholder.Builder
	for i, gpu := range gpus {
		if i > 0 {
			devices.Add(",")
		}
		devices.Add(gpu)
	}
	return editMap(container, func(container map[string]any) {
		container["env"] = editList(container["env"], func(env []any) []any {
			return append(withoutNamed(env, variable), map[string]any{"name": variable, "value": mark.With(devices.Text(), marks)})
		})
	})
}
