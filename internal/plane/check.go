package plane

import (
	"net"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/kube"
	"github.com/patchbay/terraform-provider-patchbay/internal/pki"
)

// Check finds the mistakes that show without a cluster or a clock. It passes over each rule that reads one of the
// arguments that are still unknown.
func (s Spec) Check(unknown ...string) fault.List {
	rules := []struct {
		reads string
		check func() fault.List
	}{
		{"name", func() fault.List { return kube.CheckName(s.Name, "name") }},
		{"namespace", func() fault.List { return kube.CheckShortName(s.Namespace, "namespace") }},
		{"name plane_id", s.checkPlaneID},
		{"client_ca client_ca_secret", s.checkOneCA},
		{"", s.checkCertificates},
		{"client_ca_secret namespace", s.checkSecret},
		{"type", s.checkType},
		{"type observer_url", s.checkObserverIsSet},
		{"", s.checkURLs},
		{"gateway", s.checkGateway},
		{"secret_store", func() fault.List { return kube.CheckName(s.SecretStore, "secret_store") }},
		{"observability_plane namespace", s.checkLink},
		{"labels", func() fault.List { return kube.CheckLabels(s.Labels) }},
		{"annotations", func() fault.List { return kube.CheckAnnotations(s.Annotations) }},
		{"type namespace gateway observability_plane", s.checkRelease},
	}
	var faults fault.List
	for _, rule := range rules {
		if !slices.ContainsFunc(strings.Fields(rule.reads), func(argument string) bool { return slices.Contains(unknown, argument) }) {
			faults = append(faults, rule.check()...)
		}
	}
	return faults
}

// CheckLifetime judges the dates of the client CA. One that expired while registered draws only a warning, since an
// error would stop every plan, even that which destroys the plane.
func (s Spec) CheckLifetime(registeredCA string, now time.Time) fault.List {
	bundle, _ := pki.Parse(s.ClientCA) // Check reports text that does not parse.
	faults := pki.CheckLifetime(bundle, now).On("client_ca")
	for i := range faults {
		faults[i].Warning = faults[i].Warning || s.ClientCA == registeredCA
	}
	return faults
}

func (s Spec) checkPlaneID() fault.List {
	if s.PlaneID == "" && len(kube.CheckName(s.Name)) == 0 && len(kube.CheckShortName(s.Name)) > 0 {
		return fault.List{fault.New("Plane needs a plane_id",
			"The name %q cannot serve as the plane ID, which has no dots and at most 63 characters. Set plane_id.", s.Name).On("name")}
	}
	return kube.CheckShortName(s.PlaneID, "plane_id")
}

func (s Spec) checkOneCA() fault.List {
	switch {
	case s.ClientCA == "" && s.ClientCASecret == nil:
		return fault.List{fault.New("Plane has no client CA",
			"Set client_ca to a PEM certificate, or set client_ca_secret. Without one the gateway refuses every agent.").On("client_ca")}
	case s.ClientCA != "" && s.ClientCASecret != nil:
		return fault.List{fault.New("Plane has two client CAs",
			"Set client_ca or client_ca_secret, not both: the gateway would ignore the Secret.").On("client_ca_secret")}
	}
	return nil
}

func (s Spec) checkCertificates() fault.List {
	var faults fault.List
	read := func(argument, text string) pki.Bundle {
		if text == "" {
			return nil
		}
		bundle, err := pki.ParseArgument(argument, text)
		faults.Add(err)
		return bundle
	}
	client, server := read("client_ca", s.ClientCA), read("server_ca", s.ServerCA)
	return append(faults, pki.CheckClientCA(client, server).On("client_ca")...)
}

func (s Spec) checkSecret() fault.List {
	secret := s.ClientCASecret
	if secret == nil {
		return nil
	}
	faults := slices.Concat(kube.CheckName(secret.Name, "client_ca_secret", "name"),
		kube.CheckShortName(orZero(secret.Namespace), "client_ca_secret", "namespace"))
	if s.Namespace == "" && secret.Namespace == nil {
		faults = append(faults, fault.New("Secret needs a namespace",
			"A cluster-scoped plane has no namespace in which to look for Secret %q. Set client_ca_secret.namespace.", secret.Name).On("client_ca_secret"))
	}
	if secret.Key == "tls.key" {
		faults = append(faults, fault.New("Private key given as a certificate",
			`The key "tls.key" of a Secret holds a private key. The CA is under "ca.crt".`).On("client_ca_secret", "key"))
	}
	return faults
}

func (s Spec) checkType() fault.List {
	if !s.Type.valid() {
		return fault.List{fault.New("Invalid plane type", "%q is not one of: %s.", s.Type, fault.Choices(TypeNames())).On("type")}
	}
	var faults fault.List
	only := func(argument string, isSet bool, types ...string) {
		if isSet && !slices.Contains(types, string(s.Type)) {
			faults = append(faults, fault.New("Argument does not fit the plane's type",
				"A plane of type %q has no %s. These types have: %s.", s.Type, argument, fault.Choices(types)).On(argument))
		}
	}
	only("gateway", s.Gateway != nil, "data")
	only("secret_store", s.SecretStore != "", "data", "workflow", "build")
	only("observability_plane", s.Observability != nil, "data", "workflow", "build")
	only("observer_url", s.ObserverURL != "", "observability")
	only("rca_agent_url", s.RCAAgentURL != "", "observability")
	only("finops_agent_url", s.FinOpsAgentURL != "", "observability")
	return faults
}

func (s Spec) checkObserverIsSet() fault.List {
	if s.Type != Observability || s.ObserverURL != "" {
		return nil
	}
	return fault.List{fault.New("Plane has no observer_url",
		"An observability plane needs observer_url, at which the control plane reaches its Observer.").On("observer_url")}
}

func (s Spec) checkURLs() fault.List {
	return slices.Concat(checkURL("observer_url", s.ObserverURL), checkURL("rca_agent_url", s.RCAAgentURL),
		checkURL("finops_agent_url", s.FinOpsAgentURL))
}

func checkURL(argument, text string) fault.List {
	parsed, err := url.Parse(text)
	switch {
	case text == "":
		return nil
	case err != nil || parsed.Scheme != "http" && parsed.Scheme != "https" || parsed.Hostname() == "":
		return fault.List{fault.New("Invalid URL", `%s must start with "https://" or "http://" and a host.`, argument).On(argument)}
	case isClusterLocal(parsed.Hostname()):
		return fault.List{fault.Warn("URL is cluster-local", "The control plane calls %s directly, not through the agent, and %q "+
			"resolves only inside one cluster. Unless both planes share that cluster, give an address that the control plane can reach.",
			argument, parsed.Hostname()).On(argument)}
	}
	return nil
}

func isClusterLocal(host string) bool {
	if ip := net.ParseIP(host); ip != nil {
		return ip.IsLoopback()
	}
	host = strings.TrimSuffix(strings.ToLower(host), ".")
	return !strings.Contains(host, ".") || strings.HasSuffix(host, ".svc") || strings.HasSuffix(host, ".cluster.local")
}

func (s Spec) checkGateway() fault.List {
	if s.Gateway == nil {
		return nil
	}
	return s.Gateway.check()
}

func (s Spec) checkLink() fault.List {
	var problem fault.Fault
	switch target := s.Observability; {
	case target == nil:
		return nil
	case target.Type != "" && target.Type != Observability:
		problem = fault.New("Not an observability plane", "Plane %q has type %q, but must have type %q.", target.Name, target.Type, Observability)
	case target.Namespace != "" && s.Namespace == "":
		problem = fault.New("Observability plane is out of reach",
			"A cluster-scoped plane links only to a cluster-scoped observability plane, but %q is in namespace %q.", target.Name, target.Namespace)
	case target.Namespace != "" && target.Namespace != s.Namespace:
		problem = fault.New("Observability plane is out of reach",
			"A plane links to an observability plane that is cluster-scoped or in its own namespace, %q, but %q is in %q.",
			s.Namespace, target.Name, target.Namespace)
	default:
		return kube.CheckShortName(target.Name, "observability_plane", "name")
	}
	return fault.List{problem.On("observability_plane")}
}
