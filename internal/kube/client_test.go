package kube_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"k8s.io/apimachinery/pkg/runtime/schema"

	"github.com/patchbay/terraform-provider-patchbay/internal/kube"
)

// These tests script the answers. Those against a real API server are in internal/plane/acceptance.

const widget = `{"apiVersion": "example.com/v1", "kind": "Widget", "metadata": {"name": "a"}}`

func widgets() kube.Collection {
	return kube.Collection{GroupVersionResource: schema.GroupVersionResource{Group: "example.com", Version: "v1", Resource: "widgets"}}
}

func serve(t *testing.T, settings kube.Settings, handler http.HandlerFunc) *kube.Client {
	t.Helper()
	server := httptest.NewTLSServer(handler)
	t.Cleanup(server.Close)
	settings.Host, settings.Insecure = server.URL, true
	client, err := kube.Connect(settings)
	if err != nil {
		t.Fatal(err)
	}
	return client
}

func refuse(w http.ResponseWriter, code int, reason string) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(code)
	_, _ = fmt.Fprintf(w, `{"apiVersion": "v1", "kind": "Status", "status": "Failure", "code": %d, "reason": %[2]q, "message": %[2]q}`, code, reason)
}

func TestOnlyTransientFailuresAreRetried(t *testing.T) {
	for code, wantAttempts := range map[int]int32{400: 1, 401: 1, 403: 1, 409: 1, 422: 1, 429: 2, 500: 2, 502: 2, 503: 2, 504: 2} {
		var attempts atomic.Int32
		client := serve(t, kube.Settings{}, func(w http.ResponseWriter, _ *http.Request) {
			if attempts.Add(1) == 1 {
				refuse(w, code, "no")
				return
			}
			_, _ = fmt.Fprint(w, widget)
		})
		_, err := client.Get(t.Context(), widgets(), "a")
		if attempts.Load() != wantAttempts || (err == nil) != (wantAttempts == 2) {
			t.Errorf("%d: %d attempts and error %v, want %d attempts", code, attempts.Load(), err, wantAttempts)
		}
	}
}

func TestRetryAfterIsObeyed(t *testing.T) {
	var attempts atomic.Int32
	client := serve(t, kube.Settings{}, func(w http.ResponseWriter, _ *http.Request) {
		attempts.Add(1)
		w.Header().Set("Retry-After", "60")
		refuse(w, http.StatusTooManyRequests, "TooManyRequests")
	})
	ctx, cancel := context.WithTimeout(t.Context(), time.Second)
	defer cancel()
	if _, err := client.Get(ctx, widgets(), "a"); !errors.Is(err, context.DeadlineExceeded) || attempts.Load() > 1 {
		t.Errorf("%d attempts and error %v, want one and the deadline", attempts.Load(), err)
	}
}

func TestListOutlastsTokensThatKeepExpiring(t *testing.T) {
	client := serve(t, kube.Settings{}, func(w http.ResponseWriter, r *http.Request) {
		const page = `{"apiVersion": "example.com/v1", "kind": "WidgetList", "metadata": {"continue": %q}, "items": [%s]}`
		switch query := r.URL.Query(); {
		case query.Has("continue"):
			refuse(w, http.StatusGone, "Expired")
		case query.Has("limit"):
			_, _ = fmt.Fprintf(w, page, "more", widget)
		default:
			_, _ = fmt.Fprintf(w, page, "", widget+","+widget)
		}
	})
	if objects, err := client.List(t.Context(), widgets(), ""); err != nil || len(objects) != 2 {
		t.Errorf("got %d objects and error %v, want 2", len(objects), err)
	}
}

func kubeconfig(t *testing.T, user string) []string {
	t.Helper()
	dir := t.TempDir()
	for name, content := range map[string]string{"token": "from-file", "config": `{current-context: a, users: [{name: a, user: ` + user + `}],
  contexts: [{name: a, context: {cluster: a, user: a}}], clusters: [{name: a, cluster: {server: "https://127.0.0.1"}}]}`} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return []string{filepath.Join(dir, "config")}
}

func TestGivenLoginWinsOverTheFiles(t *testing.T) {
	for given, want := range map[string]string{"": "Bearer from-file", "given": "Bearer given"} {
		client := serve(t, kube.Settings{ConfigPaths: kubeconfig(t, "{tokenFile: token}"), Token: given}, func(w http.ResponseWriter, r *http.Request) {
			if got := r.Header.Get("Authorization"); got != want {
				t.Errorf("sent %q, want %q", got, want)
			}
			_, _ = fmt.Fprint(w, widget)
		})
		if _, err := client.Get(t.Context(), widgets(), "a"); err != nil {
			t.Error(err)
		}
	}
}

// Connect sends nothing, so these hosts are never dialled.
func TestSettingsThatAreRefused(t *testing.T) {
	const host = "https://127.0.0.1"
	for want, settings := range map[string]kube.Settings{
		"names no cluster":         {Token: "s3cr3t"},
		"needs config_path":        {Host: host, Context: "a"},
		"must be set together":     {Host: host, ClientKey: "s3cr3t"},
		"Set one of them":          {Host: host, Insecure: true, CA: "x"},
		"never sent to an http://": {Host: "http://127.0.0.1", Token: "s3cr3t"},
		"must be PEM text":         {Host: host, ClientCertificate: "x", ClientKey: "s3cr3t"},
		"proxy_url must be":        {Host: host, ProxyURL: "ftp://me:s3cr3t@127.0.0.1"},
		`"b" does not exist`:       {ConfigPaths: kubeconfig(t, "{}"), ContextUser: "b"},
		`auth-provider "oidc"`:     {ConfigPaths: kubeconfig(t, "{auth-provider: {name: oidc}}")},
	} {
		if _, err := kube.Connect(settings); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "s3cr3t") {
			t.Errorf("got %v, want %q and no secret", err, want)
		}
	}
}
