package openchoreo_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo"
	"github.com/patchbay/terraform-provider-patchbay/internal/patch"
)

// object writes a document whose spec is the inside of a flow map. The name may be followed by more metadata.
func object(kind, name, spec string) string {
	return "---\n{apiVersion: openchoreo.dev/v1alpha1, kind: " + kind + ", metadata: {name: " + name + "}, spec: {" + spec + "}}\n"
}

// resource writes the template of an object that is named after its id.
func resource(id, kind, fields string) string {
	return "{id: " + id + ", template: {apiVersion: v1, kind: " + kind + ", metadata: {name: " + id + "}, " + fields + "}}"
}

// with adds fields such as includeWhen to a resource.
func with(resource, fields string) string { return "{" + fields + ", " + resource[1:] }

// app is the Component "app" of the project "shop", by the parts in which tests differ. Each is flow YAML.
type app struct {
	// probe is the spec of an object of the kind Probe.
	probe                         string
	resources, typ, component     string
	workload, container, siblings string
}

func (a app) String() string {
	if a.container == "" {
		a.container = "container: {image: app}"
	}
	if a.probe != "" {
		a.resources = resource("probe", "Probe", "spec: {"+a.probe+"}") + ", " + a.resources
	}
	return object("ComponentType", "base", "workloadType: proxy, resources: ["+a.resources+"], "+a.typ) +
		object("Component", "app", "owner: {projectName: shop}, componentType: {name: proxy/base}, "+a.component) +
		object("Workload", "app", "owner: {projectName: shop, componentName: app}, "+a.container+", "+a.workload) + a.siblings
}

// withTrait attaches the trait "t" as the instance "one".
func (a app) withTrait(spec string) app {
	a.typ = "allowedTraits: [{name: t}], " + a.typ
	a.component = "traits: [{name: t, instanceName: one}], " + a.component
	a.siblings += object("Trait", "t", spec)
	return a
}

func writeFile(t testing.TB, dir, name, content string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func render(t *testing.T, text string, strict bool) (openchoreo.Component, fault.List) {
	t.Helper()
	return new(openchoreo.Format).RenderComponent(t.Context(), openchoreo.ComponentRequest{
		Files: openchoreo.Files{Source: writeFile(t, t.TempDir(), "app.yaml", text)}, Name: "app", Environment: "test", Strict: strict,
	})
}

func mustRender(t *testing.T, a app) []any {
	t.Helper()
	component, faults := render(t, a.String(), true)
	if faults.Err() != nil {
		t.Fatal(faults)
	}
	return component.Objects
}

func yamlValue(t testing.TB, text string) any {
	t.Helper()
	node, err := document.ParseOne("want.yaml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return node.Value()
}

// expectAt compares what lies at a pointer in the first object of a kind.
func expectAt(t *testing.T, objects []any, kind, pointer, want string) {
	t.Helper()
	i := slices.IndexFunc(objects, func(object any) bool { return object.(map[string]any)["kind"] == kind })
	if i < 0 {
		t.Fatalf("there is no %s in %s", kind, document.EncodeJSON(objects))
	}
	keys, _ := patch.ParsePointer(pointer)
	if got, err := patch.Lookup(objects[i], keys); err != nil || !document.Equal(got, yamlValue(t, want)) {
		t.Errorf("%s%s is %s, want %s", kind, pointer, document.EncodeJSON(got), want)
	}
}

func identities(objects []any) string {
	var names []string
	for _, object := range objects {
		fields := object.(map[string]any)
		names = append(names, fields["kind"].(string)+"/"+fields["metadata"].(map[string]any)["name"].(string))
	}
	return strings.Join(names, " ")
}

func expectFault(t *testing.T, faults fault.List, warning bool, fragments ...string) {
	t.Helper()
	for _, f := range faults {
		text := f.Error() + " on " + strings.Join(f.Argument, ".")
		if f.Warning == warning && !slices.ContainsFunc(fragments, func(fragment string) bool { return !strings.Contains(text, fragment) }) {
			return
		}
	}
	t.Errorf("no fault (warning: %t) holds %q. There are:\n%v", warning, fragments, faults)
}
