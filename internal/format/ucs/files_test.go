package ucs_test

import (
	"encoding/json"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
)

const configs = "configmap-shop-configs-cm"

func TestConfigsChangeOnlyWhereTheyMust(t *testing.T) {
	const yaml = "# Uses $params.gone\nzone:   'eu'  # kept\nhost: $egress.db.address\nport: $egress.db.port\nsize: $params.size\nlog: {level: info}\n"
	f := folder{
		"manifest.yaml":      head + database + "params: {size: 30, title: x}\n" + spec,
		"configs/app.yaml":   yaml,
		"configs/app.json":   "{\n    \"title\": \"The $params.title\",\n    \"size\":\"$params.size\", \"list\": [1, 2]\n}",
		"configs/bare.json":  `{"port": $egress.db.port, "title": "\"$params.title"}`,
		"configs/nginx.conf": "proxy_pass http://$egress.db.address:$egress.db.port$uri; # $host ${A} $(B) {{ c }}\n",
		"configs/old.conf":   "old\n",
		"scripts/run.sh":     "echo $params.size {{ .Values.size }}\r\n",
	}
	settings := inputs(t, `{title: 'a "$params.size"', configs: {app.yaml: {log: {level: debug}}, app.json: {list: [3]}, old.conf: new}}`)
	settings.Patches = value(t, "app.yaml: [{op: add, path: /extra, value: 'no'}]")
	o := render(t, f.load(t, settings), to("db", "pg", json.Number("5432")))
	o.expectText(t, configs, "app.yaml",
		"# Uses $params.gone\nzone:   'eu'  # kept\nhost: pg\nport: \"5432\"\nsize: 30\nlog: {level: debug}\nextra: \"no\"\n")
	o.expectText(t, configs, "app.json", "{\n    \"title\": \"The a \\\"$params.size\\\"\",\n    \"size\":30, \"list\": [3]\n}")
	o.expectText(t, configs, "bare.json", `{"port": 5432, "title": "\"a \"$params.size\""}`)
	o.expectText(t, configs, "nginx.conf", "proxy_pass http://pg:5432$uri; # $host ${A} $(B) {{ c }}\n")
	o.expectText(t, configs, "old.conf", "new")
	o.expectText(t, "configmap-shop-scripts-cm", "run.sh", f["scripts/run.sh"])

	unconnected := render(t, f.load(t, feature.Settings{}))
	unconnected.expectText(t, configs, "app.yaml", strings.Replace(yaml, "$params.size", "30", 1))
}

func TestConfigErrorsLocate(t *testing.T) {
	_, err := folder{"manifest.yaml": head + spec, "configs/a.conf": "one\ntwo $params.gone\n", "configs/b.conf": "x"}.
		try(t, inputs(t, "configs: {b.conf: {key: 1}}"))
	expectError(t, err, "configs/a.conf:2", "$params.gone")
	expectError(t, err, "configs/b.conf", "no keys", "on inputs.configs")
}

func TestSubfoldersAndBinaryFiles(t *testing.T) {
	o := render(t, folder{
		"manifest.yaml": head + spec, "configs/top.txt": "a", "configs/sub/deep.txt": "b", "configs/logo.png": "\x89PNG\x00",
	}.load(t, feature.Settings{}))
	o.expect(t, configs, "data", "{top.txt: a, c3ViL2RlZXAudHh0: b}")
	o.expect(t, configs, "binaryData", "{logo.png: iVBORwA=}")
	o.expect(t, deployment, pod+"volumes/0/configMap/items",
		"[{key: logo.png, path: logo.png}, {key: c3ViL2RlZXAudHh0, path: sub/deep.txt}, {key: top.txt, path: top.txt}]")
}

func TestEgressNeedsAndMulti(t *testing.T) {
	loaded := folder{"manifest.yaml": head + `egress-endpoints:
  - {name: bus, scheme: asyncio, multi: true, mandatory: True}
  - {name: bus-admin, scheme: http}
  - {name: idle, scheme: rtsp}
` + spec + `      args: ["$egress.bus.address:$egress.bus.port", $egress.bus.port, $egress.bus-admin.address]
`}.load(t, feature.Settings{})
	for id, want := range map[string][]string{"bus": {"address", "port"}, "bus-admin": {"address"}, "idle": {"address", "port"}} {
		if egress, _ := loaded.Egress(id); !slices.Equal(egress.Needs, want) || egress.Multi != (id == "bus") || egress.Mandatory != egress.Multi {
			t.Errorf("%s = %+v", id, egress)
		}
	}
	render(t, loaded, to("bus", "a", json.Number("1")), to("bus", "b", "2")).
		expect(t, deployment, container+"args", `["a:1,b:2", "1,2", $egress.bus-admin.address]`)
}

const supplied = head + `secrets:
  - {name: api-key, mountPath: /secrets, fileName: key.txt, mandatory: true}
  - {name: spare, mountPath: /secrets/, fileName: spare}
externalFiles:
  - {name: model.yaml, mandatory: true, isDirectory: false}
  - {name: bot, isDirectory: true}
` + spec + "      args: [$secrets.api-key.path, $secrets.spare.path]\n"

func TestSecretsAndExternalFiles(t *testing.T) {
	outside := folder{"m.yaml": "a: $params.x\n", "bot/flows/main.co": "flow"}.write(t)
	files := map[string]any{"model.yaml": filepath.Join(outside, "m.yaml"), "bot": filepath.Join(outside, "bot")}
	for _, reference := range []string{
		"{secretName: ngc, key: KEY}", "{secret_name: ngc, key: KEY}", "{k8sSecret: {secretName: ngc, key: KEY}}", "ngc/KEY", "k8sSecret/ngc/KEY",
	} {
		o := render(t, folder{"manifest.yaml": supplied}.load(t, feature.Settings{Secrets: value(t, "api-key: "+reference), ExternalFiles: files}))
		o.expect(t, deployment, container+"args", "[/secrets/key.txt, /secrets/spare]")
		o.expect(t, deployment, container+"volumeMounts/3/mountPath", "/opt/ext-files")
		o.expect(t, deployment, container+"volumeMounts/4", "{name: secret-api-key-volume, mountPath: /secrets/key.txt, subPath: api-key, readOnly: true}")
		o.expect(t, deployment, pod+"volumes/3/configMap", `{name: shop-external-files-cm,
			items: [{key: Ym90L2Zsb3dzL21haW4uY28-, path: bot/flows/main.co}, {key: bW9kZWwueWFtbA--, path: model.yaml}]}`)
		o.expect(t, deployment, pod+"volumes/4", "{name: secret-api-key-volume, secret: {secretName: ngc, items: [{key: KEY, path: api-key}]}}")
		o.expect(t, deployment, pod+"volumes/5", "null")
		o.expectText(t, "configmap-shop-external-files-cm", "bW9kZWwueWFtbA--", "a: $params.x\n")
	}
}

func TestExternalFilesJoinTheDigest(t *testing.T) {
	digest := func(content string) string {
		files := map[string]any{"model.yaml": filepath.Join(folder{"m": content}.write(t), "m")}
		return folder{"manifest.yaml": supplied}.load(t, feature.Settings{Secrets: value(t, "api-key: a/b"), ExternalFiles: files}).Digest
	}
	if first := digest("one"); first != digest("one") || first == digest("two") {
		t.Error("the digest must follow the content of an external file, and nothing else")
	}
}

func TestSuppliesAreChecked(t *testing.T) {
	_, err := folder{"manifest.yaml": supplied}.try(t, feature.Settings{})
	expectError(t, err, "manifest.yaml:7", `"api-key"`, "on secrets")
	expectError(t, err, "manifest.yaml:10", `"model.yaml"`, "on external_files")

	_, err = folder{"manifest.yaml": supplied}.try(t, feature.Settings{
		Secrets:       value(t, "{api-key: hunter2, apikey: a/b}"),
		ExternalFiles: map[string]any{"model.yaml": t.TempDir(), "bot": filepath.Join(t.TempDir(), "gone")},
	})
	expectError(t, err, "Invalid secret reference")
	expectError(t, err, `"apikey"`, `"spare"`)
	expectError(t, err, "must be a file", "on external_files")
	expectError(t, err, "gone", "on external_files")
	if strings.Contains(err.Error(), "hunter2") {
		t.Errorf("the error shows what may be a secret: %v", err)
	}
}

func TestFeaturesOfOneSourceShareNothingThatChanges(t *testing.T) {
	loader := newLoader(t)
	dir := folder{"manifest.yaml": strings.Replace(everyComponent, "{port: $params.port, blank: }", "$params.files", 1),
		"configs/a.yaml": "port: $params.port\n", "templates/t.yaml": "{apiVersion: v1, kind: Secret, metadata: {name: s{{ .Values.port }} }}",
	}.write(t)
	var group sync.WaitGroup
	for port := range 16 {
		group.Go(func() {
			text := strconv.Itoa(port + 1)
			files := map[string]any{"blank": nil}
			loaded, err := loader.Load(t.Context(), feature.Settings{Name: text, Source: dir, Inputs: map[string]any{"port": text, "files": files}})
			if err != nil {
				t.Error(err)
				return
			}
			o := render(t, loaded)
			o.expectText(t, configs, "a.yaml", "port: "+text+"\n")
			o.expect(t, "secret-s"+text, "kind", "Secret")
			if o.expectText(t, "configmap-shared-notes", "blank", ""); files["blank"] != nil {
				t.Error("rendering has changed an input")
			}
		})
	}
	group.Wait()
}
