package objects

import (
	"reflect"
	"slices"

	corev1 "k8s.io/api/core/v1"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/ucs/manifest"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// pod returns the metadata and the spec of a workload's pods.
func (b *builder) pod(w workload) map[string]any {
	var mounts []any
	for _, component := range w.spec.OfType(manifest.DefaultVolumeMount) {
		mount := parameters[corev1.VolumeMount](b, component)
		b.require(get(mount, "name"), "the name of a volume", component)
		b.require(get(mount, "mountPath"), "a mountPath", component)
		mounts = append(mounts, mount)
	}
	volumes, standardMounts := b.standardVolumes()
	mounts = append(mounts, standardMounts...)

	spec := editMap(overlay(b.podSettings(w), w.override), func(spec map[string]any) {
		for key := range fieldsOf(reflect.TypeFor[workloadShape]()) {
			delete(spec, key)
		}
		delete(spec, "services")
		spec["containers"] = b.containers(w, spec["containers"], mounts)
		spec["initContainers"] = editList(spec["initContainers"], func(containers []any) []any {
			for i, container := range containers {
				containers[i] = b.container(container, mounts, w.Component)
			}
			return containers
		})
		spec["volumes"] = appended(spec["volumes"], volumes...)
		b.checkRestartPolicy(w, spec["restartPolicy"])
	})
	// The selector's label goes last, so that podLabels cannot cut the pods off from their workload.
	labels := overlay(b.labels(), b.implicit["podLabels"], map[string]any{"app": w.name})
	return map[string]any{"metadata": map[string]any{"labels": labels, "annotations": b.implicit["podAnnotations"]}, "spec": spec}
}

// podSettings gathers the components of a pod in the shape that applicationSpecs is laid over.
func (b *builder) podSettings(w workload) map[string]any {
	spec := map[string]any{
		"containers": b.declaredContainers(w), "restartPolicy": w.restartPolicy, "imagePullSecrets": b.implicit["imagePullSecrets"],
		"nodeSelector": b.implicit["nodeSelector"], "tolerations": b.implicit["tolerations"], "affinity": b.implicit["affinity"],
	}
	for _, component := range w.spec {
		switch component.Type {
		case manifest.InitContainer:
			spec["initContainers"] = appended(spec["initContainers"], b.declaredContainer(component))
		case manifest.Volume:
			volume := overlay(map[string]any{"name": b.name(component)}, parameters[corev1.Volume](b, component))
			spec["volumes"] = appended(spec["volumes"], volume)
		case manifest.RestartPolicy:
			spec["restartPolicy"] = b.require(get(parameters[restartPolicyShape](b, component), "policy"), "a policy", component)
		case manifest.PodSecurityContext:
			spec["securityContext"] = parameters[corev1.PodSecurityContext](b, component)
		case manifest.ServiceAccount:
			spec["serviceAccountName"] = b.serviceAccount(component)
		case manifest.ImagePullSecret:
			name := b.require(get(parameters[corev1.LocalObjectReference](b, component), "name"), "a name", component)
			spec["imagePullSecrets"] = withPullSecret(spec["imagePullSecrets"], name)
		}
	}
	return spec
}

// withPullSecret adds a secret that is not there yet. Applications often repeat the one that a manifest names.
func withPullSecret(secrets, name any) any {
	return editList(secrets, func(secrets []any) []any {
		return append(withoutNamed(secrets, name), map[string]any{"name": name})
	})
}

// withoutNamed drops the items of this name. If that is in doubt, so is the item.
func withoutNamed(items []any, name any) []any {
	var kept []any
	for _, item := range items {
		other := get(item, "name")
		switch marks := mark.Of(other) | mark.Of(name); {
		case marks.Has(mark.Secret):
			kept = append(kept, item) // Dropping it would tell that the secret equals the other name.
		case marks.Has(mark.Unknown):
			kept = append(kept, mark.With(item, mark.Unknown))
		case mark.Strip(other) != mark.Strip(name):
			kept = append(kept, item)
		}
	}
	return kept
}

func (b *builder) checkRestartPolicy(w workload, policy any) {
	name, marks := mark.Peel(policy)
	if name == nil || marks.Has(mark.Unknown) {
		return
	}
	at := w.Position
	for _, component := range w.spec.OfType(manifest.RestartPolicy) {
		at = component.Position
	}
	switch {
	case !slices.Contains([]any{"Always", "OnFailure", "Never"}, name):
		b.Faults.Add(fault.New("Invalid choice", "The restart policy of %q is %s, but must be \"Always\", \"OnFailure\" "+
			"or \"Never\".", w.Name, mark.Show(policy)).At(at))
	case w.apiVersion == "apps/v1" && name != "Always", w.apiVersion == "batch/v1" && name == "Always":
		b.Faults.Add(fault.Warn("Kubernetes will refuse this workload", "A %s cannot have the restart policy %s.",
			w.kind, mark.Show(policy)).At(at))
	}
}

// serviceAccount returns the account's name. The account itself comes from templates/, unless create is set.
func (b *builder) serviceAccount(component manifest.Component) any {
	account := parameters[serviceAccountShape](b, component)
	name, create := either(get(account, "name"), b.name(component)), get(account, "create")
	if !b.undecided(create, "whether there is a ServiceAccount", component.Position) && create == true {
		name = b.suffixed(name)
		b.add("v1", "ServiceAccount", name, component.Position, map[string]any{"metadata": metadataOf(account)})
	}
	return name
}

func metadataOf(parameters any) map[string]any {
	return map[string]any{"labels": get(parameters, "labels"), "annotations": get(parameters, "annotations")}
}
