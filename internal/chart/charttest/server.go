package charttest

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/google/go-containerregistry/pkg/registry"
	"github.com/opencontainers/go-digest"
	"sigs.k8s.io/yaml"
)

// Server is an OCI registry and an HTTP repository in one, with the same charts in both.
type Server struct {
	*httptest.Server
	// Requests counts all requests, and Downloads those for an archive.
	Requests, Downloads atomic.Int32

	t        testing.TB
	registry http.Handler

	mutex     sync.Mutex
	index     map[string]map[string][]byte
	intercept Interceptor
}

// Interceptor sees each request first, and passes it to next or not.
type Interceptor func(w http.ResponseWriter, r *http.Request, next http.Handler)

// NewServer starts a Server without TLS, which stops with the test.
func NewServer(t testing.TB) *Server {
	s := &Server{t: t, registry: registry.New(registry.Logger(log.New(io.Discard, "", 0))), index: map[string]map[string][]byte{}}
	s.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) { next.ServeHTTP(w, r) })
	s.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		s.Requests.Add(1)
		s.mutex.Lock()
		intercept := s.intercept
		s.mutex.Unlock()
		intercept(w, r, http.HandlerFunc(s.serve))
	}))
	t.Cleanup(s.Close)
	return s
}

// Intercept replaces the Server's Interceptor.
func (s *Server) Intercept(intercept Interceptor) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.intercept = intercept
}

// RequireLogin refuses every request without this login.
func (s *Server) RequireLogin(username, password string) {
	s.Intercept(func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		if givenName, givenPassword, _ := r.BasicAuth(); givenName != username || givenPassword != password {
			w.Header().Set("WWW-Authenticate", `Basic realm="charts"`)
			w.WriteHeader(http.StatusUnauthorized)
			return
		}
		next.ServeHTTP(w, r)
	})
}

// IsDownload reports whether a request is for an archive.
func IsDownload(r *http.Request) bool {
	return strings.Contains(r.URL.Path, "/blobs/") || strings.HasSuffix(r.URL.Path, ".tgz")
}

// Host is the Server's address and port.
func (s *Server) Host() string { return s.Listener.Addr().String() }

// OCI is the oci:// address of a chart.
func (s *Server) OCI(name string) string { return "oci://" + s.Host() + "/charts/" + name }

// Repository is the URL of the HTTP repository.
func (s *Server) Repository() string { return s.URL + "/charts" }

// ArchiveURL is where the repository has one archive.
func (s *Server) ArchiveURL(name, version string) string {
	return s.Repository() + "/" + archiveName(name, version)
}

func archiveName(name, version string) string { return name + "-" + version + ".tgz" }

// Publish offers an archive as a version of a chart, in place of any other, and returns the digest of its manifest.
func (s *Server) Publish(name, version string, archive []byte) digest.Digest {
	s.t.Helper()
	s.mutex.Lock()
	if s.index[name] == nil {
		s.index[name] = map[string][]byte{}
	}
	s.index[name][version] = archive
	s.mutex.Unlock()

	blob := func(mediaType string, data []byte) map[string]any {
		s.Push(http.MethodPost, name+"/blobs/uploads/?digest="+digest.FromBytes(data).String(), "application/octet-stream", data)
		return map[string]any{"mediaType": mediaType, "digest": digest.FromBytes(data), "size": len(data)}
	}
	const manifestType = "application/vnd.oci.image.manifest.v1+json"
	manifest, _ := json.Marshal(map[string]any{
		"schemaVersion": 2, "mediaType": manifestType,
		"config": blob("application/vnd.cncf.helm.config.v1+json", fmt.Appendf(nil, `{"name":%q,"version":%q}`, name, version)),
		"layers": []any{blob("application/vnd.cncf.helm.chart.content.v1.tar+gzip", archive)},
	})
	s.Push(http.MethodPut, name+"/manifests/"+strings.ReplaceAll(version, "+", "_"), manifestType, manifest)
	return digest.FromBytes(manifest)
}

// Push writes to the registry, at a path that starts with a chart's name.
func (s *Server) Push(method, path, mediaType string, body []byte) {
	s.t.Helper()
	request, response := httptest.NewRequest(method, "/v2/charts/"+path, bytes.NewReader(body)), httptest.NewRecorder()
	request.Header.Set("Content-Type", mediaType)
	if s.registry.ServeHTTP(response, request); response.Code != http.StatusCreated {
		s.t.Fatalf("pushing %s: %d %s", path, response.Code, response.Body)
	}
}

func (s *Server) serve(w http.ResponseWriter, r *http.Request) {
	if IsDownload(r) {
		s.Downloads.Add(1)
	}
	if strings.HasPrefix(r.URL.Path, "/v2/") {
		s.registry.ServeHTTP(w, r)
	} else if file, found := s.repositoryFiles()[r.URL.Path]; found {
		_, _ = w.Write(file)
	} else {
		http.NotFound(w, r)
	}
}

func (s *Server) repositoryFiles() map[string][]byte {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	files, entries := map[string][]byte{}, map[string][]any{}
	for name, versions := range s.index {
		for version, archive := range versions {
			files["/charts/"+archiveName(name, version)] = archive
			entries[name] = append(entries[name], map[string]any{
				"name": name, "version": version, "digest": digest.FromBytes(archive).Encoded(), "urls": []string{archiveName(name, version)},
			})
		}
	}
	files["/charts/index.yaml"], _ = yaml.Marshal(map[string]any{"apiVersion": "v1", "entries": entries})
	return files
}
