package ucs_test

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"k8s.io/apimachinery/pkg/runtime/serializer"
	"k8s.io/client-go/kubernetes/scheme"

	"github.com/patchbay/terraform-provider-patchbay/internal/chart"
	"github.com/patchbay/terraform-provider-patchbay/internal/chart/pull"
	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/ucs"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

const head = `type: msapplication
specVersion: 2.5.0
name: ucf.svc.shop
chartName: shop
version: 1.2.3
`

// spec is a document with the workload "web". Its last lines are the parameters of the container "main".
const spec = `---
spec:
  - {name: web, type: ucf.k8s.app.deployment, parameters: {apptype: stateless}}
  - name: main
    type: ucf.k8s.container
    parameters:
      image: {repository: shop, tag: "1.0"}
`

const (
	deployment = "deployment-shop-web"
	pod        = "spec/template/spec/"
	container  = pod + "containers/0/"
	database   = "egress-endpoints: [{name: db, scheme: none, protocol: TCP}]\n"
)

type folder map[string]string

func (f folder) write(t testing.TB) string {
	t.Helper()
	dir := t.TempDir()
	for name, content := range f {
		location := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(location), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(location, []byte(content), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func newLoader(t testing.TB) *feature.Loader {
	return feature.NewLoader(ucs.New(chart.NewClient(chart.Options{Pull: pull.Options{CacheDir: t.TempDir(), PlainHTTP: true}})))
}

func (f folder) try(t testing.TB, settings feature.Settings) (*feature.Feature, error) {
	t.Helper()
	settings.Name, settings.Source = "store", f.write(t)
	return newLoader(t).Load(t.Context(), settings)
}

func (f folder) load(t testing.TB, settings feature.Settings) *feature.Feature {
	t.Helper()
	loaded, err := f.try(t, settings)
	if err != nil {
		t.Fatal(err)
	}
	return loaded
}

// value reads YAML.
func value(t testing.TB, text string) any {
	t.Helper()
	root, err := document.ParseOne("value.yaml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return root.Value()
}

func inputs(t testing.TB, text string) feature.Settings {
	return feature.Settings{Inputs: value(t, text)}
}

func to(egress string, address, port any) feature.EgressUse {
	return feature.EgressUse{ID: egress, Variables: map[string]any{"address": address, "port": port}}
}

func tryRender(t testing.TB, f *feature.Feature, routes ...feature.EgressUse) (feature.Output, error) {
	t.Helper()
	rendering, err := f.Renderer.Render(t.Context(), feature.Wiring{Egresses: routes})
	if err != nil {
		t.Fatal(err)
	}
	return rendering.Output(t.Context())
}

// output holds files by their base names, without the extension.
type output map[string]feature.File

// render also decodes every known manifest strictly into its Kubernetes type.
func render(t testing.TB, f *feature.Feature, routes ...feature.EgressUse) output {
	t.Helper()
	rendered, err := tryRender(t, f, routes...)
	if err != nil || rendered.Incomplete {
		t.Fatalf("incomplete = %t, error = %v", rendered.Incomplete, err)
	}
	decoder := serializer.NewCodecFactory(scheme.Scheme, serializer.EnableStrict).UniversalDeserializer()
	files := output{}
	for _, file := range rendered.Files {
		files[strings.TrimSuffix(filepath.Base(file.Path), ".yaml")] = file
		if file.Manifest && !file.Marks.Has(mark.Unknown) {
			if _, _, err := decoder.Decode([]byte(file.Content), nil, nil); err != nil {
				t.Errorf("%s: %v\n%s", file.Path, err, file.Content)
			}
		}
	}
	return files
}

func returns(t testing.TB, f *feature.Feature, ingress string) any {
	t.Helper()
	rendering, _ := f.Renderer.Render(t.Context(), feature.Wiring{Partial: true})
	returned, err := rendering.Returns(t.Context(), ingress)
	if err != nil {
		t.Fatal(err)
	}
	return returned
}

// at follows a path with slashes through a file, and gives nil where there is nothing.
func (o output) at(t testing.TB, file, path string) any {
	t.Helper()
	if _, found := o[file]; !found {
		t.Fatalf("no file %s among %v", file, document.SortedKeys(o))
	}
	found := value(t, o[file].Content)
	for step := range strings.SplitSeq(path, "/") {
		object, _ := found.(map[string]any)
		items, _ := found.([]any)
		if i, err := strconv.Atoi(step); err == nil && i < len(items) {
			found = items[i]
		} else {
			found = object[step]
		}
	}
	return found
}

// expect compares what is at a path with a value written as YAML.
func (o output) expect(t testing.TB, file, path, want string) {
	t.Helper()
	expectValue(t, file+" "+path, o.at(t, file, path), want)
}

func (o output) expectText(t testing.TB, file, key, want string) {
	t.Helper()
	if got := o.at(t, file, "data/"+key); got != want {
		t.Errorf("%s %s is\n%v\nwant\n%s", file, key, got, want)
	}
}

func (o output) expectFiles(t testing.TB, want ...string) {
	t.Helper()
	want = append(want, "configmap-shop-configs-cm", "configmap-shop-scripts-cm", "configmap-shop-workload-cm")
	if slices.Sort(want); !slices.Equal(document.SortedKeys(o), want) {
		t.Errorf("files = %v, want %v", document.SortedKeys(o), want)
	}
}

func expectValue(t testing.TB, what string, got any, want string) {
	t.Helper()
	if !document.Equal(got, value(t, want)) {
		t.Errorf("%s = %s, want %s", what, document.EncodeJSON(got), want)
	}
}

// expectFault looks for one fault that holds all fragments, in its text or as "on ARGUMENT".
func expectFault(t testing.TB, faults fault.List, fragments ...string) {
	t.Helper()
	if !slices.ContainsFunc(faults, func(f fault.Fault) bool {
		text := f.Error() + " on " + strings.Join(f.Argument, ".")
		return !slices.ContainsFunc(fragments, func(fragment string) bool { return !strings.Contains(text, fragment) })
	}) {
		t.Errorf("no fault holds %q among:\n%v", fragments, faults)
	}
}

func expectError(t testing.TB, err error, fragments ...string) {
	t.Helper()
	expectFault(t, slices.DeleteFunc(slices.Clone(fault.From(err)), func(f fault.Fault) bool { return f.Warning }), fragments...)
}
