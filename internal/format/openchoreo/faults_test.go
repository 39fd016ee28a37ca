package openchoreo_test

import (
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo"
)

const (
	countSchema = `parameters: {openAPIV3Schema: {type: object, properties: {count: {type: integer, default: 25000000, minimum: 1}}}}`
	webEndpoint = `endpoints: {web: {type: HTTP, port: 80}}`
	secretFile  = `container: {image: app, env: [{key: A, value: a}], files: [{key: f, mountPath: /m, valueFrom: {secretKeyRef: {name: s, key: k}}}]}`
)

var secretReference = object("SecretReference", "s", "data: [{secretKey: k, remoteRef: {key: kv}}]")

// Each of these is in OpenChoreo's documentation, or was in an older release, and its renderer refuses it.
func TestStrictRefusesWhatOtherwiseWarns(t *testing.T) {
	for name, c := range map[string]struct {
		app
		want, cause string
	}{
		"integer arithmetic": {app{probe: `v: "${parameters.count + 1}"`, typ: countSchema}, `25000001`, "int()"},
		"map with two variables": {
			app{probe: `v: '${workload.endpoints.map(n, e, n + string(e.port + 1))}'`, workload: webEndpoint}, `[web81]`, "transformList",
		},
		"base64 of text":   {app{probe: `v: '${base64.encode(base64.encode(metadata.componentName + ")"))}'`}, `WVhCd0tRPT0=`, "bytes("},
		"default basePath": {app{probe: `v: "${workload.endpoints.web.basePath}"`, workload: webEndpoint}, `/`, "basePath"},
		"virtual host":     {app{probe: `v: "${dataplane.publicVirtualHost}"`}, `openchoreo.invalid`, "publicVirtualHost"},
		"named container":  {app{probe: `v: '${workload.containers["main"].image}'`}, `app`, "workload.container"},
		"unnamed container": {
			app{probe: `v: '${[workload.container.image] + configurations.toContainerEnvFrom() + dependencies.envVars}'`, container: `containers: {x: {image: old}}`},
			`[old]`, "container named x",
		},
		"configurations by container": {
			app{probe: `v: '${configurations.transformList(n, c, n + c.configs.envs[0].name)}'`, container: secretFile, siblings: secretReference},
			`[mainA]`, "v0.16",
		},
		"container of a helper's entry": {
			app{probe: `v: '${configurations.toConfigEnvsByContainer()[0].container}'`, container: secretFile, siblings: secretReference}, `main`, "no longer have names",
		},
		"loop variable in includeWhen": {
			app{container: secretFile, siblings: secretReference, resources: with(resource("p", "Probe", `spec: {v: "${f.name}${f.value}"}`),
				`forEach: "${configurations.toSecretFileList()}", var: f, includeWhen: "${has(f.remoteRef)}"`)}, `f`, "'f'|before forEach",
		},
		"no gateway":               {app{probe: `v: "${has(gateway.ingress)}"`, siblings: object("DataPlane", "default", "")}, `false`, "gateway"},
		"older variable":           {app{probe: `v: "${envOverrides}"`}, `{}`, "environmentConfigs"},
		"REST":                     {app{probe: `v: "${workload.endpoints.a.type}"`, workload: `endpoints: {a: {type: REST, port: 1}}`}, `REST`, "Write HTTP"},
		"no schema":                {app{probe: `v: "${parameters.size}"`, component: `parameters: {size: 2}`}, `2`, "drops the parameter"},
		"object of defaults":       {app{probe: `v: "${envOverrides.r.cpu}"`, typ: `schema: {envOverrides: {r: {cpu: "string | default=1m"}}}`}, `1m`, "$default"},
		"field that is tested for": {app{probe: `v: "${has(parameters.cpu)}"`, typ: `schema: {parameters: {cpu: string}}`}, `false`, "parameters.cpu is required"},
		"loop over an undeclared parameter": {
			app{probe: `v: 1`, typ: `schema: {parameters: {a: "string | default=a"}}`, resources: with(resource("x", "Note", ""), `forEach: "${parameters.files}", var: f`)},
			`1`, "taken as empty",
		},
		"missing plane":         {app{probe: `v: "${metadata.dataPlaneName}"`, siblings: object("Environment", "test", "dataPlaneRef: {name: far}")}, `far`, "stand-in"},
		"second workload":       {app{probe: `v: 1`, resources: resource("j", "Job", "")}, `1`, "workload kind"},
		"workload from a trait": {app{probe: `v: 1`}.withTrait("creates: [" + resource("j", "Job", "") + "]"), `1`, "workload kind"},
		"computed kind":         {app{resources: resource("p", `'${"Probe"}'`, "spec: {v: 1}")}, `1`, "must be literal"},
		"own namespace": {
			app{resources: `{id: p, template: {apiVersion: v1, kind: Probe, metadata: {name: p, namespace: own}, spec: {v: 1}}}`}, `1`, "must be ${metadata.namespace}",
		},
	} {
		t.Run(name, func(t *testing.T) {
			strictCause, lenientCause, differ := strings.Cut(c.cause, "|")
			if !differ {
				lenientCause = strictCause
			}
			component, faults := render(t, c.String(), false)
			if faults.Err() != nil {
				t.Fatal(faults)
			}
			expectAt(t, component.Objects, "Probe", "/spec/v", c.want)
			expectFault(t, faults, true, "app.yaml:", lenientCause)
			_, faults = render(t, c.String(), true)
			expectFault(t, faults, false, "app.yaml:", strictCause)
		})
	}
}

func TestTrapsWarnEvenWhenStrict(t *testing.T) {
	const patchOfProbe = `patches: [{target: {kind: Probe}, operations: [`
	for name, c := range map[string]struct {
		app
		want, warning string
	}{
		"exponent":       {app{probe: `v: "${parameters.count}B"`, typ: countSchema}, `2.5e+07B`, `"2.5e+07"`},
		"null":           {app{probe: `v: "${null}"`}, `null`, "writes 0"},
		"omit in text":   {app{probe: `v: "a${oc_omit()}b"`}, `ab`, "writes {}"},
		"large integer":  {app{probe: `v: 9007199254740993`}, `9007199254740992`, "rounds 9007199254740993"},
		"joined helper":  {app{probe: `v: '${configurations.toVolumes() + [{"a": 1}]}'`}, `[{a: 1}]`, "type check"},
		"misspelt value": {app{probe: `v: 1`, typ: countSchema, component: `parameters: {cuont: 1}`}, `1`, `parameters.cuont`},
		"misspelt field": {app{probe: `v: 1`, workload: `endpoint: {}`}, `1`, `"endpoint" means nothing`},
		"idle patch":     {app{probe: `v: 1`}.withTrait(`patches: [{target: {kind: Prob}}]`), `1`, `"v1 Probe"`},
		"omitted value":  {app{probe: `v: 1`}.withTrait(patchOfProbe + `{op: add, path: /spec/v, value: "${oc_omit()}"}]}]`), `1`, "is skipped"},
		"removal of several": {
			app{probe: `v: [{k: a}, {k: a}, {k: b}]`}.withTrait(patchOfProbe + `{op: remove, path: "/spec/v[?(@.k=='a')]"}]}]`), `[{k: b}]`, "shifted",
		},
		"no observability plane": {
			app{probe: `v: 1`, resources: with(resource("a", "Alert", ""), "targetPlane: observabilityplane"), siblings: object("DataPlane", "default", "")},
			`1`, "Alert/a",
		},
	} {
		t.Run(name, func(t *testing.T) {
			component, faults := render(t, c.String(), true)
			expectAt(t, component.Objects, "Probe", "/spec/v", c.want)
			expectFault(t, faults, true, "app.yaml:", c.warning)
		})
	}
	component, _ := render(t, app{probe: `v: 9007199254740993`}.String(), false)
	expectAt(t, component.Objects, "Probe", "/spec/v", `9007199254740993`)
}

func TestErrors(t *testing.T) {
	edited := func(old, replacement string) string { return strings.Replace(app{}.String(), old, replacement, 1) }
	const many = `forEach: "${lists.range(10000)}", var: i`
	for text, fragments := range map[string][]string{
		app{probe: "a: 1,\n b: '${metadata.nme}'"}.String():                                                     {"app.yaml:3: `metadata.nme`", `"name"`, `the resource "probe" of ComponentType "base"`},
		app{typ: countSchema, component: "\n parameters: {count: 0}"}.String():                                  {"app.yaml:5: parameters.count", "minimum", "found 0", "app.yaml:2"},
		app{typ: `validations: [{rule: "${true}", message: a}, {rule: "${1 > 2}", message: too few}]`}.String(): {"too few", "${1 > 2}", "validations[1]"},
		app{typ: `postRenderValidations: [{rule: "${true}", message: m, target: {kind: Job}}]`}.String():        {"No resource matched"},
		app{typ: `validations: [{rule: "${true}"}], preRenderValidations: [{rule: "${true}"}]`}.String():        {"Only one of"},
		app{resources: with(resource("a", "A", ""), `includeWhen: "${1}"`)}.String():                            {"includeWhen must evaluate to a boolean"},
		app{resources: with(resource("a", "A", ""), `forEach: "${1}", var: i`)}.String():                        {"a list or a map"},
		app{resources: with(resource("a", "A", ""), `forEach: "${[]}"`)}.String():                               {`"var" is required`},
		app{resources: with(resource("a", "A", ""), `forEach: "${lists.range(10001)}", var: i`)}.String():       {"10000 items"},
		app{resources: with(resource("a", "A", `v: "${lists.range(9999)}"`), many)}.String():                    {"cost limit"},
		app{resources: with(resource("a", "A", ""), many)}.withTrait(`patches: [{` + many +
			`, target: {kind: A}, operations: [{op: add, path: /v, value: 1}]}]`).String(): {"cost limit"},
		app{resources: `{id: a, template: {apiVersion: v1, kind: A}}`}.String():   {"missing metadata.name"},
		app{component: `traits: [{name: t, instanceName: a}]`}.String():           {"not in the allowed list"},
		app{typ: `traits: [{name: t, instanceName: one}]`}.withTrait("").String(): {"collide", `"one"`},
		app{probe: `v: 1`}.withTrait(`patches: [{target: {kind: Probe}, operations: [{op: replace, path: /x, value: 1}]}]`).String(): {
			"Probe/probe", "/x", `Trait "t" (instance "one")`,
		},
		app{}.withTrait(`patches: [{target: {kind: Probe}, operations: [{op: move, path: /x}]}]`).String(): {`"move"`, `"replace"`},
		app{container: secretFile}.String(): {`SecretReference "s" is not found`},
		app{container: secretFile, siblings: strings.Replace(secretReference, "Key: k", "Key: other", 1)}.String():                {`key "k"`, `"other"`},
		app{container: `container: {image: x, env: [{key: A, value: a, valueFrom: {secretKeyRef: {name: s, key: k}}}]}`}.String(): {"not both"},
		app{workload: `endpoints: {a: {type: http, port: 80}}`}.String():                                                          {`"http"`, `"HTTP"`},
		app{workload: `endpoints: {a: {type: HTTP, port: 65536}}`}.String():                                                       {"1 to 65535"},
		app{workload: `endpoints: {a: {type: HTTP, port: 1, visibility: [public]}}`}.String():                                     {`"public"`, `"external"`},
		app{siblings: object("Environment", "live", "")}.String():                                                                 {`Environment "test" is not found`, `"live"`, "on environment"},
		app{siblings: object("Workload", "twin", "owner: {componentName: app}")}.String():                                         {"Exactly one Workload", `"app", "twin"`},
		app{siblings: object("Component", "app, namespace: other", "")}.String():                                                  {`"default/app", "other/app"`, "on name"},
		edited("proxy/base", "job/base"):                                                                                          {"WorkloadType mismatch"},
		edited("proxy/base", "base"):                                                                                              {"<workloadType>/<name>"},
		edited("workloadType: proxy", "workloadType: job"):                                                                        {"primary resource"},
		edited("kind: ComponentType", "kind: ClusterComponentType"):                                                               {"set kind: ClusterComponentType"},
	} {
		_, faults := render(t, text, false)
		expectFault(t, faults, false, fragments...)
	}
}

func FuzzSource(f *testing.F) {
	f.Add(string(readFile(f, "testdata/service.yaml")))
	f.Add(app{probe: `v: "${parameters}"`, typ: countSchema, workload: webEndpoint, container: secretFile, siblings: secretReference}.
		withTrait(`patches: [{target: {kind: Probe}, operations: [{op: add, path: /a/-, value: 1}]}], removes: [{target: {kind: A}}]`).String())
	f.Add(app{typ: `schema: {parameters: {a: "string | default=a"}}`, container: `containers: {main: {image: x}}`}.String())
	f.Fuzz(func(t *testing.T, text string) {
		source := writeFile(t, t.TempDir(), "app.yaml", text)
		format := new(openchoreo.Format)
		outlines, _ := format.Describe(source)
		for _, outline := range outlines {
			loaded, err := feature.NewLoader(format).Load(t.Context(), feature.Settings{Name: "f", Source: source, Select: outline.Select})
			if err != nil {
				continue
			}
			output, _ := build(t, loaded)
			for _, file := range output.Files {
				if _, err := document.Parse("out.yaml", []byte(file.Content)); err != nil {
					t.Error(err)
				}
			}
		}
	})
}
