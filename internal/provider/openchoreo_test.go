package provider_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/corpus"
	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/tftest"
)

func TestOpenChoreoShopIsWiredInTheFirstPlan(t *testing.T) {
	t.Parallel()
	w := exampleWorkspace(t, "04-openchoreo-shop")
	plan := w.Plan("-var", "database_port=6543", "-var", "database_password=hunter2")
	got := document.EncodeJSON(plan.Value("output.environment_variables"))
	want := `{"api":{"DB_HOST":"db.data.svc","DB_PASSWORD":"(sensitive)","DB_PORT":"6543"},` +
		`"web":{"API_URL":"http://api.dp-default-shop-production-d1c40f13.svc.cluster.local:8080/v1"}}`
	if got != want || len(plan.Warnings) > 0 || strings.Contains(plan.Text(), "hunter2") {
		t.Errorf("got %s, with the warnings %v", got, plan.Warnings)
	}
}

func TestOpenChoreoInputsThatAreKnownOnlyAtApply(t *testing.T) {
	t.Parallel()
	w := exampleWorkspace(t, "04-openchoreo-shop")
	w.Write("late.tf", `resource "terraform_data" "late" { input = 4 }`)
	w.Replace("main.tf", "replicas = 3", "replicas = tonumber(terraform_data.late.output)")
	w.Replace("main.tf", "password = var.database_password", "password = terraform_data.late.id")
	plan := w.Plan()
	files, _ := plan.Value("patchbay_architecture.shop", "files").(map[string]any)
	for path, text := range files {
		if (text == tftest.Unknown) != strings.HasPrefix(path, "web/manifests/deployment-") {
			t.Errorf("%s is %v", path, text)
		}
	}
	if files["web/manifests/service-web.yaml"] == nil {
		t.Errorf("the files are %v", plan.Value("patchbay_architecture.shop", "files"))
	}
	w.Apply()
	w.ExpectEmptyPlan()
}

func TestComponentTypeUnderTerraformTest(t *testing.T) {
	t.Parallel()
	w := exampleWorkspace(t, "05-component-type-tests")
	if output := w.Run("test"); !strings.Contains(output, "3 passed") {
		t.Error(output)
	}
	w.Replace("scheduled-task.yaml", "int(parameters.timeoutMinutes)", "parameters.timeoutMinutes")
	w.PlanFails().Expect(t, "scheduled-task.yaml:43", "parameters.timeoutMinutes * 60", `resource "cronjob"`, "source")
	w.Replace("main.tf", "strict      = true", "")
	w.Apply().Expect(t, "scheduled-task.yaml:43", "int()")
	if got := document.EncodeJSON(w.Value("data.patchbay_component.this", "planes")); got != `["dataplane","dataplane"]` {
		t.Errorf("planes = %s", got)
	}
	w.PlanFails("-var", "component=typo").Expect(t, `"backup", "report"`, "var.component")
}

const choreoWorkflows = `
apiVersion: openchoreo.dev/v1alpha1
kind: ClusterWorkflow
metadata: {name: docker}
spec:
  ttlAfterCompletion: 1d
  parameters: {openAPIV3Schema: {properties: {repository: {properties: {url: {pattern: "^https:"}}}}}}
  runTemplate:
    apiVersion: argoproj.io/v1alpha1
    kind: Workflow
    metadata: {name: "${metadata.workflowRunName}", namespace: "${metadata.namespace}"}
    spec: {arguments: {parameters: [{name: url, value: "${parameters.repository.url}"}]}}
---
apiVersion: openchoreo.dev/v1alpha1
kind: WorkflowRun
metadata: {name: nightly}
spec: {workflow: {name: docker, parameters: {repository: {url: "ftp://old"}}}}
`

func choreoReferenceExample(t *testing.T, name string) *tftest.Workspace {
	t.Helper()
	config, err := os.ReadFile(filepath.Join(corpus.Repository(t), "examples", name))
	if err != nil {
		t.Fatal(err)
	}
	return tftest.New(t, string(config))
}

func TestWorkflowDataSource(t *testing.T) {
	t.Parallel()
	w := choreoReferenceExample(t, "data-sources/patchbay_workflow/data-source.tf")
	w.Write("workflows/all.yaml", choreoWorkflows)
	w.Apply().Expect(t, "Parameters break their schema", "all.yaml:17", "ftp://old")
	if got := w.String("output.arguments", "0", "value"); got != "https://git.example.com/shop/api.git" {
		t.Errorf("got %s", got)
	}
	if got := w.String("data.patchbay_workflow.nightly", "ttl_after_completion"); got != "1d" {
		t.Errorf("got %s", got)
	}
	w.Replace("main.tf", `run    = "nightly"`, "run = \"nightly\"\nparameters = {}")
	w.PlanFails().Expect(t, "cannot be configured together")
}

func TestTemplateFunction(t *testing.T) {
	t.Parallel()
	w := choreoReferenceExample(t, "functions/template/function.tf")
	w.Write("more.tf", `
resource "terraform_data" "late" {}
output "big" { value = provider::patchbay::template(["$${n}", "n=$${n}", null], { n = 9007199254740993 }) }
output "omitted" { value = provider::patchbay::template("$${oc_omit()}", null) == null }
output "late" { value = provider::patchbay::template("$${size(id) > 0}", { id = terraform_data.late.id }) }`)
	w.Apply()
	for output, want := range map[string]string{
		"rendered": `{"name":"hello-world-7f83b165","replicas":4}`, "big": `[9007199254740993,"n=9007199254740993",null]`,
		"omitted": "true", "late": "true",
	} {
		if got := document.EncodeJSON(w.Value("output." + output)); got != want {
			t.Errorf("%s = %s, want %s", output, got, want)
		}
	}
	w.Write("more.tf", `output "typo" { value = provider::patchbay::template("$${a.c}", { a = { b = 1 } }) }`)
	w.PlanFails().Expect(t, "no such key: c", `"b"`)
}

// The cases that fail, and the two that depart on purpose, are judged in the format's own package.
func TestOpenChoreoCorpusThroughTerraform(t *testing.T) {
	t.Parallel()
	expected, _ := filepath.Glob(filepath.Join(corpus.Dir(t, "openchoreo"), "*", "expected.json"))
	var config strings.Builder
	wanted := map[string]any{}
	for _, path := range expected {
		dir := filepath.Dir(path)
		if strings.HasPrefix(filepath.Base(dir), "quirk-") {
			continue
		}
		var c struct{ Kind, Name, Environment string }
		var objects any
		choreoReadJSON(t, filepath.Join(dir, "case.json"), &c)
		choreoReadJSON(t, path, &objects)
		arguments := fmt.Sprintf("run = %q", c.Name)
		if c.Kind == "component" {
			arguments = fmt.Sprintf("name = %q\nenvironment = %q", c.Name, c.Environment)
		}
		fmt.Fprintf(&config, "data \"patchbay_%s\" %q {\nsource = %q\nstrict = true\n%s\n}\n",
			c.Kind, filepath.Base(dir), filepath.Join(dir, "input.yaml"), arguments)
		wanted["data.patchbay_"+c.Kind+"."+filepath.Base(dir)] = objects
	}
	if len(wanted) == 0 {
		t.Fatal("no cases")
	}
	w := tftest.New(t, config.String())
	w.Apply()
	for address, objects := range wanted {
		if got := w.String(address, "objects_json"); got != document.EncodeJSON(objects) {
			t.Errorf("%s gives %s", address, got)
		}
	}
}

func choreoReadJSON(t *testing.T, path string, into any) {
	t.Helper()
	data, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(data, into)
	}
	if err != nil {
		t.Fatal(err)
	}
}
