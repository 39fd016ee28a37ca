package openchoreo_test

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
	"github.com/patchbay/terraform-provider-patchbay/internal/wiring"
)

// tracedApp uses each of its inputs in another way.
func tracedApp() string {
	a := app{
		typ: `parameters: {openAPIV3Schema: {additionalProperties: {type: string}}},
			traits: [{name: t, instanceName: t, parameters: {where: "${parameters.where}", path: "${parameters.path}", drop: "${parameters.drop}"}}]`,
		workload: webEndpoint,
		resources: strings.Join([]string{
			resource("deployment", "Deployment", `spec: {template: {spec: {env: [{name: A, value: "${parameters.env}"}]}}}`),
			resource("s", "Service", `spec: {ports: [{port: 80, targetPort: "${size(parameters.target)}"}]}`),
			resource("text", "ConfigMap", `data: {url: "db://${parameters.text}@host", sum: "${base64.encode(bytes(parameters.encoded))}",
				maybe: '${parameters.omit == "" ? oc_omit() : "x"}', list: ['${parameters.item == "" ? oc_omit() : "x"}']}`),
			resource("keys", "Note", `data: {"k${parameters.key}": v}, l: [{k: "${parameters.filtered}"}, {k: ""}]`),
			resource("login", "Secret", `stringData: {password: "${parameters.password}"}`),
			resource("plain", "Role", `rules: []`),
			with(resource("optional", "Extra", ""), `includeWhen: '${parameters.when != ""}'`),
			`{id: each, forEach: "${parameters.loop.split('-')}", var: x, template: {apiVersion: v1, kind: Item, metadata: {name: "i${x}"}}}`,
			`{id: named, template: {apiVersion: v1, kind: Named, metadata: {name: "${oc_dns_label(parameters.name)}"}}}`,
		}, ", "),
	}
	a.siblings = object("Trait", "t", `parameters: {openAPIV3Schema: {type: object}}, patches: [
		{target: {kind: Secret, where: '${parameters.where != ""}'}, operations: [{op: add, path: /type, value: Opaque}]},
		{target: {kind: Note}, operations: [{op: add, path: "/l[?(@.k=='')]/hit", value: true}, {op: add, path: "/data/p${parameters.path}", value: v}]}],
		removes: [{target: {kind: Extra, where: '${parameters.drop != ""}'}}]`)
	return strings.NewReplacer("workloadType: proxy", "workloadType: deployment", "proxy/", "deployment/").Replace(a.String())
}

func tracedInputs() []string {
	return strings.Fields("env target text encoded omit item key filtered password when loop name where path drop")
}

func inputsWith(changed map[string]any) map[string]any {
	inputs := map[string]any{}
	for _, name := range tracedInputs() {
		if inputs[name] = "open"; changed[name] != nil {
			inputs[name] = changed[name]
		}
	}
	return inputs
}

func filesWith(t *testing.T, source string, changed map[string]any) feature.Output {
	t.Helper()
	output, err := build(t, load(t, "", feature.Settings{Source: source, Inputs: inputsWith(changed)}))
	if err != nil {
		t.Fatal(err)
	}
	return output
}

func TestMarksReachOnlyWhatDependsOnThem(t *testing.T) {
	source := writeFile(t, t.TempDir(), "app.yaml", tracedApp())
	for input, want := range map[string]string{
		"env": "deployment", "text": "configmap deployment", "target": "deployment service", "where": "deployment secret", "path": "deployment note",
	} {
		output := filesWith(t, source, map[string]any{input: mark.With("", mark.Unknown)})
		var unknown []string
		for _, file := range output.Files {
			if kind, _, _ := strings.Cut(strings.TrimPrefix(file.Path, "app/manifests/"), "-"); file.Marks.Has(mark.Unknown) {
				unknown = append(unknown, kind)
			}
		}
		if got := strings.Join(unknown, " "); got != want || output.Incomplete {
			t.Errorf("an unknown %s leaves unknown %q, incomplete: %t", input, got, output.Incomplete)
		}
	}
	twin := filesWith(t, source, map[string]any{"text": mark.With("hunter2", mark.Secret)}).Files[0].Redacted
	if !strings.Contains(twin, "db://(sensitive)@host") {
		t.Errorf("the twin is:\n%s", twin)
	}
	server := load(t, "", feature.Settings{Source: source, Inputs: inputsWith(map[string]any{"target": mark.With("", mark.Unknown)})})
	if route, err := wiring.Offer(t.Context(), server, "", nil); err != nil || mark.Of(route.Returns) != 0 {
		t.Errorf("returns %v, %v", route.Returns, err)
	}
}

// Whatever a plan says with some inputs unknown, the apply must say too, and no secret may show in either.
func TestPlanAgreesWithApply(outer *testing.T) {
	source := writeFile(outer, outer.TempDir(), "app.yaml", tracedApp())
	rapid.Check(outer, func(t *rapid.T) {
		planned, applied := map[string]any{}, map[string]any{}
		for _, name := range rapid.SliceOfN(rapid.SampledFrom(tracedInputs()), 1, 4).Draw(t, "inputs") {
			value, marks := rapid.SampledFrom([]string{"", "a-b"}).Draw(t, "value"), mark.Set(0)
			if rapid.Bool().Draw(t, "secret") {
				value, marks = strings.Replace(value, "a", "hunter2", 1), mark.Secret
			}
			if planned[name], applied[name] = mark.With(value, marks), mark.With(value, marks); rapid.Bool().Draw(t, "unknown") {
				planned[name] = mark.With("", marks|mark.Unknown)
			}
		}
		plan, apply := filesWith(outer, source, planned), filesWith(outer, source, applied)
		if !plan.Incomplete && len(plan.Files) != len(apply.Files) {
			t.Fatalf("planned %d files, applied %d", len(plan.Files), len(apply.Files))
		}
		for _, after := range apply.Files {
			if strings.Contains(readable(after)+apply.Warnings.Error(), "hunter2") {
				t.Fatalf("the secret shows in %+v, or in %v", after, apply.Warnings)
			}
			i := slices.IndexFunc(plan.Files, func(file feature.File) bool { return file.Path == after.Path })
			if !plan.Incomplete && (i < 0 || !foretells(plan.Files[i], after)) {
				t.Fatalf("planned %+v\napplied %+v", plan.Files[max(i, 0)], after)
			}
		}
	})
}

func readable(file feature.File) string {
	if file.Marks.Has(mark.Secret) {
		return file.Path + file.Redacted
	}
	return file.Path + file.Content
}

func foretells(before, after feature.File) bool {
	isSecret := before.Marks.Has(mark.Secret)
	return (before.Marks.Has(mark.Unknown) || before.Content == after.Content) &&
		(isSecret == after.Marks.Has(mark.Secret) || !isSecret && before.Marks.Has(mark.MaybeSecret)) &&
		(!isSecret || before.RedactedUnknown || before.Redacted == after.Redacted)
}

func TestErrorsHoldNoSecret(t *testing.T) {
	const anything = `parameters: {openAPIV3Schema: {type: object}}`
	embedded := func(trait string) app {
		return app{probe: "v: 1", typ: anything + `, traits: [{name: t, instanceName: t, parameters: {s: "${parameters.s}"}}]`, siblings: object("Trait", "t", trait)}
	}
	for _, a := range []app{
		{typ: `parameters: {openAPIV3Schema: {properties: {s: {enum: [a]}}}}`},
		{typ: anything, probe: `v: "${metadata[parameters.s]}"`},
		{typ: anything, resources: with(resource("a", "A", ""), `includeWhen: "${parameters.s}"`)},
		{typ: anything, resources: resource(`"${parameters.s}"`, "A", "") + ", " + resource("b", "B", `v: "${absent}"`)},
		embedded(`parameters: {openAPIV3Schema: {properties: {s: {maxLength: 1}}}}`),
		embedded(anything + `, patches: [{target: {kind: Probe}, operations: [{op: replace, path: "/${parameters.s}", value: 1}]}]`),
	} {
		_, err := tryLoad(t, a.String(), feature.Settings{Inputs: map[string]any{"s": mark.With("hunter2", mark.Secret)}})
		if err == nil || strings.Contains(fault.From(err).Error(), "hunter2") {
			t.Errorf("got %v", err)
		}
	}
}
