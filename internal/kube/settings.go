// Package kube is a small Kubernetes client for custom resources, built on client-go's REST client.
//
// It reaches only the cluster that its Settings name. client-go's usual loader falls back to $KUBECONFIG, to
// ~/.kube/config and to the cluster that the process runs in, so that loader is not used.
//
// Every request is retried here while its failure is transient. client-go's own retries are switched off, because
// Create has to know whether an earlier attempt may have been carried out.
package kube

import (
	"cmp"
	"maps"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"k8s.io/client-go/rest"
	"k8s.io/client-go/tools/clientcmd"
	clientcmdapi "k8s.io/client-go/tools/clientcmd/api"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// Settings say how to reach a cluster. Those that are set override the kubeconfig files, if there are any.
type Settings struct {
	ConfigPaths                          []string
	Context, ContextCluster, ContextUser string
	Host, TLSServerName, ProxyURL, CA    string
	Insecure                             bool
	Token, Username, Password            string
	ClientCertificate, ClientKey         string
	Exec                                 *Exec
}

// Exec is a credential plugin.
type Exec struct {
	APIVersion, Command string
	Args                []string
	Env                 map[string]string
}

func invalid(format string, args ...any) fault.Fault {
	return fault.New("Invalid Kubernetes settings", format, args...)
}

// Check finds the mistakes that show without reading a file, which may not have been written yet.
func (s Settings) Check() error {
	var faults fault.List
	add := func(wrong bool, detail string) {
		if wrong {
			faults = append(faults, invalid("%s", detail))
		}
	}
	noFiles := len(s.ConfigPaths) == 0
	add(noFiles && s.Host == "", "kubernetes names no cluster: set config_path or host. Patchbay never falls back to a default cluster.")
	add(slices.Contains(s.ConfigPaths, ""), "The path of a kubeconfig file is empty.")
	add(noFiles && s.Context+s.ContextCluster+s.ContextUser != "", "config_context chooses from a kubeconfig file, so it needs config_path.")
	add((s.ClientCertificate == "") != (s.ClientKey == ""), "client_certificate and client_key must be set together.")
	add(s.Insecure && s.CA != "", "insecure switches off the check that cluster_ca_certificate is for. Set one of them.")
	add(strings.HasPrefix(s.Host, "http://") && (s.Token+s.Username+s.ClientCertificate != "" || s.Exec != nil),
		"Credentials are never sent to an http:// host. Use https://.")
	// client-go's own error would quote the URL, password and all.
	proxy, err := url.Parse(s.ProxyURL)
	add(s.ProxyURL != "" && (err != nil || !slices.Contains([]string{"http", "https", "socks5"}, proxy.Scheme)),
		"proxy_url must be an http://, https:// or socks5:// URL.")
	return faults.Err()
}

func (s Settings) restConfig() (*rest.Config, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	files, err := s.load()
	if err != nil {
		return nil, err
	}
	if len(s.ConfigPaths) > 0 {
		name := cmp.Or(s.Context, files.CurrentContext)
		if files.Contexts[name] == nil && (name != "" || s.Host+s.ContextCluster == "") {
			return nil, invalid("%s has no context %q. Set config_context to one of: %s.",
				strings.Join(s.ConfigPaths, ", "), name, fault.Choices(slices.Collect(maps.Keys(files.Contexts))))
		}
	}
	if s.Token+s.Username != "" || s.Exec != nil {
		// client-go merges logins field by field, after which a file's would win over the one that was given.
		for _, user := range files.AuthInfos {
			user.Token, user.TokenFile, user.Username, user.Password, user.Exec, user.AuthProvider = "", "", "", "", nil, nil
		}
	}
	config, err := clientcmd.NewNonInteractiveClientConfig(*files, s.Context, s.overrides(), nil).ClientConfig()
	if clientcmd.IsEmptyConfig(err) {
		return nil, invalid("The chosen context of %s names no cluster.", strings.Join(s.ConfigPaths, ", "))
	} else if err != nil {
		return nil, invalid("%v.", err)
	}
	if config.AuthProvider != nil {
		return nil, invalid("The kubeconfig logs in with auth-provider %q, which Patchbay does not support. Use a credential plugin, with exec.",
			config.AuthProvider.Name)
	}
	return config, nil
}

func (s Settings) load() (*clientcmdapi.Config, error) {
	var rules clientcmd.ClientConfigLoadingRules
	for _, path := range s.ConfigPaths {
		if rest, ok := strings.CutPrefix(filepath.ToSlash(path), "~/"); ok {
			home, err := os.UserHomeDir()
			if err != nil {
				return nil, invalid("Cannot expand %s: %v.", path, err)
			}
			path = filepath.Join(home, rest)
		}
		// The loader passes over a missing file in silence.
		if _, err := os.Stat(path); err != nil {
			return nil, invalid("Cannot read the kubeconfig file: %v.", err)
		}
		rules.Precedence = append(rules.Precedence, path)
	}
	files, err := rules.Load()
	if err != nil {
		return nil, invalid("%v.", err)
	}
	return files, nil
}

func (s Settings) overrides() *clientcmd.ConfigOverrides {
	host := s.Host
	if host != "" && !strings.Contains(host, "://") {
		// client-go would take a bare host for plain HTTP, and leave the credentials out.
		host = "https://" + host
	}
	overrides := &clientcmd.ConfigOverrides{
		Context: clientcmdapi.Context{Cluster: s.ContextCluster, AuthInfo: s.ContextUser},
		ClusterInfo: clientcmdapi.Cluster{
			Server: host, TLSServerName: s.TLSServerName, ProxyURL: s.ProxyURL,
			InsecureSkipTLSVerify: s.Insecure, CertificateAuthorityData: []byte(s.CA),
		},
		AuthInfo: clientcmdapi.AuthInfo{
			Token: s.Token, Username: s.Username, Password: s.Password,
			ClientCertificateData: []byte(s.ClientCertificate), ClientKeyData: []byte(s.ClientKey),
		},
	}
	if s.Exec != nil {
		exec := &clientcmdapi.ExecConfig{
			APIVersion: s.Exec.APIVersion, Command: s.Exec.Command, Args: s.Exec.Args,
			InteractiveMode: clientcmdapi.NeverExecInteractiveMode,
		}
		for _, name := range slices.Sorted(maps.Keys(s.Exec.Env)) {
			exec.Env = append(exec.Env, clientcmdapi.ExecEnvVar{Name: name, Value: s.Exec.Env[name]})
		}
		overrides.AuthInfo.Exec = exec
	}
	return overrides
}
