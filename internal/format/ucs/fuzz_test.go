package ucs

import (
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/chart"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/source"
)

// FuzzRender checks that a manifest which can be read can also be rendered or refused, without a panic.
func FuzzRender(f *testing.F) {
	f.Add(`{name: ucf.svc.a, version: 1, chartName: a, params: {n: 2, m: {k: v}}, egress-endpoints: [{name: e, scheme: none}],
ingress-endpoints: [{name: p, scheme: http, port: $params.n}], spec: [
{name: w, type: ucf.k8s.app.deployment, parameters: {apptype: stateless, hpa: {maxReplicas: 2}, extraSpecs: {}}},
{name: c, type: ucf.k8s.container, parameters: {image: {repository: r}, env: [{name: A, value: $egress.e.port}]}},
{name: s, type: ucf.k8s.service, parameters: {ports: [{name: p, port: 1, range: $params.n}]}},
{name: i, type: ucf.appspec.ingress, parameters: {enabled: true}},
{name: m, type: ucf.k8s.configmap, parameters: {data: {a: "{{ $params.n | quote }}"}}}]}`, "a: [$params.m, x$params.n]")
	format := New(chart.NewClient(chart.Options{}))
	f.Fuzz(func(t *testing.T, manifest, config string) {
		shared, err := format.read(source.NewTree("ms", []source.File{
			{Path: "manifest.yaml", Data: []byte(manifest)}, {Path: "configs/a.yaml", Data: []byte(config)},
		}))
		if err != nil || shared.manifest.Chart != "" {
			return
		}
		in := &instance{microservice: shared, settings: feature.Settings{Name: "f"}}
		if in.values, err = shared.manifest.Values(in.settings); err != nil || in.rehearse(&feature.Feature{Outline: shared.outline}).Err() != nil {
			return
		}
		r := in.rendering(feature.Wiring{})
		for _, ingress := range shared.outline.Ingresses {
			_, _ = r.Returns(t.Context(), ingress.ID)
		}
		output, _ := r.Output(t.Context())
		for _, file := range output.Files {
			if file.Marks != 0 || output.Incomplete {
				t.Errorf("%s is secret or unknown, though no input is", file.Path)
			}
		}
	})
}
