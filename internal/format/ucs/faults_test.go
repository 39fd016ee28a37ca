package ucs_test

import (
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
)

func TestErrorsLocate(t *testing.T) {
	service := func(ports string) string {
		return head + spec + "  - {name: svc, type: ucf.k8s.service, parameters: {ports: [" + ports + "]}}\n"
	}
	for name, c := range map[string]struct {
		manifest, inputs string
		fragments        []string
	}{
		"unknown type": {head + spec + "  - {name: x, type: ucf.crd.kafka}\n", "", []string{":13:", `"ucf.crd.kafka"`, `"ucf.k8s.pvc"`}},
		"unknown kind": {withWorkload("apptype: serverless")["manifest.yaml"], "", []string{":8:", `"serverless"`, `"static-pod"`}},
		"no schedule":  {withWorkload("apptype: cronjob")["manifest.yaml"], "", []string{":8:", "schedule"}},
		"scaled job":   {withWorkload("apptype: job, hpa: {maxReplicas: 2}")["manifest.yaml"], "", []string{"cannot scale"}},
		"two workloads": {head + spec + "  - {name: api, type: ucf.k8s.app.deployment}\n", "",
			[]string{":13:", "one workload", "line 8"}},
		"no workload":    {head + "---\nspec: [{name: c, type: ucf.k8s.container}]\n", "", []string{":7:", "no workload"}},
		"no spec":        {head, "", []string{"no implementation"}},
		"no image":       {head + spec + "  - {name: bare, type: ucf.k8s.container}\n", "", []string{":13:", `"bare"`, "image"}},
		"wrong prefix":   {strings.Replace(head, "ucf.svc.", "", 1) + spec, "", []string{":3:", `"ucf.svc."`}},
		"chart name":     {strings.Replace(head, "chartName: shop", "chartName: My_Shop", 1) + spec, "", []string{":4:", "My_Shop"}},
		"scheme":         {head + "ingress-endpoints: [{name: a, scheme: smtp}]\n" + spec, "", []string{":6:", `"smtp"`, `"mongodb-wire"`}},
		"same endpoint":  {head + "egress-endpoints:\n- {name: a, scheme: ucx}\n- {name: a, scheme: ucx}\n" + spec, "", []string{":8:", "line 7"}},
		"wrong type":     {head + spec + "      ports:\n        - containerPort: http\n", "", []string{":14:", "ports.0.containerPort", `"http"`}},
		"quantity":       {head + spec + "      resources: {limits: {cpu: lots}}\n", "", []string{":13:", "quantity"}},
		"parameter typo": {head + "params: {host: a}\n" + spec + "      args: [$params.hots]\n", "", []string{":14:", "$params.hots", `"host"`}},
		"egress typo":    {head + database + spec + "      args: [$egress.bd.port]\n", "", []string{"$egress.bd.port", `"db"`}},
		"egress field":   {head + database + spec + "      args: [$egress.db.host]\n", "", []string{"$egress.db.host", `"address"`}},
		"secret typo":    {head + spec + "      args: [$secrets.key.path]\n", "", []string{"$secrets.key.path", "none"}},
		"long range":     {service("{port: 65000, range: 2000000000}"), "", []string{":13:", "out of range"}},
		"many ranges":    {service("{port: 1, range: 9}, {port: 1, range: 65530}"), "", []string{"65535 ports"}},
		"empty range":    {service("{port: 80, range: 0}"), "", []string{"out of range"}},
		"path as name":   {head + spec + "  - {name: c, type: ucf.k8s.configmap, parameters: {name: ../../x}}\n", "", []string{"Invalid object name"}},
		"implicit input": {head + spec, "replicas: many", []string{`"many"`, "integer", "on inputs.replicas"}},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := folder{"manifest.yaml": c.manifest}.try(t, inputs(t, c.inputs))
			expectError(t, err, append(c.fragments, "manifest.yaml")...)
		})
	}
}

func TestAllFaultsAtOnce(t *testing.T) {
	_, err := folder{"manifest.yaml": head + spec + "      args: [$params.a, $params.b]\n      tty: 5\n"}.try(t, feature.Settings{})
	if len(fault.From(err)) != 3 {
		t.Errorf("want three faults, got:\n%v", err)
	}
}

func TestLikelyMistakesAreWarnings(t *testing.T) {
	loaded := folder{
		"manifest.yaml":      head + "nickname: x\nparams: {db: {host: a}}\n" + spec + "      comand: [sh]\n",
		"endpoints/old.yaml": "openapi: 3.0.0\n",
	}.load(t, inputs(t, "{timeToSleep: 1, db: {hots: b}, storageClaims: {disk: {}}, applicationSpecs: {wbe: {}}, configs: {new.json: {a: 1}}}"))
	expectFault(t, loaded.Warnings, "manifest.yaml:6", `"nickname"`)
	expectFault(t, loaded.Warnings, "manifest.yaml:15", "comand", `"command"`)
	expectFault(t, loaded.Warnings, "old.yaml", "no endpoint")
	expectFault(t, loaded.Warnings, `"timeToSleep"`, "on inputs.timeToSleep")
	expectFault(t, loaded.Warnings, `"db.hots"`, `"host"`)
	expectFault(t, loaded.Warnings, `"disk"`, "on inputs.storageClaims")
	expectFault(t, loaded.Warnings, `"wbe"`, `"web"`)
	expectFault(t, loaded.Warnings, `"new.json"`, "adds")
	o := render(t, loaded)
	o.expect(t, deployment, container+"comand", "null")
	expectValue(t, "new.json", value(t, o.at(t, "configmap-shop-configs-cm", "data/new.json").(string)), "{a: 1}")
}

func TestTwoObjectsOfOneName(t *testing.T) {
	_, err := tryRender(t, folder{
		"manifest.yaml":       head + spec + "  - {name: c, type: ucf.k8s.configmap, parameters: {name: notes}}\n",
		"templates/more.yaml": "{apiVersion: v1, kind: ConfigMap, metadata: {name: notes}}\n",
	}.load(t, feature.Settings{}))
	expectError(t, err, "templates/more.yaml:1", "manifest.yaml:13", `"notes"`)
}

func TestPatchOfNoFile(t *testing.T) {
	loaded := folder{"manifest.yaml": head + spec}.load(t, feature.Settings{Patches: value(t, "web.yaml: [{op: remove, path: /a}]")})
	_, err := tryRender(t, loaded)
	expectError(t, err, `"web.yaml"`, deployment, "on patches")
}

func TestRecognizes(t *testing.T) {
	for manifest, want := range map[string]bool{
		head + spec:                                         true,
		"type: msapplication\n\tbroken":                     true,
		"name: x\nchartName: x\n":                           true,
		`{"type": "msapplication"}`:                         true,
		"\xff\xfe" + utf16(head):                            true,
		"id: x\n# type: msapplication\n":                    false,
		"id: x\nconnections:\n  - featureId: ucf.svc.vms\n": false,
	} {
		if _, err := newLoader(t).Detect(folder{"manifest.yaml": manifest}.write(t)); (err == nil) != want {
			t.Errorf("%q: %v", manifest, err)
		}
	}
}

func utf16(ascii string) string { return strings.Join(strings.Split(ascii, ""), "\x00") + "\x00" }
