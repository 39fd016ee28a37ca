package provider_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/opencontainers/go-digest"

	"github.com/patchbay/terraform-provider-patchbay/internal/chart/charttest"
	"github.com/patchbay/terraform-provider-patchbay/internal/corpus"
	"github.com/patchbay/terraform-provider-patchbay/internal/telemetry/otlptest"
	"github.com/patchbay/terraform-provider-patchbay/internal/tftest"
)

func helmConfigure(w *tftest.Workspace, settings string) {
	w.Write("provider.tf", "provider \"patchbay\" {\n  helm = {\n"+settings+"\n  }\n}\n")
}

// helmServed runs a test with the search chart in a registry, and again in a repository.
func helmServed(t *testing.T, test func(t *testing.T, w *tftest.Workspace, server *charttest.Server)) {
	t.Helper()
	for _, kind := range []string{"registry", "repository"} {
		t.Run(kind, func(t *testing.T) {
			t.Parallel()
			server := charttest.NewServer(t)
			server.Publish("search", "1.4.0", charttest.Search(t).Archive(t))
			address := map[string]string{"registry": server.OCI("search"), "repository": server.Repository()}[kind]
			w := helmWorkspace(t, charttest.Feature(address, "1.4.0", "/service/port"), "inputs = { port = var.port }")
			helmConfigure(w, "plain_http = true\ncache_dir = \"cache\"")
			test(t, w, server)
		})
	}
}

func TestHelmPullsOnceAndThenPlansOffline(t *testing.T) {
	t.Parallel()
	helmServed(t, func(t *testing.T, w *tftest.Workspace, server *charttest.Server) {
		server.RequireLogin("me", "right")
		helmConfigure(w, fmt.Sprintf(`plain_http = true, cache_dir = "cache", registries = [{ url = %q, username = "me", password = "wrong" }]`, server.Host()))
		w.PlanFails().Expect(t, "patchbay_feature.search", "search/manifest.yaml:4", "refused the login")
		w.Replace("provider.tf", "wrong", "right")
		w.Apply()
		helmExpect(t, w.Value("patchbay_feature.search", "chart", "digest"), digest.FromBytes(charttest.Search(t).Archive(t)).String())
		requests := server.Requests.Load()
		w.ExpectEmptyPlan()
		helmExpect(t, []int32{server.Downloads.Load(), server.Requests.Load()}, []int32{1, requests})

		server.Close()
		w.Apply("-var=port=9300")
		helmExpect(t, w.Value(helmRoute, "returns", "value", "ingressConfig", "servicePort"), "9300")
		if err := os.RemoveAll(w.Path("cache")); err != nil {
			t.Fatal(err)
		}
		w.ApplyFails("-var=port=9300").Expect(t, "Cannot pull", "no intact copy")
		w.Destroy()
	})
}

func TestHelmRepublishedBetweenPlanAndApply(t *testing.T) {
	t.Parallel()
	helmServed(t, func(t *testing.T, w *tftest.Workspace, server *charttest.Server) {
		republish := func(note string) {
			server.Publish("search", "1.4.0", charttest.Search(t).With(charttest.Files{"README": note}).Archive(t))
		}
		w.Plan()
		republish("with the cache of the plan")
		if output, err := w.Try("apply", "-no-color", tftest.PlanFile); err == nil || !strings.Contains(output, "Chart changed since the plan") {
			t.Fatalf("the apply did not notice:\n%s", output)
		}
		w.Plan()
		republish("on another machine")
		if err := os.RemoveAll(w.Path("cache")); err != nil {
			t.Fatal(err)
		}
		if output, err := w.Try("apply", "-no-color", tftest.PlanFile); err == nil || !strings.Contains(output, "digest") {
			t.Fatalf("the apply did not notice:\n%s", output)
		}
		w.Apply()
	})
}

func TestHelmCapabilitiesAreSettable(t *testing.T) {
	t.Parallel()
	w := helmWorkspace(t, helmLocalFeature(t), "")
	w.Write(helmOwnRouting, helmRouting(t, `cluster: {{ .Capabilities.KubeVersion }} {{ .Capabilities.APIVersions.Has "x.io/v1" }}`))
	w.Apply()
	helmConfigure(w, `kube_version = "1.30.2", api_versions = ["x.io/v1"]`)
	helmExpect(t, w.Plan().Value(helmRoute, "returns", "ingressConfig", "cluster"), "v1.30.2 true")
	helmConfigure(w, `kube_version = "1.20"`)
	w.PlanFails().Expect(t, ">=1.28.0-0", "helm.kube_version")
}

func TestHelmBadSettings(t *testing.T) {
	t.Parallel()
	w := helmWorkspace(t, helmLocalFeature(t), "")
	helmConfigure(w, `kube_version = "newest", api_versions = [null], registries = [{ url = "ftp://x", username = "a", password = "b" }]`)
	diagnostics := w.PlanFails()
	for _, want := range []string{"Bad Kubernetes version", "Empty API version", "Bad registry URL"} {
		diagnostics.Expect(t, want)
	}
}

func TestHelmUnknownSettingsDeferOnlyCharts(t *testing.T) {
	t.Parallel()
	w := helmWorkspace(t, helmLocalFeature(t), "")
	w.Write("later.tf", `resource "terraform_data" "cluster" { input = "1.31.0" }`)
	helmConfigure(w, "kube_version = terraform_data.cluster.output")
	plan := w.Plan()
	helmExpect(t, []any{plan.Value(helmRoute, "returns"), plan.Value("patchbay_feature.shipper", "feature_id")}, []any{tftest.Unknown, "shipper"})
	w.Run("apply", tftest.PlanFile)
	w.ExpectEmptyPlan()
}

func TestHelmPlanWithNoChangesRendersNoChart(t *testing.T) {
	t.Parallel()
	helmServed(t, func(t *testing.T, w *tftest.Workspace, _ *charttest.Server) {
		planAndCount := func() map[string]float64 {
			receiver := otlptest.HTTP(t)
			w.Env = []string{"OTEL_EXPORTER_OTLP_ENDPOINT=" + receiver.URL}
			w.Plan()
			w.Env = nil
			counts := map[string]float64{}
			for name, metric := range map[string]string{
				"pulls": "pulls{", "renders": "renders{",
				"routings": "cache.misses{patchbay.cache=routing,", "cached charts": "cache.hits{patchbay.cache=chart,",
			} {
				counts[name] = float64(receiver.Totals()["patchbay-format-pratexo patchbay."+metric+"patchbay.format=pratexo}"])
			}
			return counts
		}
		// The route, the two features in the architecture, and the whole chart.
		helmExpect(t, planAndCount(), map[string]float64{"pulls": 1, "renders": 4, "routings": 1, "cached charts": 0})
		w.Apply()
		helmExpect(t, planAndCount(), map[string]float64{"pulls": 0, "renders": 0, "routings": 0, "cached charts": 1})
	})
}

// The example's release.tf needs another provider and a cluster, so a built-in resource takes its arguments here.
func TestHelmHandOverExample(t *testing.T) {
	t.Parallel()
	w := tftest.Copy(t, filepath.Join(corpus.Repository(t), "examples", "03-helm-release"))
	_, arguments, _ := strings.Cut(w.Read("release.tf"), "resource \"helm_release\" \"all\" {\n")
	forEach, arguments, _ := strings.Cut(arguments, "\n")
	w.Write("release.tf", "resource \"terraform_data\" \"all\" {\n"+forEach+"\ninput = {\n"+arguments+"}\n")
	plan := w.Plan()
	const release = `terraform_data.all["exporter"]`
	helmExpect(t, plan.Value(release, "input", "chart"), "./features/valkey-exporter/1.0.0/chart")
	helmExpect(t, plan.Value(release, "input", "values"),
		[]any{"# The route fills these in.\ncache:\n  host: \"cache.shop.svc\"\n  port: 6379\n  password: \"change-me-soon\"\n"})
	if text := plan.Text(); strings.Contains(text, "change-me-soon") {
		t.Errorf("the plan shows the password:\n%s", text)
	}
}
