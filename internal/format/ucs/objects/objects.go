// Package objects turns the components of a microservice into Kubernetes objects, under the names that NVIDIA's
// builder gives them.
//
// Every component and every implicit parameter is first checked against a Go type (see shapes.go), most of them
// Kubernetes' own. What is put together from such parts needs no further check. All values may carry marks.
package objects

import (
	"regexp"
	"strings"
	"sync"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/ucs/manifest"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/ucs/placeholder"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// Microservice is all that the objects are made from.
type Microservice struct {
	Manifest *manifest.Manifest
	Settings feature.Settings
	// Values are the parameters, with the inputs laid over their defaults.
	Values any
	Filler *placeholder.Filler
	// Template gives the text of one entry of a ConfigMap component.
	Template func(*document.Node) any
	// Folders and Secrets are mounted in every container.
	Folders []Folder
	Secrets []Secret
}

// Object is one Kubernetes object.
type Object struct {
	Kind, Name string
	Value      any
	// Origin is what gave rise to it.
	Origin fault.Position
}

// Path returns the path of the object's file.
func (o Object) Path() string { return feature.ManifestPath(o.Kind, o.Name) }

// Set holds the objects of one microservice.
type Set struct {
	Objects []Object
	// Doubt is not empty while unknown values may still add or rename objects.
	Doubt mark.Set
	// Faults holds errors and warnings, apart from those of the Filler.
	Faults fault.List
	// suffixedServices maps the usual name of each Service to what nameSuffix made of it.
	suffixedServices map[string]any
}

type builder struct {
	Microservice
	Set
	// implicit holds those implicit parameters that are set.
	implicit map[string]any
	// chart leads most names.
	chart any
	// renamed maps the names that the manifest writes out to what nameSuffix made of them.
	renamed map[reference]any
	// ranged counts the ports that ranges have given.
	ranged int
}

func newBuilder(microservice Microservice) *builder {
	b := &builder{Microservice: microservice}
	b.readImplicit()
	b.chart = b.suffixed(b.Manifest.ChartName)
	b.planRenames()
	return b
}

// Build returns every object of the microservice.
func Build(microservice Microservice) Set {
	b := newBuilder(microservice)
	for _, folder := range b.Folders {
		b.folderConfigMap(folder)
	}
	for _, spec := range b.Manifest.Specs {
		b.workload(spec)
		b.services(spec)
		for _, component := range spec {
			switch component.Type {
			case manifest.Claim:
				b.claim(component)
			case manifest.ConfigMap:
				b.configMap(component)
			case manifest.Ingress:
				b.ingress(component)
			}
		}
	}
	b.warnOfIdleOverrides()
	return b.Set
}

// Services returns only the Services, which is all that the returns of an ingress depend on.
func Services(microservice Microservice) Set {
	b := newBuilder(microservice)
	for _, spec := range b.Manifest.Specs {
		b.services(spec)
	}
	return b.Set
}

// add completes an object's metadata and puts it in the set.
func (b *builder) add(apiVersion, kind string, name any, origin fault.Position, body map[string]any) {
	if b.undecided(name, "the name of a "+kind, origin) {
		return
	}
	object := Object{Kind: kind, Name: mark.TextOf(name).String(), Origin: origin}
	b.Faults.Add(object.CheckName())
	metadata := map[string]any{"name": object.Name, "labels": overlay(b.labels(), get(body, "metadata", "labels"))}
	if b.Settings.Namespace != "" {
		metadata["namespace"] = b.Settings.Namespace
	}
	body["apiVersion"], body["kind"], body["metadata"] = apiVersion, kind, overlay(body["metadata"], metadata)
	object.Value = withoutNulls(body)
	b.Objects = append(b.Objects, object)
}

// undecided reports whether a value that settles which files there are cannot do so, yet or ever.
func (b *builder) undecided(value any, what string, at fault.Position) bool {
	marks := mark.Of(value)
	if marks.Has(mark.Secret) {
		b.Faults.Add(fault.New("Sensitive value would show", "File names are readable, so a sensitive value cannot "+
			"decide %s. Give it in inputs.", what).At(at).On("sensitive_inputs"))
	}
	b.Doubt |= marks & (mark.Unknown | mark.MaybeSecret)
	return marks != 0
}

// name returns the name of a component, which may hold placeholders too.
func (b *builder) name(component manifest.Component) any {
	return placeholder.Join(b.Filler.Split(component.Name, component.Position))
}

func (b *builder) labels() map[string]any {
	return map[string]any{
		"app.kubernetes.io/name":       b.chart,
		"app.kubernetes.io/instance":   labelValue(b.Settings.Name),
		"app.kubernetes.io/version":    labelValue(b.Manifest.Version),
		"app.kubernetes.io/managed-by": "patchbay",
		"helm.sh/chart":                labelValue(b.Manifest.ChartName + "-" + b.Manifest.Version),
	}
}

var unfitForLabel = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`[^A-Za-z0-9._-]+`) })

func labelValue(text string) string {
	const longest = 63
	text = unfitForLabel().ReplaceAllString(text, "_")
	return strings.Trim(text[:min(len(text), longest)], "._-")
}
