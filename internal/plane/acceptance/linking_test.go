package acceptance_test

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/corpus"
)

func TestProviderDoesNotLinkTheTestServer(t *testing.T) {
	t.Parallel()
	list := exec.Command("go", "list", "-deps", ".")
	list.Dir = corpus.Repository(t)
	output, err := list.Output()
	if err != nil || !strings.Contains(string(output), "/internal/kube\n") {
		t.Fatalf("go list: %v\n%s", err, output)
	}
	for _, server := range []string{"/internal/kubetest\n", "go.etcd.io/", "k8s.io/apiserver/pkg/server\n", "k8s.io/apiextensions-apiserver/pkg/apiserver\n"} {
		if strings.Contains(string(output), server) {
			t.Errorf("the provider links %s", server)
		}
	}
}
