package pull

import (
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/patchbay/terraform-provider-patchbay/internal/chart/charttest"
)

// failDownloads answers the first few downloads in its own way, and counts them all.
func (f *fixture) failDownloads(times int32, answer http.HandlerFunc) *atomic.Int32 {
	var tried atomic.Int32
	f.server.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if charttest.IsDownload(r) && tried.Add(1) <= times {
			answer(w, r)
			return
		}
		next.ServeHTTP(w, r)
	})
	return &tried
}

func cutShort(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Length", fmt.Sprint(len(packed)))
	_, _ = w.Write(packed[:100])
}

func TestCutDownload(t *testing.T) {
	each(t, allKinds, func(f *fixture) {
		f.failDownloads(attempts, cutShort)
		if f.expectFailure("cut short", "3 times"); len(f.cached("blobs")) != 0 {
			f.Errorf("cached %v", f.cached("blobs"))
		}
		f.failDownloads(attempts-1, cutShort)
		f.expect(packed, 1)
	})
}

func TestDownloadMustMatchItsDigest(t *testing.T) {
	each(t, listedKinds, func(f *fixture) {
		f.failDownloads(attempts, func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(make([]byte, len(packed))) })
		f.expectFailure("lists the digest")
	})
}

func TestOnlyPassingFailuresAreRetried(t *testing.T) {
	each(t, allKinds, func(f *fixture) {
		for status, want := range map[int]int32{429: attempts, 502: attempts, 503: attempts, 400: 1, 403: 1, 404: 1, 501: 1} {
			tried := f.failDownloads(99, func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(status) })
			if f.expectFailure("Cannot pull"); tried.Load() != want {
				f.Errorf("status %d was tried %d times, want %d", status, tried.Load(), want)
			}
		}
	})
}

func TestOversizedDownload(t *testing.T) {
	f := newFixture(t, "archive")
	f.failDownloads(1, func(w http.ResponseWriter, _ *http.Request) { w.Header().Set("Content-Length", fmt.Sprint(1<<30)) })
	f.expectFailure("at most 256 MiB")
}

func TestSilentServerTimesOut(t *testing.T) {
	each(t, listedKinds, func(f *fixture) {
		for _, sendsHeaders := range []bool{false, true} {
			f.failDownloads(99, func(w http.ResponseWriter, r *http.Request) {
				if sendsHeaders {
					w.(http.Flusher).Flush()
				}
				<-r.Context().Done()
			})
			puller := New(f.options)
			puller.client, puller.pause = newClient(50*time.Millisecond), time.Millisecond
			if _, err := puller.Pull(f.Context(), f.source, accept); err == nil || !strings.Contains(err.Error(), "timeout") {
				f.Errorf("got %v", err)
			}
		}
	})
}

func TestCancellationEndsAPull(t *testing.T) {
	f := newFixture(t, "repository")
	ctx, cancel := context.WithCancel(t.Context())
	tried := f.failDownloads(99, func(_ http.ResponseWriter, r *http.Request) {
		cancel()
		<-r.Context().Done()
	})
	if _, err := New(f.options).Pull(ctx, f.source, accept); !errors.Is(err, context.Canceled) || tried.Load() != 1 {
		t.Errorf("got %v after %d downloads", err, tried.Load())
	}
}

func TestLogins(t *testing.T) {
	each(t, allKinds, func(f *fixture) {
		f.server.RequireLogin("me", "right")
		f.expectFailure("401 Unauthorized", "helm.registries")
		f.options.Logins = []Login{{f.server.Host(), "me", password}}
		requests := f.server.Requests.Load()
		if f.expectFailure("refused the login"); f.server.Requests.Load() > requests+2 {
			f.Error("a wrong password was retried")
		}
		for _, elsewhere := range []string{f.server.Host() + "/chart", "https://" + f.server.Host(), "127.0.0.1"} {
			f.options.Logins = []Login{{elsewhere, "me", "right"}}
			f.expectFailure("refused the login")
		}
		f.options.Logins = []Login{{f.server.Host(), "me", password}, {"oci://" + f.server.Host() + "/charts/", "me", "right"}}
		f.expect(packed, 1)
	})
}

func TestTokenLogin(t *testing.T) {
	f := newFixture(t, "registry")
	f.server.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		switch _, given, _ := r.BasicAuth(); {
		case r.URL.Path == "/token" && given == "right":
			_, _ = w.Write([]byte(`{"token": "granted"}`))
		case r.Header.Get("Authorization") == "Bearer granted":
			next.ServeHTTP(w, r)
		default:
			w.Header().Set("WWW-Authenticate", fmt.Sprintf(`Bearer realm="%s/token",service="charts"`, f.server.URL))
			w.WriteHeader(http.StatusUnauthorized)
		}
	})
	f.options.Logins = []Login{{f.server.Host(), "me", password}}
	f.expectFailure("refused the login")
	f.options.Logins[0].Password = "right"
	f.expect(packed, 1)
}

func (f *fixture) saveConfig(variable, text string) {
	file := filepath.Join(f.TempDir(), "config.json")
	if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
		f.Fatal(err)
	}
	if variable == "DOCKER_CONFIG" {
		file = filepath.Dir(file)
	}
	f.Setenv(variable, file)
}

func TestSavedLogins(t *testing.T) {
	registry := `{"auths": {"%s": {"auth": "` + base64.StdEncoding.EncodeToString([]byte("me:"+password)) + `"}}}`
	for variable, text := range map[string]string{
		"HELM_REGISTRY_CONFIG": registry, "DOCKER_CONFIG": registry,
		"HELM_REPOSITORY_CONFIG": `repositories: [{name: a, url: "http://%s/charts", username: me, password: ` + password + `}]`,
	} {
		t.Run(variable, func(t *testing.T) {
			f := newFixture(t, map[bool]string{true: "registry", false: "repository"}[text == registry])
			f.server.RequireLogin("me", password)
			f.saveConfig("HELM_REGISTRY_CONFIG", "")
			if variable != "DOCKER_CONFIG" {
				f.saveConfig(variable, "*"+password)
				f.expectFailure("Cannot read Helm's logins")
			}
			f.saveConfig(variable, fmt.Sprintf(text, f.server.Host()))
			f.expect(packed, 1)
		})
	}
}

func TestHomeThatIsNoFolderHoldsNoLogins(t *testing.T) {
	t.Setenv("HELM_REPOSITORY_CONFIG", filepath.Join(os.DevNull, "repositories.yaml"))
	newFixture(t, "repository").expect(packed, 1)
}

func TestMalformedSavedLoginIsNotQuoted(t *testing.T) {
	f := newFixture(t, "registry")
	f.server.RequireLogin("me", password)
	f.saveConfig("HELM_REGISTRY_CONFIG", fmt.Sprintf(`{"auths": {%q: {"auth": %q}}}`, f.server.Host(), base64.StdEncoding.EncodeToString([]byte(password))))
	f.expectFailure("The saved login for")
}

func TestLoginStaysWithItsServer(t *testing.T) {
	each(t, allKinds, func(f *fixture) {
		storage := charttest.NewServer(f)
		storage.Intercept(func(w http.ResponseWriter, r *http.Request, _ http.Handler) {
			if r.Header.Get("Authorization") != "" {
				f.Error("the login followed a redirect to another server")
			}
			_, _ = w.Write(packed)
		})
		f.server.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
			switch _, _, loggedIn := r.BasicAuth(); {
			case !loggedIn:
				w.Header().Set("WWW-Authenticate", "Basic")
				w.WriteHeader(http.StatusUnauthorized)
			case charttest.IsDownload(r):
				http.Redirect(w, r, storage.URL, http.StatusTemporaryRedirect)
			default:
				next.ServeHTTP(w, r)
			}
		})
		f.options.Logins = []Login{{f.server.Host(), "me", password}}
		f.expect(packed, 0)
	})
}
