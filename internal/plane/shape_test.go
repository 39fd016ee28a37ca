package plane

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"
	"time"

	"github.com/patchbay/terraform-provider-patchbay/internal/kube"
)

func TestSlowAnswerDoesNotEndTheWaitForAKind(t *testing.T) {
	const patience = 50 * time.Millisecond
	var asked atomic.Int32
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		kind := "DataPlane"
		if asked.Add(1) == 1 {
			kind = "Environment"
			time.Sleep(2 * patience)
		}
		_, _ = fmt.Fprintf(w, `{"resources": [{"kind": %q}]}`, kind)
	}))
	defer server.Close()
	client, err := kube.Connect(kube.Settings{Host: server.URL})
	if err != nil {
		t.Fatal(err)
	}
	if err := awaitKind(t.Context(), client, "DataPlane", patience); err != nil {
		t.Error(err)
	}
}
