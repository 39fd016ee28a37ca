package objects

import (
	"encoding/json"
	"reflect"

	appsv1 "k8s.io/api/apps/v1"
	batchv1 "k8s.io/api/batch/v1"
	corev1 "k8s.io/api/core/v1"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/ucs/manifest"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// workloadKind is what an apptype becomes.
type workloadKind struct {
	apiVersion, kind string
	spec             reflect.Type
	restartPolicy    any
}

func workloadKinds() map[string]workloadKind {
	statefulSet := workloadKind{"apps/v1", "StatefulSet", reflect.TypeFor[appsv1.StatefulSetSpec](), nil}
	return map[string]workloadKind{
		"stateless": {"apps/v1", "Deployment", reflect.TypeFor[appsv1.DeploymentSpec](), nil},
		"stateful":  statefulSet,
		// NVIDIA's own templates and every published manifest spell it so.
		"statefull":  statefulSet,
		"daemonset":  {"apps/v1", "DaemonSet", reflect.TypeFor[appsv1.DaemonSetSpec](), nil},
		"job":        {"batch/v1", "Job", reflect.TypeFor[batchv1.JobSpec](), "Never"},
		"cronjob":    {"batch/v1", "CronJob", reflect.TypeFor[batchv1.CronJobSpec](), "OnFailure"},
		"static-pod": {"v1", "Pod", reflect.TypeFor[corev1.PodSpec](), nil},
	}
}

func (k workloadKind) scales() bool { return k.kind == "Deployment" || k.kind == "StatefulSet" }

// workload is a ucf.k8s.app.deployment component on its way to an object.
type workload struct {
	workloadKind
	manifest.Component
	spec manifest.Spec
	name any
	// own holds the component's parameters, and override what applicationSpecs says about it.
	own, override any
}

// setting returns one of the workload's own parameters, as overridden.
func (w workload) setting(key string) any { return overlay(get(w.own, key), get(w.override, key)) }

func (b *builder) workload(spec manifest.Spec) {
	for _, component := range spec.OfType(manifest.Workload) {
		w := workload{Component: component, spec: spec, own: parameters[workloadShape](b, component)}
		w.name, w.override = dashed(b.chart, b.name(component)), b.override("applicationSpecs", b.name(component))
		w.workloadKind = b.kindOf(w)
		// The pod is built in any case, so that its faults are reported too.
		pod := b.pod(w)
		if w.kind == "" {
			continue
		}
		autoscaled := b.autoscaler(w)
		body := b.workloadBody(w, pod, autoscaled)
		at := b.siteOf(component).below("extraSpecs", component.Parameters.Get("extraSpecs"))
		body["spec"] = overlay(body["spec"], conform(w.setting("extraSpecs"), w.workloadKind.spec, at))
		if w.kind == "CronJob" {
			b.require(get(body, "spec", "schedule"), "a schedule, since it is a cronjob", component)
		}
		b.add(w.apiVersion, w.kind, w.name, component.Position, body)
	}
}

func (b *builder) kindOf(w workload) workloadKind {
	appType := b.require(w.setting("apptype"), "an apptype", w.Component)
	if appType == nil || b.undecided(appType, "the kind of a workload", w.Position) {
		return workloadKind{}
	}
	kinds := workloadKinds()
	kind, known := kinds[mark.TextOf(appType).String()]
	if !known {
		b.Faults.Add(fault.New("Unknown workload kind", "The apptype of %q is %s, but must be one of: %s.", w.Name,
			mark.Show(appType), fault.Choices(document.SortedKeys(kinds))).
			At(b.siteOf(w.Component).below("", w.Parameters.Get("apptype")).position))
	}
	return kind
}

func (b *builder) workloadBody(w workload, pod map[string]any, autoscaled bool) map[string]any {
	spec := map[string]any{"template": pod}
	switch w.kind {
	case "Pod":
		return pod
	case "Job":
	case "CronJob":
		spec = map[string]any{"schedule": w.setting("schedule"), "jobTemplate": map[string]any{"spec": spec}}
	default:
		spec["selector"] = map[string]any{"matchLabels": map[string]any{"app": w.name}}
	}
	if w.scales() && !autoscaled {
		spec["replicas"] = either(get(w.override, "replicas"), b.implicit["replicas"], get(w.own, "replicas"), json.Number("1"))
	}
	if service := w.setting("statefulSetServiceName"); w.kind == "StatefulSet" && service != nil {
		spec["serviceName"] = dashed(w.name, service)
	}
	return map[string]any{"metadata": map[string]any{"labels": map[string]any{"app": w.name}}, "spec": spec}
}

// autoscaler adds the workload's HorizontalPodAutoscaler, and reports whether it has one.
func (b *builder) autoscaler(w workload) bool {
	settings := w.setting("hpa")
	enabled := get(settings, "enabled")
	if object, isMap := settings.(map[string]any); settings == nil || enabled == false || isMap && len(object) == 0 ||
		b.undecided(enabled, "whether there is an autoscaler", w.Position) {
		return false
	}
	if !w.scales() {
		b.Faults.Add(fault.New("Workload cannot scale", "Only a stateless or stateful workload takes an hpa, but %q is "+
			"a %s.", w.Name, w.kind).At(w.Position))
	}
	var metrics any
	for _, resource := range []string{"cpu", "memory"} {
		if utilization := get(settings, resource, "averageUtilization"); utilization != nil {
			metrics = appended(metrics, map[string]any{"type": "Resource", "resource": map[string]any{
				"name": resource, "target": map[string]any{"type": "Utilization", "averageUtilization": utilization},
			}})
		}
	}
	const kind = "HorizontalPodAutoscaler"
	b.add("autoscaling/v2", kind, b.singletonName(kind, w.Component, "hpa"), w.Position, map[string]any{"spec": map[string]any{
		"scaleTargetRef": map[string]any{"apiVersion": w.apiVersion, "kind": w.kind, "name": w.name},
		"minReplicas":    either(get(settings, "minReplicas"), json.Number("1")),
		"maxReplicas":    b.require(get(settings, "maxReplicas"), "hpa.maxReplicas", w.Component),
		"metrics":        metrics,
	}})
	return true
}

// singletonName names an object of which NVIDIA's builder foresees one. Any further one also names its component.
func (b *builder) singletonName(kind string, component manifest.Component, suffix string) any {
	for _, object := range b.Objects {
		if object.Kind == kind {
			return dashed(b.chart, b.name(component), suffix)
		}
	}
	return dashed(b.chart, suffix)
}
