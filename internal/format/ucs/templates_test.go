package ucs_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/chart/charttest"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

func TestTemplates(t *testing.T) {
	loaded := folder{
		"manifest.yaml":       head + database + "params: {audit: {enabled: true}}\n" + spec,
		"templates/NOTES.txt": "Thanks!",
		"templates/_own.tpl":  `{{ define "shop.name" }}own{{ end }}`,
		"templates/fixed.yaml": "---\n{apiVersion: v1, kind: ServiceAccount, metadata: {name: shopper}, automountServiceAccountToken: no}\n" +
			"---\n{apiVersion: rbac.authorization.k8s.io/v1, kind: ClusterRole, metadata: {name: 'shop:read'}}\n",
		"templates/off.yaml": "{{ if not .Values.audit.enabled }}broken{{ end }}",
		"templates/audit.yaml": `apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ include "shop.fullname" . }}-audit
  labels: {{- include "shop.labels" . | nindent 4 }}
data:
  db: "{{ .Values.egress.db.address }}:{{ .Values.egress.db.port }}"
  who: {{ include "shop.name" . }} {{ .Release.Name }} {{ .Release.Namespace }} $params.audit
`}.load(t, feature.Settings{Namespace: "retail"})
	o := render(t, loaded, to("db", "pg", json.Number("5432")))
	o.expectFiles(t, deployment, "serviceaccount-shopper", "clusterrole-shop:read", "configmap-shop-audit")
	o.expect(t, "configmap-shop-audit", "data", "{db: 'pg:5432', who: own store retail $params.audit}")
	o.expect(t, "serviceaccount-shopper", "metadata/namespace", "retail")
	o.expect(t, "clusterrole-shop:read", "metadata/namespace", "null")
	render(t, loaded).expectText(t, "configmap-shop-audit", "db", "<PLACEHOLDER>:0")
}

func TestTemplateErrorsLocate(t *testing.T) {
	for template, fragment := range map[string]string{
		"a: 1\nb: {{ fail \"no way\" }}": "templates/t.yaml:2: no way",
		"a: {{ randAlpha 5 }}":           "randomness",
		"a: {{ 1 }}":                     "apiVersion, kind and metadata.name",
	} {
		_, err := tryRender(t, folder{"manifest.yaml": head + spec, "templates/t.yaml": template}.load(t, feature.Settings{}))
		expectError(t, err, fragment)
	}
}

const templatedConfigMap = head + database + "params: {port: 9901, note: x, tls: false}\n" + spec + `  - name: envoy
    type: ucf.k8s.configmap
    parameters:
      name: envoy
      data:
        whole: $params.note
        envoy.yaml: |
          admin: { port: {{$params.port}} }
          note: {{( index .Values "note" )}} / $params.note / {{ $params.note | upper }}
          db: {{$egress.db.address}}
          {{- if .Values.tls }}
          tls: on
          {{- end }}
`

func TestConfigMapDataIsATemplateButValuesAreNot(t *testing.T) {
	loaded := folder{"manifest.yaml": templatedConfigMap}.load(t, inputs(t, "note: '{{ fail 1 }}$params.port'"))
	o := render(t, loaded)
	o.expectText(t, "configmap-envoy", "whole", "{{ fail 1 }}$params.port")
	o.expectText(t, "configmap-envoy", "envoy.yaml", "admin: { port: 9901 }\n"+
		"note: {{ fail 1 }}$params.port / {{ fail 1 }}$params.port / {{ FAIL 1 }}$PARAMS.PORT\ndb: $egress.db.address\n")
}

func prebuilt(link string) folder {
	return folder{
		"manifest.yaml": "type: msapplication\nname: ucf.svc.cache\nversion: 1.0.0\nchart: " + link + "\n" + database +
			"params: {port: 6379, password: '', spare: 1}\ningress-endpoints: [{name: redis, scheme: resp, service: cache, port: $params.port}]\n",
		"values.yaml":       "# Overrides\nport: $params.port # of the server\nurl: redis://:$params.password@$egress.db.address\n",
		"configs/idle.conf": "$params.gone",
	}
}

func TestPrebuiltChart(t *testing.T) {
	f := prebuilt("chart")
	f["chart/Chart.yaml"] = "apiVersion: v2\nname: cache\nversion: 4.5.6\n"
	f["chart/templates/check.yaml"] = `{{ if eq (int .Values.port) 1 }}{{ fail "port is taken" }}{{ end }}`
	settings := inputs(t, "{port: 6380, spare: '2', imagePullSecrets: [{name: r}]}")
	settings.Inputs.(map[string]any)["password"] = mark.With(`pa"ss`, mark.Secret)
	loaded := f.load(t, settings)
	if c := loaded.Chart; c.Name != "cache" || c.Version != "4.5.6" || c.ValuesFile != "values.yaml" || c.Digest == "" {
		t.Errorf("chart = %+v", c)
	}
	expectValue(t, "returns", returns(t, loaded, "redis"), "{address: cache, port: 6380, protocol: TCP, scheme: resp}")
	o := render(t, loaded, to("db", "pg", "1"))
	const want = "# Overrides\nport: 6380 # of the server\nurl: \"redis://:pa\\\"ss@pg\"\nimagePullSecrets:\n  - name: r\nspare: 2\n"
	if values := o["values"]; len(o) != 1 || values.Manifest || values.Content != want ||
		values.Redacted != strings.Replace(want, `pa\"ss`, mark.Mask, 1) {
		t.Errorf("output = %+v", o)
	}

	settings = inputs(t, "port: 1")
	_, err := tryRender(t, f.load(t, settings))
	expectError(t, err, "port is taken")
	settings.SkipChartCheck = true
	render(t, f.load(t, settings))
}

func TestPrebuiltChartOnAServer(t *testing.T) {
	server := charttest.NewServer(t)
	server.Publish("cache", "4.5.6", charttest.Files{"Chart.yaml": "apiVersion: v2\nname: cache\nversion: 4.5.6\n"}.Archive(t))
	for _, link := range []string{server.OCI("cache") + ":4.5.6", server.ArchiveURL("cache", "4.5.6")} {
		if c := prebuilt(link).load(t, feature.Settings{}).Chart; c.Name != "cache" || c.Version != "4.5.6" {
			t.Errorf("%s gives %+v", link, c)
		}
	}
	_, err := prebuilt(server.OCI("cache")+":9.9.9").try(t, feature.Settings{})
	expectError(t, err, "manifest.yaml:4", "9.9.9")
}

func TestLargeIntegersAreWrittenAsGiven(t *testing.T) {
	o := render(t, folder{"manifest.yaml": templatedConfigMap}.load(t, inputs(t, "{port: 356136738, note: '01234'}")))
	o.expectText(t, "configmap-envoy", "whole", "01234")
	long := strings.Replace(templatedConfigMap, "{{$params.port}}", `{{( index .Values "port" )}}`, 1)
	for _, o := range []output{o, render(t, folder{"manifest.yaml": long}.load(t, inputs(t, "port: 356136738")))} {
		if !strings.Contains(o["configmap-envoy"].Content, "port: 356136738 }") {
			t.Errorf("got:\n%s", o["configmap-envoy"].Content)
		}
	}
}
