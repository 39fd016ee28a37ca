package openchoreo_test

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/workflow"
)

// damaged returns copies of a value, in each of which one part is missing or of another type.
func damaged(value any) []any {
	copies := []any{nil, "", "${oc_omit()}", true, []any{nil}, map[string]any{}}
	switch value := value.(type) {
	case map[string]any:
		for _, key := range document.SortedKeys(value) {
			without := maps.Clone(value)
			delete(without, key)
			copies = append(copies, without)
			for _, member := range damaged(value[key]) {
				changed := maps.Clone(value)
				changed[key] = member
				copies = append(copies, changed)
			}
		}
	case []any:
		for i, item := range value {
			for _, item := range damaged(item) {
				copies = append(copies, slices.Replace(slices.Clone(value), i, i+1, item))
			}
		}
	}
	return copies
}

// survive renders every damaged copy of some documents in all ways. Each must give objects, or an error that explains.
func survive(t *testing.T, text, component, run string) {
	t.Helper()
	file, err := document.Parse("whole.yaml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	var whole []any
	for _, root := range file.Filled() {
		whole = append(whole, root.Value())
	}
	dir := t.TempDir()
	for _, documents := range damaged(whole) {
		text := document.EncodeJSON(map[string]any{"kind": "List", "items": documents})
		files, format := openchoreo.Files{Source: writeFile(t, dir, "list.json", text)}, new(openchoreo.Format)
		_, faults := format.RenderComponent(t.Context(), openchoreo.ComponentRequest{Files: files, Name: component, Environment: "test"})
		_, runFaults := format.RenderWorkflow(t.Context(), files, workflow.Request{Run: run})
		_, describeErr := format.Describe(files.Source)
		loaded, err := feature.NewLoader(format).Load(t.Context(), feature.Settings{Name: component, Source: files.Source})
		if err == nil {
			_, err = build(t, loaded)
		}
		for _, f := range slices.Concat(faults, runFaults, fault.From(describeErr), fault.From(err)) {
			if f.Position.File == "" && len(f.Argument) == 0 || strings.Contains(f.Detail, "%!") || strings.Contains(f.Detail, "internal error") {
				t.Fatalf("%v\ncomes from %s", f, text)
			}
		}
	}
}

func TestDamagedFilesGiveErrorsThatLocate(t *testing.T) {
	t.Parallel()
	survive(t, app{
		resources: with(resource("p", "Probe", `v: "${parameters.count}"`), `includeWhen: "${true}", forEach: "${[1]}", var: i`),
		typ: countSchema + `, validations: [{rule: "${true}"}], allowedWorkflows: [{name: w}],
			postRenderValidations: [{rule: "${true}", when: "${true}", target: {kind: Probe}}]`,
		component: `workflow: {name: w}`, container: secretFile,
		workload: webEndpoint + `, dependencies: {endpoints: [{component: app, name: web, envBindings: {host: H}}], resources: [{ref: r}]}`,
		siblings: secretReference + object("DataPlane", "default", `gateway: {ingress: {external: {http: {port: 80}}}}`) +
			object("ReleaseBinding", "b", `owner: {componentName: app}, environment: test, traitOverrides: {one: {}}, workloadOverrides: {container: {}}`) +
			object("WorkflowRun", "r, labels: {openchoreo.dev/project: shop, openchoreo.dev/component: app}", "workflow: {name: w, parameters: {}}") +
			object("ClusterWorkflow", "w", runTemplate(runNamespace, "x")+"externalRefs: [{id: a, name: s}], resources: ["+resource("n", "Note", "")+"]"),
	}.withTrait(`schema: {types: {T: string}, parameters: {a: "T | default=a"}}, removes: [{target: {kind: A}}],
		patches: [{target: {kind: Probe, where: "${true}"}, operations: [{op: add, path: /a, value: 1}]}]`).String(), "app", "r")
}
