// Package acceptance_test drives planes, certificates and workflow runs through Terraform, against the API server of
// package kubetest. It is a package of its own so that no other test binary links that server.
package acceptance_test

import (
	"fmt"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"
	"sigs.k8s.io/yaml"

	"github.com/patchbay/terraform-provider-patchbay/internal/corpus"
	"github.com/patchbay/terraform-provider-patchbay/internal/kube"
	"github.com/patchbay/terraform-provider-patchbay/internal/kubetest"
	"github.com/patchbay/terraform-provider-patchbay/internal/pki/pkitest"
	"github.com/patchbay/terraform-provider-patchbay/internal/tftest"
)

func TestMain(m *testing.M) { tftest.Main(m) }

// offline returns a workspace with no cluster, and a CA in the file ca.pem.
func offline(t *testing.T, config string) *tftest.Workspace {
	t.Helper()
	w := tftest.New(t, config)
	w.Write("ca.pem", pkitest.CA(t, "agents").PEM())
	return w
}

// connected is offline with a cluster.
func connected(t *testing.T, cluster *kubetest.Cluster, config string) *tftest.Workspace {
	t.Helper()
	w := offline(t, config)
	configure(w, fmt.Sprintf("{ config_path = %q }", cluster.Kubeconfig))
	return w
}

func configure(w *tftest.Workspace, kubernetes string) {
	w.Write("provider.tf", "provider \"patchbay\" {\n  kubernetes = "+kubernetes+"\n}\n")
}

// onEachCRDs runs a test on our own CRDs, and on upstream's in a folder of the corpus.
func onEachCRDs(t *testing.T, own []kubetest.Object, folder string, test func(*testing.T, *kubetest.Cluster)) {
	t.Parallel()
	t.Run("own CRDs", func(t *testing.T) {
		t.Parallel()
		test(t, kubetest.Start(t, own...))
	})
	t.Run("upstream's CRDs", func(t *testing.T) {
		t.Parallel()
		paths, err := filepath.Glob(filepath.Join(corpus.Dir(t, "openchoreo-crds"), folder, "*.yaml"))
		if err != nil || len(paths) != len(own) {
			t.Fatalf("found the CRDs %q (%v), want %d", paths, err, len(own))
		}
		test(t, kubetest.Start(t, kubetest.ReadCRDs(t, paths...)...))
	})
}

// expectField compares a field of an object with YAML, in which null stands for a field that is absent.
func expectField(t *testing.T, object kubetest.Object, want string, field ...string) {
	t.Helper()
	if object == nil {
		t.Fatal("the object does not exist")
	}
	value, _ := kube.Field(field).In(object)
	written, err := yaml.Marshal(value)
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(fromYAML(t, want), fromYAML(t, string(written))); diff != "" {
		t.Errorf("%s (-want +got):\n%s", kube.Field(field), diff)
	}
}

func fromYAML(t *testing.T, text string) (value any) {
	t.Helper()
	if err := yaml.Unmarshal([]byte(text), &value); err != nil {
		t.Fatal(err)
	}
	return value
}

func expectEqual(t *testing.T, what string, got, want any) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

func expectNoPlanes(t *testing.T, cluster *kubetest.Cluster) {
	t.Helper()
	for _, kind := range []string{"DataPlane", "WorkflowPlane", "ObservabilityPlane"} {
		expectEqual(t, kind+"s left over", len(cluster.List(kind))+len(cluster.List("Cluster"+kind)), 0)
	}
}
