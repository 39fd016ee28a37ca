package provider_test

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/patchbay/terraform-provider-patchbay/internal/chart/charttest"
	"github.com/patchbay/terraform-provider-patchbay/internal/tftest"
)

const (
	helmRoute         = "patchbay_route.logs"
	helmArchitecture  = "patchbay_architecture.all"
	helmShipperValues = "shipper/helm/values.yaml"
	helmOwnRouting    = "search/replicaSet/routing/routing.yaml"
)

// helmWorkspace routes a shipper to the Helm feature "search", which is given these further arguments.
func helmWorkspace(t *testing.T, search charttest.Files, arguments string) *tftest.Workspace {
	t.Helper()
	w := tftest.New(t, `
variable "port" { default = 9200 }
variable "secure" { default = false }
resource "patchbay_feature" "search" {
  name   = "db"
  source = "search"
  `+arguments+`
}
resource "patchbay_feature" "shipper" {
  name   = "shipper"
  source = "shipper"
}
resource "patchbay_route" "logs" {
  from = patchbay_feature.shipper
  to   = patchbay_feature.search
}
resource "patchbay_architecture" "all" {
  name     = "all"
  features = [patchbay_feature.search, patchbay_feature.shipper]
  routes   = [patchbay_route.logs]
}`)
	w.WriteFiles(search.Under("search").With(charttest.Client("serviceName", "servicePort", "security").Under("shipper")))
	return w
}

func helmLocalFeature(t *testing.T) charttest.Files {
	return charttest.Feature("replicaSet/chart", "", "/service/port").With(charttest.Search(t).Under("replicaSet/chart"))
}

// helmRouting is the search chart's routing template with more data.
func helmRouting(t *testing.T, data string) string {
	return charttest.Search(t)["templates/routing.yaml"] + "  " + data + "\n"
}

func helmExpect(t *testing.T, got, want any) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func helmExpectRouted(t *testing.T, search charttest.Files, service string) {
	t.Helper()
	w := helmWorkspace(t, search, "inputs = { port = var.port, security = var.secure, certificates = var.secure }")
	values := func(port int, secure bool) string {
		return fmt.Sprintf("search:\n  timeout: 5s\n  security: \"%t\"\n  serviceName: %s\n  servicePort: \"%d\"\n", secure, service, port)
	}
	plan := w.Plan()
	helmExpect(t, plan.Value(helmArchitecture, "files", helmShipperValues), values(9200, false))
	helmExpect(t, plan.Value(helmRoute, "returns", "address"), service)
	helmExpect(t, plan.Value(helmRoute, "returns", "port"), json.Number("9200"))
	if files := plan.Value(helmArchitecture, "files").(map[string]any); len(files) != 2 || files["db/helm/values.yaml"] == nil {
		t.Errorf("the output is more than the two values files: %v", files)
	}
	w.Run("apply", tftest.PlanFile)
	w.ExpectEmptyPlan()

	changed := []string{"-var=port=9300", "-var=secure=true"}
	helmExpect(t, w.Plan(changed...).Value(helmArchitecture, "files", helmShipperValues), values(9300, true))
	w.Run("apply", tftest.PlanFile)
	w.ExpectEmptyPlan(changed...)
}

func TestHelmRoutesToAChart(t *testing.T) {
	t.Parallel()
	helmExpectRouted(t, helmLocalFeature(t), "db-search")
}

func TestHelmRoutesToPublicCharts(t *testing.T) {
	t.Parallel()
	feature := func(chart, port, routing string) charttest.Files {
		return charttest.Feature("chart", "", port).With(charttest.Public(t, chart).Under("chart")).
			With(charttest.Files{"replicaSet/routing/routing.yaml": routing})
	}
	helmExpectRouted(t, feature("elasticsearch", "/service/ports/restAPI", charttest.ElasticsearchRouting), "db-elasticsearch")
	redis := feature("redis", "/master/service/ports/redis", charttest.RedisRouting)
	const schema = "replicaSet/schemas/ui.schema.json"
	redis[schema] = strings.Replace(redis[schema], "/security/enabled", "/auth/enabled", 1)
	helmExpectRouted(t, redis, "db-redis-master")
}

func TestHelmReturnsFollowIngressPatchesAndEdits(t *testing.T) {
	t.Parallel()
	w := helmWorkspace(t, helmLocalFeature(t), `namespace = "prod"`)
	w.Write("search/replicaSet/helm/values.yaml", "security: {enabled: no}\n")
	w.Write("search/replicaSet/routing/cluster.json",
		`{"files": {"values.yaml": [{"operations": [{"op": "add", "path": "/self/fullnameOverride", "value": "opened"}]}]}}`)
	w.Apply()
	helmExpect(t, w.Value(helmRoute, "returns", "value", "ingressConfig"),
		map[string]any{"serviceName": "opened", "servicePort": "9200", "security": "false", "username": "admin"})
	helmExpect(t, w.Value("patchbay_feature.search", "chart", "chart"), "./search/replicaSet/chart")
	helmExpect(t, w.Value("patchbay_feature.search", "chart", "values_file"), "db/helm/values.yaml")

	w.Replace("search/replicaSet/chart/templates/routing.yaml", "  servicePort:", "  address: opened.{{ .Release.Namespace }}\n  port: http\n  servicePort:")
	returns := w.Plan().Value(helmRoute, "returns").(map[string]any)
	helmExpect(t, []any{returns["address"], returns["port"]}, []any{"opened.prod", nil})
}

func TestHelmCheckChart(t *testing.T) {
	t.Parallel()
	w := helmWorkspace(t, helmLocalFeature(t), "inputs = { security = true }\ncheck_chart = true")
	w.PlanFails().Expect(t, helmArchitecture, "search/replicaSet/chart/templates/NOTES.txt:2", "security needs certificates", `"db"`)
	w.Replace("main.tf", "check_chart = true", "check_chart = false")
	helmExpect(t, w.Plan().Value(helmRoute, "returns", "ingressConfig", "security"), "true")

	w.Replace("main.tf", "inputs = { security = true }\ncheck_chart = false", "")
	w.Write("search/replicaSet/chart/templates/zz.yaml", `{{ $_ := set .Values.service "port" 1 }}`)
	w.PlanFails().Expect(t, "Returns differ from the whole chart", `"servicePort"`)
}

func TestHelmRandomReturnIsRefusedUntilItIsPassedIn(t *testing.T) {
	t.Parallel()
	const password = "Tr0ub4dor&3"
	encoded := base64.StdEncoding.EncodeToString([]byte(password))
	w := helmWorkspace(t, helmLocalFeature(t), "# inputs")
	w.Write(helmOwnRouting, helmRouting(t, `token: {{ include "search.password" . | b64enc }}`))
	w.WriteFiles(charttest.Client("servicePort", "token").Under("shipper"))
	w.PlanFails().Expect(t, helmRoute, helmOwnRouting, `"token"`, "randomness", "Pass the value in")

	w.Replace("main.tf", "# inputs", fmt.Sprintf("sensitive_inputs = { password = %q }", password))
	w.Env = []string{"TF_LOG_PROVIDER=trace", "TF_LOG_PATH=" + w.Path("log")}
	plan := w.Plan()
	helmExpect(t, plan.Value(helmRoute, "sensitive_returns"), map[string]any{"ingressConfig": map[string]any{"token": encoded}})
	helmExpect(t, plan.Value(helmRoute, "returns", "ingressConfig", "servicePort"), "9200")
	helmExpect(t, plan.Value(helmArchitecture, "redacted_files", helmShipperValues),
		"search:\n  timeout: 5s\n  servicePort: \"9200\"\n  token: (sensitive)\n")
	w.Write("search/replicaSet/chart/templates/x.yaml", `{{ fail (include "search.password" . | b64enc) }}`)
	shown := plan.Text() + fmt.Sprint(w.PlanFails()) + w.Read("log")
	if strings.Contains(shown, password) || strings.Contains(shown, encoded) {
		t.Error("the password is in the plan, an error or the log")
	}
}

func TestHelmUnknownInputLeavesTheRestKnown(t *testing.T) {
	t.Parallel()
	w := helmWorkspace(t, helmLocalFeature(t), "inputs = { port = length(terraform_data.later.id) }")
	w.Write("later.tf", `resource "terraform_data" "later" {}`)
	w.Write("search/replicaSet/helm/values.yaml", "security: {enabled: no}\n")
	helmExpect(t, w.Plan().Value(helmRoute, "returns"), map[string]any{
		"address": "db-search", "port": tftest.Unknown,
		"ingressConfig": map[string]any{"serviceName": "db-search", "servicePort": tftest.Unknown, "security": "false", "username": "admin"},
	})
	w.Run("apply", tftest.PlanFile)
	helmExpect(t, w.Value(helmRoute, "returns", "value", "port"), json.Number("36"))
	w.ExpectEmptyPlan()
}

func TestHelmUnknownInputThatDecidesTheKeys(t *testing.T) {
	t.Parallel()
	w := helmWorkspace(t, helmLocalFeature(t), `inputs = { security = length(terraform_data.later.id) == 36, certificates = true }`)
	w.Write("later.tf", `resource "terraform_data" "later" {}`)
	helmExpect(t, w.Plan().Value(helmArchitecture, "files"), map[string]any{"db/helm/values.yaml": tftest.Unknown, helmShipperValues: tftest.Unknown})
	w.Run("apply", tftest.PlanFile)
	helmExpect(t, w.Value(helmRoute, "returns", "value", "ingressConfig", "secrets"), "db-search")
}

func TestHelmFeatureFaults(t *testing.T) {
	t.Parallel()
	w := helmWorkspace(t, helmLocalFeature(t), "")
	w.Write("search/replicaSet/chart/templates/routing.yaml", "")
	w.PlanFails().Expect(t, helmRoute, `needs the variable "ingressConfig"`)
	w.Write("search/replicaSet/helm/values.yaml", "a: 1\n---\nb: 2\n")
	w.PlanFails().Expect(t, "search/replicaSet/helm/values.yaml", "several documents")
	w.Replace("search/manifest.yaml", "replicaSet/chart", "../shipper")
	w.PlanFails().Expect(t, "patchbay_feature.search", "search/manifest.yaml:4", "outside the feature")
}
