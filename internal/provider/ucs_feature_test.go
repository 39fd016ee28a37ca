package provider_test

import (
	"os/exec"
	"strings"
	"testing"

	"helm.sh/helm/v3/pkg/action"
	"helm.sh/helm/v3/pkg/chart/loader"

	"github.com/patchbay/terraform-provider-patchbay/internal/tftest"
)

const ucsPair = `
resource "patchbay_feature" "client" {
  name   = "client"
  source = "client"
}
resource "patchbay_feature" "server" {
  name   = "server"
  source = "server"
}
resource "patchbay_route" "dial" {
  from = patchbay_feature.client
  to   = patchbay_feature.server
}
resource "patchbay_architecture" "all" {
  name     = "all"
  features = [patchbay_feature.client, patchbay_feature.server]
  routes   = [patchbay_route.dial]
}
`

func ucsWorkspace(t *testing.T) *tftest.Workspace {
	t.Helper()
	w := tftest.New(t, ucsPair)
	w.Write("server/manifest.yaml", pairManifest)
	w.Write("client/manifest.yaml", strings.Replace(pairManifest, "chartName: ucs", "chartName: caller", 1))
	return w
}

func TestUCSConnectionRules(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		file, old, replacement string
		fragments              []string
	}{
		"scheme":     {"server", "api, scheme: http", "api, scheme: grpc", []string{"Schemes differ", "grpc", "manifest.yaml:6"}},
		"protocol":   {"server", "port: 7002", "port: 7002, protocol: UDP", []string{"Protocols differ", "UDP"}},
		"mandatory":  {"server", "protocol: TCP", "protocol: TCP, mandatory: True", []string{`"backend"`, "mandatory"}},
		"no address": {"server", "name: api, port", "name: other, port", []string{`"address"`, `"api"`}},
		"same names": {"client", "chartName: caller", "chartName: ucs", []string{"client/manifests/", "server/manifests/", "nameSuffix"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := ucsWorkspace(t)
			w.Replace(c.file+"/manifest.yaml", c.old, c.replacement)
			w.PlanFails().Expect(t, c.fragments...)
		})
	}
}

func TestUCSSecondRouteNeedsMulti(t *testing.T) {
	t.Parallel()
	w := ucsWorkspace(t)
	w.Write("outside.tf", `
resource "patchbay_feature" "outside" {
  name   = "outside"
  source = "builtin:external-endpoint"
  inputs = { service = "203.0.113.7", port = 80 }
}
resource "patchbay_route" "outside" {
  from = patchbay_feature.client
  to   = patchbay_feature.outside
}`)
	w.Replace("main.tf", "[patchbay_route.dial]", "[patchbay_route.dial, patchbay_route.outside]")
	w.PlanFails().Expect(t, `"backend"`, "outside", "server")
	w.Replace("client/manifest.yaml", "protocol: TCP", "protocol: TCP, multi: true")
	file := w.Plan().String("patchbay_architecture.all", "files", "client/manifests/deployment-caller-web.yaml")
	if !strings.Contains(file, "203.0.113.7,ucs-web-svc") || !strings.Contains(file, "80,7002") {
		t.Errorf("the client got:\n%s", file)
	}
}

func TestUCSSecretThatIsUnknownAtPlan(t *testing.T) {
	t.Parallel()
	w := ucsWorkspace(t)
	w.Write("later.tf", `resource "terraform_data" "later" {}`)
	w.Replace("main.tf", `source = "server"`, "source = \"server\"\n  sensitive_inputs = { key = \"hunter2-${terraform_data.later.id}\" }")
	w.Write("server/configs/app.yaml", "open: true\nkey: $params.key\n")
	w.Write("server/templates/key.yaml", "apiVersion: v1\nkind: Secret\nmetadata: {name: key}\ndata:\n  key: {{ .Values.key | b64enc }}\n")
	const architecture, configs = "patchbay_architecture.all", "server/manifests/configmap-ucs-configs-cm.yaml"

	plan := w.Plan()
	if twin := plan.String(architecture, "redacted_files", configs); !strings.Contains(twin, "open: true\n    key: (sensitive)") {
		t.Errorf("the twin is:\n%s", twin)
	}
	if client := plan.String(architecture, "files", "client/manifests/deployment-caller-web.yaml"); !strings.Contains(client, "ucs-web-svc") {
		t.Errorf("the client is:\n%s", client)
	}
	w.Apply()
	w.ExpectEmptyPlan()
	if !strings.Contains(w.String(architecture, "sensitive_files", configs), "hunter2") ||
		!strings.Contains(w.String(architecture, "sensitive_files", "server/manifests/secret-key.yaml"), "aHVudGVyMi") {
		t.Error("the secret did not reach the files")
	}
}

// expectInstallable lets kubectl and Helm judge an output folder. Each must find all of its manifests.
func expectInstallable(t *testing.T, dir string) {
	t.Helper()
	chart, err := loader.Load(dir)
	if err != nil {
		t.Fatal(err)
	}
	manifests := len(chart.Files) - 1 // The other one is .helmignore.
	if result := action.NewLint().Run([]string{dir}, nil); len(result.Errors) > 0 {
		t.Errorf("helm lint: %v", result.Errors)
	}
	install := action.NewInstall(&action.Configuration{Log: t.Logf})
	install.DryRun, install.ClientOnly, install.ReleaseName = true, true, "trial"
	release, err := install.Run(chart, nil)
	if err != nil || manifests == 0 || strings.Count(release.Manifest, "\nkind: ") != manifests {
		t.Errorf("helm template does not give %d objects: %v", manifests, err)
	}
	if _, err := exec.LookPath("kubectl"); err != nil {
		t.Skip("kubectl is not on PATH")
	}
	built, err := exec.CommandContext(t.Context(), "kubectl", "kustomize", dir).CombinedOutput()
	if err != nil || strings.Count(string(built), "\nkind: ") != manifests {
		t.Errorf("kubectl kustomize does not give %d objects: %v\n%s", manifests, err, built)
	}
}

func TestUCSExampleIsInstallable(t *testing.T) {
	t.Parallel()
	w := exampleWorkspace(t, "06-ucs-microservices")
	w.Apply("-var=greeter_port=9000")
	if config := w.Read("rendered/gateway/manifests/configmap-gateway-configs-cm.yaml"); !strings.Contains(config, "http://greeter-app-svc:9000;") {
		t.Errorf("the gateway got:\n%s", config)
	}
	expectInstallable(t, w.Path("rendered"))
}
