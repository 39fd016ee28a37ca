// Package pull downloads chart archives from OCI registries and HTTP repositories, through a cache on disk.
//
// It speaks to registries through ORAS, as Helm does, rather than through Helm's clients, which take no context,
// have no limit on size, and cannot tell a chart's digest without downloading the chart.
package pull

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/Masterminds/semver/v3"
	"github.com/opencontainers/go-digest"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/memo"
)

// Options configure a Puller. The zero value uses the default cache, HTTPS and Helm's own logins.
type Options struct {
	CacheDir  string
	PlainHTTP bool
	Logins    []Login
}

// Source names a chart on a server.
type Source struct {
	// Address is an oci:// reference, the URL of a repository, or the URL of an archive.
	Address string
	// Name picks the chart in a repository.
	Name string
	// Version is exact, a range, or empty for the newest.
	Version string
}

// Archive is a packaged chart.
type Archive struct {
	Data   []byte
	Digest digest.Digest
	// Version is what the server lists the chart as, and empty if it was not asked for by version.
	Version string
	// Cached is set if nothing was downloaded.
	Cached bool
}

// Puller downloads charts. It is safe for concurrent use, also with other processes that share its cache.
type Puller struct {
	options Options
	cache   cache
	client  *http.Client
	indexes memo.Map[string, *indexSlot]
	// pause is the wait before the first retry.
	pause time.Duration
}

// New returns a Puller. It touches neither the disk nor the network.
func New(options Options) *Puller {
	return &Puller{options: options, cache: newCache(options.CacheDir), client: newClient(maxSilence), pause: firstPause}
}

// IsRemote reports whether an address is a URL rather than a path.
func IsRemote(address string) bool { return strings.Contains(address, "://") }

// IsArchive reports whether an address names a packaged chart rather than a repository or a folder.
func IsArchive(address string) bool {
	path, _, _ := strings.Cut(address, "?")
	return !strings.HasPrefix(path, ociPrefix) && (strings.HasSuffix(path, ".tgz") || strings.HasSuffix(path, ".tar.gz"))
}

// Shown returns the address without a login or a query, either of which may be secret.
func (s Source) Shown() string {
	address, _, _ := strings.Cut(s.Address, "?")
	scheme, rest, _ := strings.Cut(address, "://")
	authority, _, _ := strings.Cut(rest, "/")
	return scheme + "://" + rest[strings.LastIndex(authority, "@")+1:]
}

// origin is where one chart is served.
type origin interface {
	// key names the chart in the cache, if it is served at this version.
	key(version string) string
	// pin returns the version if it always means one chart, so that the cache can answer alone.
	pin() (version string, pinned bool)
	find(ctx context.Context) (listing, error)
}

// listing is a chart that a server offers. Its digest is empty if the server does not tell.
type listing struct {
	version  string
	digest   digest.Digest
	download func(ctx context.Context) ([]byte, error)
}

func isExact(version string) bool {
	_, err := semver.StrictNewVersion(strings.TrimPrefix(version, "v"))
	return err == nil
}

func (p *Puller) origin(source Source) (origin, error) {
	address, err := url.Parse(source.Address)
	switch {
	case err != nil || address.Host == "":
		return nil, fault.New("Bad chart address", "%q is not a valid URL.", source.Shown())
	case address.User != nil:
		return nil, fault.New("Bad chart address", "The address of %s holds a login, which would show in every plan. "+
			"Give it in the provider's helm.registries instead.", source.Shown())
	case address.Scheme == "oci":
		return p.newRegistry(source)
	case address.Scheme == "http" || address.Scheme == "https":
		return p.newRepository(source, address)
	}
	return nil, fault.New("Bad chart address", "A chart's URL starts with oci://, https:// or http://. Found %q.", source.Shown())
}

// Pull returns a chart from the cache, or else from its server. Nothing enters the cache unless vet accepts it.
func (p *Puller) Pull(ctx context.Context, source Source, vet func(data []byte) error) (Archive, error) {
	from, err := p.origin(source)
	if err != nil {
		return Archive{}, err
	}
	version, pinned := from.pin()
	key := from.key(version)
	if archive, found := p.cache.pinned(key); pinned && found {
		return archive, nil
	}
	unlock, err := p.cache.lock(ctx, key)
	if err != nil {
		return Archive{}, err
	}
	defer unlock()
	if archive, found := p.cache.pinned(key); pinned && found {
		return archive, nil // Whoever held the lock has pulled it.
	}
	var archive Archive
	err = p.retry(ctx, func(ctx context.Context) (err error) {
		archive, err = p.fetch(ctx, from, vet)
		return err
	})
	if err != nil {
		return Archive{}, explain(source, pinned, err)
	}
	if !pinned {
		key = from.key(archive.Version)
	}
	return archive, p.cache.store(key, archive)
}

func (p *Puller) fetch(ctx context.Context, from origin, vet func([]byte) error) (Archive, error) {
	listed, err := from.find(ctx)
	if err != nil {
		return Archive{}, err
	}
	if data, found := p.cache.blob(listed.digest); found {
		return Archive{Data: data, Digest: listed.digest, Version: listed.version, Cached: true}, nil
	}
	data, err := listed.download(ctx)
	if err != nil {
		return Archive{}, err
	}
	archive := Archive{Data: data, Digest: digest.FromBytes(data), Version: listed.version}
	if listed.digest != "" && listed.digest != archive.Digest {
		return Archive{}, transient{error: fmt.Errorf("the server lists the digest %s, but sent %s", listed.digest, archive.Digest)}
	}
	return archive, vet(data)
}

// Confirm fails if the server now lists other content under a pinned version, and then drops the pin so that the
// next Pull gets the new content. It downloads no chart, and a server that does not answer confirms everything.
func (p *Puller) Confirm(ctx context.Context, source Source, have digest.Digest) error {
	from, err := p.origin(source)
	if err != nil {
		return err
	}
	version, pinned := from.pin()
	if !pinned {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, maxConfirmation)
	defer cancel()
	listed, _ := from.find(ctx)
	if listed.digest == "" || listed.digest == have {
		return nil
	}
	return errors.Join(fault.New("Chart changed since the plan", "Version %s of %s was published again: the plan used %s, "+
		"but the server now has %s. Plan again to see what that changes.", version, source.Shown(), have, listed.digest),
		p.cache.unpin(from.key(version)))
}
