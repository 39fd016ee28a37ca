package provider_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/corpus"
	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
	"github.com/patchbay/terraform-provider-patchbay/internal/source"
	"github.com/patchbay/terraform-provider-patchbay/internal/tftest"
)

func TestApplicationGivesFeaturesAndRoutes(t *testing.T) {
	t.Parallel()
	w := tftest.New(t, `
data "patchbay_application" "app" {
  source       = "apps/shop"
  params_files = ["params.yaml"]
  library      = "library"
}
output "app" { value = data.patchbay_application.app }`)
	w.WriteFiles(map[string]string{
		"library/old/manifest.yaml": pairManifest,
		"library/new/manifest.yaml": strings.Replace(pairManifest, "1.0.0", "2.0.0", 1),
		"params.yaml":               "far: {port: 81}\n",
		"apps/shop/app.yaml": `name: shop
dependencies: [ucf.svc.ucs:1.0.0, ucf.svc.absent:3.0.0]
components:
- {name: a, type: ucf.svc.ucs, parameters: {id: 356136738}, files: {bot: ../bot}}
- {name: Second_B, type: ucf.svc.ucs}
- {name: gone, type: ucf.svc.absent}
- {name: far, type: ucf.svc.external-endpoint, parameters: {service: localhost, port: 80}}
connections: {a/backend: far/endpoint}
`})
	plan := w.Plan()
	plan.Warnings.Expect(t, "app.yaml:6", `"ucf.svc.absent"`, "null")
	for path, want := range map[string]string{
		"features.a.source": `"library/old"`, "features.a.inputs": `{"id":356136738}`, "features.a.external_files": `{"bot":"apps/bot"}`,
		"features.Second_B.inputs": `{"nameSuffix":"second-b"}`, "features.gone.source": "null", "features.gone.version": `"3.0.0"`,
		"features.far.source": `"builtin:external-endpoint"`, "features.far.inputs": `{"port":81,"service":"localhost"}`,
		"routes": `{"a/backend -> far/endpoint":{"egress":"backend","from":"a","ingress":"endpoint","to":"far"}}`,
	} {
		if got := document.EncodeJSON(plan.Value("output.app", strings.Split(path, ".")...)); got != want {
			t.Errorf("%s = %s, want %s", path, got, want)
		}
	}

	w.Replace("apps/shop/app.yaml", "ucs:1.0.0", "ucs:0.9.0")
	w.Plan().Warnings.Expect(t, "0.9.0", "2.0.0", "library/new")
	w.Write("params.yaml", "far: [")
	w.PlanFails().Expect(t, "params.yaml:1", "params_files")
	w.Replace("main.tf", `"apps/shop"`, `"library/old"`)
	w.PlanFails().Expect(t, "Not an application", "patchbay_feature")
}

// applicationModule returns a workspace that calls the module of the examples with these arguments.
func applicationModule(t *testing.T, arguments string) *tftest.Workspace {
	t.Helper()
	w := tftest.New(t, "module \"app\" {\n  source = \"./module\"\n"+arguments+"\n}\noutput \"files\" { value = module.app.files }")
	w.CopyIn(filepath.Join(corpus.Repository(t), "examples/modules/application"), "module")
	w.Run("get")
	return w
}

func TestApplicationOfOpenChoreoComponents(t *testing.T) {
	t.Parallel()
	w := applicationModule(t, "application = \"components\"\nlibrary = [\"types.yaml\"]\nenvironment = \"staging\"")
	w.CopyIn(filepath.Join(corpus.Repository(t), "examples/08-mixed-formats/features"), "example")
	orders, componentType, _ := strings.Cut(w.Read("example/orders.yaml"), "kind: ComponentType")
	orders = strings.TrimSuffix(orders, "---\napiVersion: openchoreo.dev/v1alpha1\n")
	w.WriteFiles(map[string]string{
		"types.yaml":             "apiVersion: openchoreo.dev/v1alpha1\nkind: ComponentType" + componentType,
		"components/orders.yaml": orders,
		"components/web.yaml":    strings.NewReplacer("orders-db", "orders", "name: sql", "name: api", "ame: orders", "ame: web").Replace(orders),
	})
	plan := w.Plan()
	plan.Warnings.Expect(t, "Dependency has no route", "orders-db", "orders.yaml:")
	if web := plan.String("output.files", "web/manifests/deployment-web.yaml"); !strings.Contains(web, "value: orders.dp-default-shop-staging-") {
		t.Errorf("web is:\n%s", web)
	}
}

func TestPublishedApplicationsLoad(t *testing.T) {
	t.Parallel()
	dir := corpus.Dir(t, "ucs")
	published, _ := filepath.Glob(filepath.Join(dir, "apps/*"))
	tests, _ := filepath.Glob(filepath.Join(dir, "microservices/*/tests/*"))
	var config strings.Builder
	sources := map[string]string{}
	for i, folder := range append(published, tests...) {
		var params []string
		files, _ := filepath.Glob(filepath.Join(folder, "*.yaml"))
		name := fmt.Sprint("app", i)
		for _, file := range files {
			if strings.Contains(filepath.Base(file), "params") {
				params = append(params, file)
			} else {
				sources[name] = file
			}
		}
		fmt.Fprintf(&config, "data \"patchbay_application\" %q {\n source = %q\n params_files = %s\n library = %q\n}\n",
			name, sources[name], document.EncodeJSON(append([]string{}, params...)), filepath.Join(dir, "microservices"))
	}
	w := tftest.New(t, config.String())
	w.Apply()
	for name, location := range sources {
		expectWholeApplication(t, location, w.Value("data.patchbay_application."+name))
	}
	if len(sources) < 17 {
		t.Errorf("found only %d applications", len(sources))
	}
}

// expectWholeApplication compares the numbers of features and routes with what the file lists.
func expectWholeApplication(t *testing.T, location string, attributes any) {
	t.Helper()
	data, err := source.ReadFile(location)
	if err != nil {
		t.Fatal(err)
	}
	root, err := document.ParseOne(location, data)
	if err != nil {
		t.Fatal(err)
	}
	count := func(keys ...string) int {
		found, _ := mark.Get(attributes, keys...)
		members, _ := found.(map[string]any)
		return len(members)
	}
	if count("features", "value") != len(root.Get("components").Items) || count("routes") != len(root.Get("connections").Keys()) {
		t.Errorf("%s gives %d features and %d routes", location, count("features", "value"), count("routes"))
	}
}

func TestPublishedApplicationsRenderThroughTheModule(t *testing.T) {
	t.Parallel()
	dir := corpus.Dir(t, "ucs")
	for application, want := range map[string]map[string]string{
		"apps/vst-streamprocessing/vst-streamprocessing-app.yaml": {
			"vst-ingress/manifests/service-vst-ingress-deployment-svc.yaml":                   "port: 8000",
			"vst-sensor/manifests/statefulset-sensor-sensor.yaml":                             "ngc-docker-reg-secret",
			"vst-streamprocessing/manifests/service-streamprocessing-deployment-svc.yaml":     "rtspserver-port-19",
			"vst-streamprocessing-sdr/manifests/configmap-envoy-config-streamprocessing.yaml": "port_value: 9901",
			"vst-streamprocessing-sdr/manifests/role-sdr-streamprocessing-role.yaml":          "statefulsets",
			"vst-postgres/manifests/configmap-postgres-cm.yaml":                               "nvcentralizedb",
		},
		"microservices/vms/tests/dev/app.yaml": {
			"vms-test/manifests/deployment-vms-test-deployment.yaml": "value: vms-vms-svc",
			"vms/manifests/deployment-vms-vms.yaml":                  "value: $egress.redis.port",
			"vms/manifests/configmap-vms-configs-cm.yaml":            "Kiosk",
		},
	} {
		t.Run(application, func(t *testing.T) {
			t.Parallel()
			w := applicationModule(t, fmt.Sprintf("application = %q\nlibrary = [%q]\noutput_dir = \"out\"\n"+
				`helm_chart = { name = "app", version = "1.0.0" }`, filepath.Join(dir, application), filepath.Join(dir, "microservices")))
			w.Apply()
			w.ExpectEmptyPlan()
			for file, fragment := range want {
				if content := w.Read("out/" + file); !strings.Contains(content, fragment) {
					t.Errorf("%s lacks %s:\n%s", file, fragment, content)
				}
			}
			expectInstallable(t, w.Path("out"))
		})
	}
}
