// Package kubetest runs a real Kubernetes API server for custom resources inside a test.
//
// It is apiextensions-apiserver on an embedded etcd, so schemas, server-side apply, finalizers and paging are the real
// thing. That server has no core API and no controllers: Secrets are stand-ins served by a proxy in front of it,
// namespaces need not exist, and tests write status themselves. Everything listens on 127.0.0.1.
//
// The server is large and slow to link. Only one test package imports this one, and the provider never does.
package kubetest

import (
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/url"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"go.etcd.io/etcd/server/v3/embed"
	apiservertesting "k8s.io/apiextensions-apiserver/pkg/cmd/server/testing"
	"k8s.io/client-go/rest"
	"k8s.io/client-go/tools/clientcmd"
	clientcmdapi "k8s.io/client-go/tools/clientcmd/api"
	"k8s.io/klog/v2"
)

// starting is held while a server starts, which touches feature gates and logging that the process shares.
var starting sync.Mutex

var silenceLogs = sync.OnceFunc(func() {
	klog.SetSlogLogger(slog.New(slog.DiscardHandler))
})

func startAPIServer(t testing.TB) *rest.Config {
	t.Helper()
	starting.Lock()
	defer starting.Unlock()
	silenceLogs()

	// The server expects a main API server beside it, and without these flags would look for the one it runs in.
	nothing := httptest.NewServer(http.NotFoundHandler())
	t.Cleanup(nothing.Close)
	delegate := writeKubeconfig(t, &clientcmdapi.Cluster{Server: nothing.URL}, &clientcmdapi.AuthInfo{})
	server, err := apiservertesting.StartTestServer(quiet{t}, nil, []string{
		"--etcd-servers=" + startEtcd(t),
		"--kubeconfig=" + delegate, "--authentication-kubeconfig=" + delegate, "--authorization-kubeconfig=" + delegate,
		"--authentication-skip-lookup", "--enable-priority-and-fairness=false",
		"--disable-admission-plugins=NamespaceLifecycle,MutatingAdmissionWebhook,ValidatingAdmissionWebhook," +
			"ValidatingAdmissionPolicy,MutatingAdmissionPolicy",
	}, nil)
	must(t, err)
	t.Cleanup(server.TearDownFn)
	config := rest.CopyConfig(server.ClientConfig)
	config.QPS = -1
	return config
}

// quiet keeps the server's account of its start out of the test's log.
type quiet struct{ testing.TB }

func (quiet) Logf(string, ...any) {}

func startEtcd(t testing.TB) string {
	t.Helper()
	anyPort := []url.URL{{Scheme: "http", Host: "127.0.0.1:0"}}
	config := embed.NewConfig()
	config.Dir, config.UnsafeNoFsync = t.TempDir(), true
	config.ListenClientUrls, config.AdvertiseClientUrls, config.ListenPeerUrls, config.AdvertisePeerUrls = anyPort, anyPort, anyPort, anyPort
	config.InitialCluster = config.InitialClusterFromName(config.Name)
	// The gateway would dial the configured port, 0, in place of the bound one.
	config.EnableGRPCGateway = false
	// A lone member elects itself, but only after a timeout.
	config.TickMs, config.ElectionMs = 10, 100
	config.LogLevel = "fatal"
	etcd, err := embed.StartEtcd(config)
	must(t, err)
	t.Cleanup(etcd.Close)
	select {
	case <-etcd.Server.ReadyNotify():
	case <-time.After(time.Minute):
		t.Fatal("etcd did not become ready")
	}
	return "http://" + etcd.Clients[0].Addr().String()
}

func writeKubeconfig(t testing.TB, cluster *clientcmdapi.Cluster, user *clientcmdapi.AuthInfo) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "kubeconfig")
	must(t, clientcmd.WriteToFile(clientcmdapi.Config{
		Clusters:       map[string]*clientcmdapi.Cluster{"test": cluster},
		AuthInfos:      map[string]*clientcmdapi.AuthInfo{"test": user},
		Contexts:       map[string]*clientcmdapi.Context{"test": {Cluster: "test", AuthInfo: "test"}},
		CurrentContext: "test",
	}, path))
	return path
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
