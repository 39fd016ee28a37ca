package pull

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"net/url"
	"os"
	"strings"
	"syscall"

	"go.yaml.in/yaml/v3"
	"helm.sh/helm/v3/pkg/helmpath"
	orasregistry "oras.land/oras-go/v2/registry"
	"oras.land/oras-go/v2/registry/remote/auth"
	"oras.land/oras-go/v2/registry/remote/credentials"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// Login is for a registry or a repository, and all charts below its URL.
type Login struct {
	// URL may be a bare host.
	URL, Username, Password string
}

// Location parses the login's URL, and reports whether it names a server that charts can come from.
func (l Login) Location() (*url.URL, bool) {
	address := l.URL
	if !IsRemote(address) {
		address = "//" + address
	}
	location, err := url.Parse(address)
	if err != nil || location.Host == "" || location.User != nil {
		return nil, false
	}
	scheme := location.Scheme
	return location, scheme == "" || scheme == "oci" || scheme == "https" || scheme == "http"
}

// closest returns the login with the longest path that covers target, or nil. A login for HTTPS is never sent in
// the clear.
func closest(logins []Login, target *url.URL) *Login {
	var best *Login
	longest := -1
	for i, login := range logins {
		location, valid := login.Location()
		if !valid || !strings.EqualFold(location.Host, target.Host) || location.Scheme == "https" && target.Scheme == "http" {
			continue
		}
		if path := strings.TrimSuffix(location.Path, "/") + "/"; strings.HasPrefix(target.Path+"/", path) && len(path) > longest {
			best, longest = &logins[i], len(path)
		}
	}
	return best
}

// registryLogin looks in the options, then where `helm registry login` and `docker login` leave theirs.
func (p *Puller) registryLogin(chart orasregistry.Reference) auth.CredentialFunc {
	target := &url.URL{Scheme: "https", Host: chart.Registry, Path: "/" + chart.Repository}
	if p.options.PlainHTTP {
		target.Scheme = "http"
	}
	if login := closest(p.options.Logins, target); login != nil {
		return auth.StaticCredential(chart.Host(), auth.Credential{Username: login.Username, Password: login.Password})
	}
	return savedRegistryLogin
}

func savedRegistryLogin(ctx context.Context, host string) (auth.Credential, error) {
	options := credentials.StoreOptions{DetectDefaultNativeStore: true}
	var stores []credentials.Store
	path := cmp.Or(os.Getenv("HELM_REGISTRY_CONFIG"), helmpath.ConfigPath("registry", "config.json"))
	// Helm itself may leave an empty file, which ORAS refuses.
	if info, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) || err == nil && info.Size() > 0 {
		store, err := credentials.NewStore(path, options)
		if err != nil {
			return auth.EmptyCredential, unreadableLogins(path)
		}
		stores = append(stores, store)
	}
	if store, err := credentials.NewStoreFromDocker(options); err == nil {
		stores = append(stores, store)
	}
	if len(stores) == 0 {
		return auth.EmptyCredential, nil
	}
	login, err := credentials.Credential(credentials.NewStoreWithFallbacks(stores[0], stores[1:]...))(ctx, host)
	if err != nil && strings.Contains(err.Error(), "invalid config format") { // ORAS does not export this error.
		err = unreadableLogins("The saved login for " + host)
	}
	return login, err
}

// repositoryLogin looks in the options, then where `helm repo add` leaves its own.
func (p *Puller) repositoryLogin(target *url.URL) (*Login, error) {
	if login := closest(p.options.Logins, target); login != nil {
		return login, nil
	}
	path := cmp.Or(os.Getenv("HELM_REPOSITORY_CONFIG"), helmpath.ConfigPath("repositories.yaml"))
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.ENOTDIR) {
		return nil, nil
	}
	var file struct{ Repositories []Login }
	if err != nil || yaml.Unmarshal(text, &file) != nil {
		return nil, unreadableLogins(path)
	}
	if login := closest(file.Repositories, target); login != nil && login.Username != "" {
		return login, nil
	}
	return nil, nil
}

// unreadableLogins leaves out the parser's reason, which may quote a password.
func unreadableLogins(what string) error {
	return fault.New("Cannot read Helm's logins", "%s is not valid. Repair it, or give the login in the provider's helm.registries.", what)
}
