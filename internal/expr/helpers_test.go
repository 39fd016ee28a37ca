package expr_test

import (
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/expr"
	"github.com/patchbay/terraform-provider-patchbay/internal/expr/names"
)

const helperVariables = `
metadata: {componentName: shop, environmentName: test}
configurations:
  configs:
    envs: [{name: MODE, value: fast}]
    files: [{name: a.ini, mountPath: /etc/, value: x}]
  secrets:
    envs: [{name: KEY, value: "", remoteRef: {key: kv, version: "2"}}]
    files: [{name: tls.key, mountPath: /tls, value: "", remoteRef: {key: kv, property: p}}]
workload:
  endpoints:
    A_very_long_endpoint_name: {type: HTTP, port: 1, targetPort: 10}
    a_very_long_endpoint_twin: {type: TCP, port: 2}
    repeat: {type: gRPC, port: 2}
    udp: {type: UDP, port: 2}
    "ü": {type: TCP, port: 3}
    rest:
      type: HTTP
      schema: {content: '{"openapi": "3.0.0", "paths": {"/b": {"post": {}, "get": {}, "summary": "x"}, "/a": {"put": {}}}}'}
    rpc:
      type: HTTP
      schema:
        type: proto
        content: 'syntax = "proto3"; package p.v1; import "x.proto"; service S { rpc Z(A) returns (B); rpc Y(stream A) returns (B); }'
    broken: {type: gRPC, schema: {content: "service {"}}
`

func TestHelpers(t *testing.T) {
	given := variables(t, helperVariables)
	secretEnvs := names.GenerateSalted(names.MaxName, names.Hash("KEY\x00kv\x00\x002\x00"), "shop-test", "env-secrets")
	secretFile := names.GenerateSalted(names.MaxName, names.Hash("kv\x00p\x00"), "shop-test", "secret", "tls-key")
	for expression, want := range map[string]string{
		`configurations.toContainerEnvFrom()[0].configMapRef.name == oc_generate_name("shop-test", "env-configs")`:    `true`,
		`configurations.toContainerEnvFrom()[1].secretRef.name`:                                                       `"` + secretEnvs + `"`,
		`configurations.toSecretEnvsByContainer().map(e, [e.resourceName, size(e.envs), has(e.container)])`:           `[["` + secretEnvs + `",1,false]]`,
		`configurations.toConfigFileList()[0].resourceName == oc_generate_name("shop-test", "config", "a-ini")`:       `true`,
		`configurations.toSecretFileList().map(f, [f.resourceName, has(f.value)])`:                                    `[["` + secretFile + `",false]]`,
		`configurations.toContainerVolumeMounts().map(m, m.mountPath)`:                                                `["/etc//a.ini","/tls/tls.key"]`,
		`configurations.toVolumes().map(v, v.name) == configurations.toContainerVolumeMounts().map(m, m.name).sort()`: `true`,
		`workload.toServicePorts().map(p, "%s %d>%d %s".format([p.name, p.port, p.targetPort, p.protocol]))`: `["a-very-long-end 1>10 TCP",` +
			`"a-very-long-e-2 2>2 TCP","udp 2>2 UDP","port-3 3>3 TCP"]`,
		`workload.toEndpointResources("rest").value().map(r, r.kind + " " + r.method + r.path)`: `["HTTP PUT/a","HTTP GET/b","HTTP POST/b"]`,
		`workload.toEndpointResources("rpc").value().map(r, r.service + "/" + r.method)`:        `["p.v1.S/Y","p.v1.S/Z"]`,
		`["broken", "udp", "absent"].exists(e, workload.toEndpointResources(e).hasValue())`:     `false`,
	} {
		got, err := expr.Evaluate(expression, given)
		if err != nil || document.EncodeJSON(got) != want {
			t.Errorf("%s = %s, %v; want %s", expression, document.EncodeJSON(got), err, want)
		}
	}
}

func TestHelpersOfNamedContainers(t *testing.T) {
	given := variables(t, `{metadata: {componentName: shop, environmentName: test},
		configurations: {side: {secrets: {envs: [{name: K, remoteRef: {key: kv}}]}}, main: {configs: {envs: []}}}}`)
	for _, expression := range []string{
		`configurations.toContainerEnvFrom("side") == [{"secretRef": {"name": oc_generate_name("shop-test", "side", "env-secrets")}}]`,
		`configurations.toContainerEnvFrom("main") == []`,
		`configurations.toSecretEnvsByContainer().map(e, e.container) == ["side"]`,
	} {
		if got, err := expr.Evaluate(expression, given); got != true {
			t.Errorf("%s = %v, %v", expression, got, err)
		}
	}
	if _, err := expr.Evaluate(`configurations.toContainerEnvFrom()`, given); err == nil || !strings.Contains(err.Error(), "needs the name") {
		t.Errorf("got %v", err)
	}
}
