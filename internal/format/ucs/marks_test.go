package ucs_test

import (
	"encoding/base64"
	"encoding/json"
	"flag"
	"maps"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// flows has each parameter reach files by another way.
var flows = folder{
	"manifest.yaml": head + database + `ingress-endpoints: [{name: http, scheme: http}]
params: {env: a, yaml: a, json: a, text: a, data: a, tpl: a, template: a, tag: a, port: 80, span: 2}
` + strings.Replace(spec, `"1.0"`, "$params.tag", 1) + `      env: [{name: URL, value: "pg://app:$params.env@$egress.db.address/shop"}]
  - {name: svc, type: ucf.k8s.service, parameters: {ports: [{name: http, port: $params.port}, {name: rtp, port: 90, range: $params.span}]}}
  - {name: c, type: ucf.k8s.configmap, parameters: {name: notes, data: {a: $params.data, b: "{{ .Values.tpl | b64enc }} $params.data"}}}
`,
	"configs/a.yaml": "# kept\nwhole: '$params.yaml'\npart: |\n  x $params.yaml\n",
	"configs/a.json": `{"part": "x $params.json", "port": "$params.port"}`,
	"configs/a.conf": "key=$params.text\n",
	"templates/t.yaml": "apiVersion: v1\nkind: ConfigMap\nmetadata: {name: plain}\n---\n" +
		"apiVersion: v1\nkind: ConfigMap\nmetadata: {name: filled}\ndata:\n  open: visible\n  key: {{ .Values.template | b64enc | quote }}\n",
}

func TestSecretsAreMaskedWhereTheyStand(t *testing.T) {
	const secret = "hunter2"
	given := map[string]any{}
	for _, name := range []string{"env", "yaml", "json", "text", "data", "tpl", "template"} {
		given[name] = mark.With(secret, mark.Secret)
	}
	o := render(t, flows.load(t, feature.Settings{Inputs: given}), to("db", "pg", "1"))
	o.expect(t, deployment, container+"env/0/value", "pg://app:hunter2@pg/shop")
	o.expectText(t, configs, "a.json", `{"part": "x hunter2", "port": 80}`)
	twins := output{}
	for name, file := range o {
		if file.Marks.Has(mark.Secret) {
			file.Content = file.Redacted
		}
		twins[name] = file
		if strings.Contains(file.Content, secret) || strings.Contains(file.Content, base64.StdEncoding.EncodeToString([]byte(secret))) {
			t.Errorf("%s shows the secret:\n%s", name, file.Content)
		}
	}
	twins.expect(t, deployment, container+"env/0/value", "pg://app:(sensitive)@pg/shop")
	twins.expectText(t, configs, "a.json", `{"part": "x (sensitive)", "port": 80}`)
	twins.expectText(t, configs, "a.yaml", "# kept\nwhole: (sensitive)\npart: \"x (sensitive)\\n\"\n")
	twins.expect(t, "configmap-filled", "data", "{open: visible, key: (sensitive)}")
	if o["configmap-plain"].Marks != 0 || o["service-shop-web-svc"].Marks != 0 {
		t.Error("a file that no secret reaches must stay readable")
	}
}

func TestSecretMayDecideWhetherButNotWhat(t *testing.T) {
	const guarded = "{{ if .Values.key }}\napiVersion: v1\nkind: Secret\nmetadata: {name: NAME}\nstringData: {k: {{ .Values.key }} }\n{{ end }}"
	settings := feature.Settings{Inputs: map[string]any{"key": mark.With("hunter2", mark.Secret)}}
	with := func(name string) *feature.Feature {
		return folder{"manifest.yaml": head + spec, "templates/t.yaml": strings.Replace(guarded, "NAME", name, 1)}.load(t, settings)
	}
	render(t, with("key")).expect(t, "secret-key", "stringData", "{k: hunter2}")
	_, err := tryRender(t, with(" {{ .Values.key }} "))
	expectError(t, err, "would show")
}

func TestFaultsShowNoSecret(t *testing.T) {
	const secret = "hunter2"
	for _, name := range []string{"port", "span", "replicas", "nameSuffix", "ucfVisibleGpus", "applicationSpecs"} {
		_, err := flows.try(t, feature.Settings{Inputs: map[string]any{name: mark.With(secret, mark.Secret)}})
		if err == nil || strings.Contains(err.Error(), secret) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestUnknownTouchesOnlyItsFiles(t *testing.T) {
	unknown := mark.With("", mark.Unknown)
	for name, want := range map[string]string{
		"tag": deployment, "yaml": configs, "tpl": "configmap-notes", "template": "configmap-filled", "span": "service-shop-web-svc",
	} {
		loaded := flows.load(t, feature.Settings{Inputs: map[string]any{name: unknown}})
		for file, rendered := range render(t, loaded) {
			if rendered.Marks.Has(mark.Unknown) != (file == want) {
				t.Errorf("with %s unknown, %s has the marks %b", name, file, rendered.Marks)
			}
		}
		expectValue(t, name, returns(t, loaded, "http"), "{address: shop-web-svc, port: 80, protocol: TCP, scheme: http}")
	}
}

func TestUnknownThatDecidesNamesLeavesTheOutputIncomplete(t *testing.T) {
	guarded := maps.Clone(flows)
	guarded["templates/t.yaml"] = "{{ if eq .Values.template \"on\" }}\n{apiVersion: v1, kind: ConfigMap, metadata: {name: x}}\n{{ end }}"
	unknown := mark.With("", mark.Unknown)
	for _, given := range []any{
		map[string]any{"template": unknown}, map[string]any{"nameSuffix": unknown}, mark.With(nil, mark.Unknown|mark.MaybeSecret),
	} {
		if rendered, err := tryRender(t, guarded.load(t, feature.Settings{Inputs: given})); err != nil || !rendered.Incomplete {
			t.Errorf("%v: incomplete = %t, error = %v", given, rendered.Incomplete, err)
		}
	}
}

// Terraform refuses an apply that contradicts anything that the plan called known.
func TestApplyBearsOutThePlan(t *testing.T) {
	if flag.Lookup("rapid.seed").Value.String() == "0" {
		_ = flag.Set("rapid.seed", "1")
	}
	loader, dir := newLoader(t), flows.write(t)
	rapid.Check(t, func(r *rapid.T) {
		planned, applied := map[string]any{}, map[string]any{}
		for _, name := range []string{"env", "yaml", "json", "text", "data", "tpl", "template", "tag", "port", "span", "address"} {
			var given, blank any = rapid.StringMatching(`[a-z"'\\$ {}#:\n\x7f]{1,8}`).Draw(r, name), ""
			if name == "port" || name == "span" {
				given, blank = json.Number(rapid.StringMatching(`[1-9]`).Draw(r, name)), json.Number("0")
			}
			secrecy := rapid.SampledFrom([]mark.Set{0, 0, mark.Secret}).Draw(r, "secrecy")
			applied[name], planned[name] = mark.With(given, secrecy), mark.With(given, secrecy)
			if rapid.IntRange(0, 3).Draw(r, "unknown") == 3 {
				planned[name] = mark.With(blank, secrecy|mark.Unknown)
			}
		}
		run := func(given map[string]any) output {
			loaded, err := loader.Load(t.Context(), feature.Settings{Name: "store", Source: dir, Inputs: given})
			if err != nil {
				r.Fatal(err)
			}
			return render(t, loaded, to("db", given["address"], "1"))
		}
		plan, apply := run(planned), run(applied)
		for name, after := range apply {
			before, foreseen := plan[name]
			if !foreseen || !before.Marks.Has(mark.MaybeSecret) && before.Marks.Has(mark.Secret) != after.Marks.Has(mark.Secret) ||
				!before.Marks.Has(mark.Unknown) && before.Content != after.Content ||
				before.Marks.Has(mark.Secret) && !before.RedactedUnknown && before.Redacted != after.Redacted {
				r.Fatalf("planned %+v\napplied %+v", before, after)
			}
		}
		config, _ := apply.at(t, configs, "data/a.yaml").(string)
		text := mark.Strip(applied["yaml"])
		if want := map[string]any{"whole": text, "part": mark.Concat("x ", text, "\n")}; !document.Equal(value(t, config), want) {
			r.Fatalf("a.yaml is\n%s\nwant %v", config, want)
		}
	})
}

func TestUnknownChangesFindNoFaultWithFilesTheyMayNotTouch(t *testing.T) {
	f := folder{
		"manifest.yaml": head + spec, "configs/logo.png": "\x89PNG\x00", "configs/two.yaml": "a: 1 # $params.gone\n---\nb: 2\n",
		"templates/key.yaml": "{apiVersion: v1, kind: Secret, metadata: {name: key}}",
	}
	unknown := mark.With(nil, mark.Unknown)
	for _, settings := range []feature.Settings{{Inputs: map[string]any{"configs": unknown}}, {Patches: unknown}} {
		if o := render(t, f.load(t, settings)); !o[configs].Marks.Has(mark.Unknown) || !o["secret-key"].Marks.Has(mark.Secret) {
			t.Errorf("with %+v, the output is %+v", settings, o)
		}
	}
}
