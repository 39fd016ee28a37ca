package pratexo_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	. "github.com/patchbay/terraform-provider-patchbay/internal/format/pratexo/pratexotest"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

func dialling(variables map[string]any) feature.Wiring {
	return feature.Wiring{Egresses: []feature.EgressUse{{ID: "out", Route: "route", Variables: variables}}}
}

func TestInputsReachPathsThenTheMidlayerThenPatchesApply(t *testing.T) {
	files := Feature{
		Manifest: "id: a\n", "replicaSet/helm/values.yaml": "env:\n  port: 1 # why\nlist: [a]\n", "replicaSet/run.conf": "\uFEFFport=$PORT\r\n",
		"replicaSet/schemas/ui.schema.json": `{"additionalProperties": false, "properties": {
			"port": {"type": "integer", "path": "/env/port"}, "first": {"default": "b", "path": "/list/0"},
			"tls": {"properties": {"on": {"title": "Use TLS", "type": "boolean", "default": True, "path": "/tls/enabled"}}}}}`,
		"replicaSet/schemas/uiSchema.midlayer.json": `{"port": ` + Rule("run.conf", Splice("userInput", "PORT", "")) +
			`, "Use TLS": ` + Rule("values.yaml", `{"op": "copy", "from": "/self/env/port", "path": "/self/tls/port"}`) +
			`, "extra": ` + Rule("values.yaml", Copy("userInput", "/extra")) + "}",
	}
	got := outputOf(t, mustLoad(t, files, feature.Settings{
		Inputs:  map[string]any{"port": "8443", "extra": "${x}"},
		Patches: map[string]any{"values.yaml": []any{map[string]any{"op": "move", "from": "/extra", "path": "/moved"}}},
	}), feature.Wiring{})
	if want := "env:\n  port: 8443 # why\nlist: [b]\nmoved: ${x}\ntls:\n  enabled: true\n  port: 8443\n"; got["helm/values.yaml"].Content != want {
		t.Error(got["helm/values.yaml"].Content)
	}
	if got["run.conf"].Content != "\uFEFFport=8443\r\n" {
		t.Errorf("%q", got["run.conf"].Content)
	}
}

func TestComparisons(t *testing.T) {
	variables := map[string]any{"mode": "tls", "port": json.Number("1"), "key": mark.With("k", mark.Secret)}
	for comparisons, want := range map[string]bool{
		`{"type": "equals", "path": "/externalVariables/mode", "value": "tls"}`:                                true,
		`{"type": "equals", "path": "/externalVariables/port", "value": 1.0}`:                                  true,
		`{"type": "equals", "path": "/externalVariables/port", "value": "1"}`:                                  false,
		`{"type": "equals", "path": "/self/none", "value": null}`:                                              false,
		`{"type": "notEquals", "path": "/self/services/app/image", "value": "client"}`:                         false,
		`{"type": "notEquals", "path": "/self/none", "value": 1}`:                                              true,
		`{"type": "exists", "path": "/externalVariables/key"}`:                                                 true,
		`{"type": "notExists", "path": "/self/services/app"}`:                                                  false,
		`{"type": "cel", "expression": "externalVariables.port < 2 && self.services.app.image == 'client'"}`:   true,
		`{"type": "always"}, {"type": "exists", "path": "/self/none"}`:                                         false,
		`{"type": "exists", "path": "/self/none"}, {"type": "cel", "expression": "self.none.deeper == 'yes'"}`: false,
	} {
		client := Client().With(Egress, `{"files": `+RuleIf(comparisons, "compose.yaml", Copy("mode", Env("MODE")))+"}")
		got := outputOf(t, mustLoad(t, client, feature.Settings{}), dialling(variables))["compose.yaml"]
		if strings.Contains(got.Content, "MODE: tls") != want || got.Marks != 0 {
			t.Errorf("%s gives %+v", comparisons, got)
		}
	}
}

func TestComparisonWithASecretMasksWhatItDecides(t *testing.T) {
	client := Client().With(Egress, `{"files": `+RuleIf(`{"type": "equals", "path": "/externalVariables/key", "value": "guess"}`,
		"compose.yaml", `{"op": "add", "path": "/self`+Env("RIGHT")+`", "value": true}`)+"}")
	got := outputOf(t, mustLoad(t, client, feature.Settings{}), dialling(map[string]any{"key": mark.With("other", mark.Secret)}))["compose.yaml"]
	if strings.Contains(got.Content, "RIGHT") || !strings.Contains(got.Redacted, "RIGHT: "+mark.Mask) {
		t.Errorf("%+v", got)
	}
}

func TestKubernetesSecretsAreAlwaysSensitive(t *testing.T) {
	const secret = "  apiVersion: v1\n  kind: Secret\n  stringData:\n    key: hunter2 # rotate\n"
	for objects, parses := range map[string]bool{
		"kind: ConfigMap\ndata: {a: plain}\n---\n" + secret: true, "kind: List\nitems:\n-\n" + secret: true, secret + "  name: {{ name }}\n": false,
	} {
		want := mark.Mask
		if parses {
			want = strings.Replace(objects, "hunter2", mark.Mask, 1)
		}
		got := outputOf(t, mustLoad(t, Client().With("container/objects.yaml", objects), feature.Settings{}), feature.Wiring{})["objects.yaml"]
		if got.Content != objects || got.Redacted != want || got.Marks != mark.Secret {
			t.Errorf("%+v", got)
		}
	}
}

func TestSchemaMakesAnInputSensitive(t *testing.T) {
	for _, keyword := range []string{`"writeOnly": true`, `"format": "password"`} {
		server := Server().With(Schema, strings.Replace(Server()[Schema], `"minLength": 4`, keyword, 1))
		loaded := mustLoad(t, server, feature.Settings{Inputs: map[string]any{"password": "hunter2"}})
		got := outputOf(t, loaded, feature.Wiring{})["compose.yaml"]
		if !strings.Contains(got.Redacted, "db://admin:"+mark.Mask+"@server:80") || !strings.Contains(loaded.Warnings.Error(), "sensitive_inputs") {
			t.Errorf("%s: %+v, %v", keyword, got, loaded.Warnings)
		}
	}
}

func TestWhollyUnknownSettingsKeepFileNames(t *testing.T) {
	unknown := mark.With(nil, mark.Unknown)
	files := outputOf(t, mustLoad(t, Server(), feature.Settings{Inputs: unknown}), feature.Wiring{})
	if files["compose.yaml"].Marks != mark.Unknown || files["notes.txt"].Marks != 0 {
		t.Errorf("unknown inputs give %+v", files)
	}
	files = outputOf(t, mustLoad(t, Server().With("container/logo.png", "\x89\x00\xff"), feature.Settings{Patches: unknown}), feature.Wiring{})
	if len(files) != 3 || files["notes.txt"].Marks != mark.Unknown || !files["logo.png"].Binary {
		t.Errorf("unknown patches give %+v", files)
	}
}
