package kubetest

import (
	"crypto/rand"
	"encoding/json"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"sync"
	"sync/atomic"
	"testing"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/runtime/schema"
	"k8s.io/client-go/dynamic"
	"k8s.io/client-go/rest"
	clientcmdapi "k8s.io/client-go/tools/clientcmd/api"

	"github.com/patchbay/terraform-provider-patchbay/internal/pki"
)

// Cluster is an API server behind a proxy. Its fields are for the code under test. Its methods go round the proxy.
type Cluster struct {
	Host, CA, Token string
	// Kubeconfig is a file with the three above, under the context "test".
	Kubeconfig string

	t           testing.TB
	direct      dynamic.Interface
	front       *httptest.Server
	secrets     sync.Map
	interceptor atomic.Pointer[Interceptor]
}

// Interceptor stands between a client and the cluster, which it reaches through next.
type Interceptor func(w http.ResponseWriter, r *http.Request, next http.Handler)

// Start returns a cluster that serves the CRDs, and stops it when the test ends.
func Start(t testing.TB, crds ...Object) *Cluster {
	t.Helper()
	config := startAPIServer(t)
	direct, err := dynamic.NewForConfig(config)
	must(t, err)
	c := &Cluster{t: t, direct: direct, Token: rand.Text()}
	c.front = httptest.NewUnstartedServer(c.proxy(config))
	c.front.EnableHTTP2 = true
	c.front.Config.ErrorLog = log.New(io.Discard, "", 0)
	c.front.StartTLS()
	t.Cleanup(c.front.Close)
	c.Host, c.CA = c.front.URL, pki.Bundle{c.front.Certificate()}.PEM()
	c.Kubeconfig = writeKubeconfig(t, &clientcmdapi.Cluster{Server: c.Host, CertificateAuthorityData: []byte(c.CA)}, &clientcmdapi.AuthInfo{Token: c.Token})
	c.Install(crds...)
	return c
}

func (c *Cluster) proxy(config *rest.Config) http.Handler {
	target, err := url.Parse(config.Host)
	must(c.t, err)
	transport, err := rest.TransportFor(config)
	must(c.t, err)
	mux := http.NewServeMux()
	mux.HandleFunc("GET /api/v1/namespaces/{namespace}/secrets/{name}", c.serveSecret)
	mux.Handle("/", &httputil.ReverseProxy{
		Transport: transport, ErrorLog: log.New(io.Discard, "", 0),
		Rewrite: func(r *httputil.ProxyRequest) {
			r.SetURL(target)
			r.Out.Header.Del("Authorization")
		},
	})
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch intercept := c.interceptor.Load(); {
		case r.Header.Get("Authorization") != "Bearer "+c.Token:
			Refuse(w, apierrors.NewUnauthorized("Unauthorized"))
		case intercept != nil && *intercept != nil:
			(*intercept)(w, r, mux)
		default:
			mux.ServeHTTP(w, r)
		}
	})
}

// Intercept passes every request through an interceptor from now on, or through none if it is nil.
func (c *Cluster) Intercept(interceptor Interceptor) { c.interceptor.Store(&interceptor) }

// DropConnections cuts every connection, with all the requests that are under way on it.
func (c *Cluster) DropConnections() { c.front.CloseClientConnections() }

// Refuse answers with an error in the API server's own form.
func Refuse(w http.ResponseWriter, refusal *apierrors.StatusError) {
	status := refusal.Status()
	status.Kind, status.APIVersion = "Status", "v1"
	answer(w, int(status.Code), status)
}

func answer(w http.ResponseWriter, code int, body any) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(code)
	_ = json.NewEncoder(w).Encode(body) // The client may have gone.
}

// SetSecret creates or replaces a stand-in Secret.
func (c *Cluster) SetSecret(namespace, name string, values map[string]string) {
	data := map[string][]byte{}
	for key, value := range values {
		data[key] = []byte(value)
	}
	c.secrets.Store(namespace+"/"+name, Object{
		"apiVersion": "v1", "kind": "Secret", "metadata": Object{"namespace": namespace, "name": name}, "data": data,
	})
}

func (c *Cluster) serveSecret(w http.ResponseWriter, r *http.Request) {
	if secret, found := c.secrets.Load(r.PathValue("namespace") + "/" + r.PathValue("name")); found {
		answer(w, http.StatusOK, secret)
		return
	}
	Refuse(w, apierrors.NewNotFound(schema.GroupResource{Resource: "secrets"}, r.PathValue("name")))
}
