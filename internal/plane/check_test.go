package plane_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/pki/pkitest"
	"github.com/patchbay/terraform-provider-patchbay/internal/plane"
)

func ingress(endpoint plane.Endpoint) *plane.Gateway {
	return &plane.Gateway{Ingress: &plane.Direction{External: &endpoint}}
}

func TestCheckBlamesTheArgument(t *testing.T) {
	ca := pkitest.CA(t, "agents").PEM()
	type spec = *plane.Spec
	watch := func(namespace string) *plane.ID {
		return &plane.ID{Type: plane.Observability, Namespace: namespace, Name: "watch"}
	}
	listener := func(host string) *plane.Listener { return &plane.Listener{Host: host, Port: 443} }
	for _, c := range []struct {
		change         func(spec)
		argument, want string
	}{
		{func(s spec) { s.Name = "Edge" }, "name", "not a Kubernetes name"},
		{func(s spec) { s.Name = "edge.eu" }, "name", "Set plane_id"},
		{func(s spec) { s.PlaneID = "edge-" }, "plane_id", "inner hyphens"},
		{func(s spec) { s.Namespace = "a.b" }, "namespace", "inner hyphens"},
		{func(s spec) { s.Type = "dataplane" }, "type", `"build", "data", "observability", "workflow"`},
		{func(s spec) { s.ServerCA = "x" }, "server_ca", "must hold PEM"},
		{func(s spec) { s.ClientCASecret = &plane.SecretKey{Name: "ca"} }, "client_ca_secret", "not both"},
		{func(s spec) { s.ClientCA, s.Namespace, s.ClientCASecret = "", "", &plane.SecretKey{Name: "ca"} }, "client_ca_secret", "needs a namespace"},
		{func(s spec) { s.ClientCA, s.ClientCASecret = "", &plane.SecretKey{Name: "ca", Key: "tls.key"} }, "client_ca_secret.key", "private key"},
		{func(s spec) { s.ObserverURL = "https://example.com" }, "observer_url", `have: "observability"`},
		{func(s spec) { s.Type, s.Gateway = plane.Workflow, ingress(plane.Endpoint{TLS: listener("a")}) }, "gateway", `have: "data"`},
		{func(s spec) { s.Gateway = ingress(plane.Endpoint{}) }, "gateway.ingress.external", "no listener"},
		{func(s spec) { s.Type = plane.Observability }, "observer_url", "needs observer_url"},
		{func(s spec) { s.Type, s.ObserverURL = plane.Observability, "example.com" }, "observer_url", "must start with"},
		{func(s spec) { s.Type, s.ObserverURL = plane.Observability, "http://observer.watch.svc:8080" }, "observer_url", "cluster-local"},
		{func(s spec) { s.Gateway = &plane.Gateway{Egress: &plane.Direction{}} }, "gateway.egress", "external or internal"},
		{func(s spec) { s.Gateway = ingress(plane.Endpoint{TLS: listener("example.com:443")}) }, "gateway.ingress.external.tls.host", "no scheme, port or path"},
		{func(s spec) { s.Observability = &plane.ID{Type: plane.Data, Name: "other"} }, "observability_plane", `has type "data"`},
		{func(s spec) { s.Observability = watch("other") }, "observability_plane", "its own namespace"},
		{func(s spec) { s.Namespace, s.Observability = "", watch("team") }, "observability_plane", "only to a cluster-scoped"},
		{func(s spec) { s.Labels = map[string]string{"a": "b c"} }, "labels.a", "Invalid label"},
		{func(s spec) { s.Annotations = map[string]string{"a b": ""} }, "annotations.a b", "Invalid annotation"},
		{func(s spec) { s.Release = "latest" }, "openchoreo_version", "not a version"},
		{func(s spec) { s.Type, s.Release = plane.Build, "1.0.0-rc.1" }, "openchoreo_version", "no BuildPlane"},
		{func(s spec) { s.Type, s.Release = plane.Workflow, "v0.17" }, "openchoreo_version", "no WorkflowPlane"},
		{func(s spec) { s.Namespace, s.Release = "", "0.13" }, "openchoreo_version", "set namespace"},
		{func(s spec) { s.Type, s.Release, s.Observability = plane.Build, "0.14", watch("") }, "observability_plane", "Before 0.15"},
		{func(s spec) { s.Release = "0.16" }, "gateway", "needs gateway.ingress.external"},
		{func(s spec) {
			s.Release, s.Gateway = "0.16", ingress(plane.Endpoint{HTTP: listener("a"), HTTPS: listener("b")})
		}, "gateway", "on one host"},
	} {
		s := plane.Spec{ID: plane.ID{Type: plane.Data, Namespace: "team", Name: "edge"}, ClientCA: ca}
		c.change(&s)
		if faults := s.Check(); len(faults) != 1 || strings.Join(faults[0].Argument, ".") != c.argument || !strings.Contains(faults.Error(), c.want) {
			t.Errorf("got %#v, want one fault of %s with %q", faults, c.argument, c.want)
		}
	}
}

func TestAgentValues(t *testing.T) {
	values := func(pairs ...string) (string, error) {
		settings := map[string]string{"plane_id": "edge", "server_url": "wss://gateway.example.com/ws"}
		for i := 0; i < len(pairs); i += 2 {
			settings[pairs[i]] = pairs[i+1]
		}
		found, err := plane.AgentValues(settings)
		return fmt.Sprint(found), err
	}
	for setting, want := range map[string]string{
		"client_secret_name": "caSecretName: clientSecretName:own enabled:true generateCerts:true",
		"ca_secret_name":     "caSecretName:own clientSecretName:cluster-agent-tls enabled:true generateCerts:false",
	} {
		if got, err := values(setting, "own"); err != nil || !strings.Contains(got, want) {
			t.Errorf("%s: got %s (%v), want %s", setting, got, err, want)
		}
	}
	for want, pairs := range map[string][]string{
		"would replace yours": {"client_secret_name", "cluster-agent-tls"},
		"not both":            {"client_secret_name", "a", "ca_secret_name", "b"},
		"server_url must":     {"server_url", "https://gateway.example.com"},
		"plane_id must":       {"plane_id", "Edge"},
	} {
		if _, err := values(pairs...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzParseID(f *testing.F) {
	for _, seed := range []string{"DataPlane/team/edge", "ClusterBuildPlane/ci", "workflow/ci", "DataPlane/edge", "data//edge", "Plane/a", ""} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		id, err := plane.ParseID(text)
		if err != nil {
			return
		}
		if again, err := plane.ParseID(id.String()); err != nil || again != id {
			t.Errorf("%q is read as %s, which is read as %v (%v)", text, id, again, err)
		}
	})
}
