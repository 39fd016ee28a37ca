package pull

import (
	"context"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"

	"github.com/opencontainers/go-digest"
	"go.yaml.in/yaml/v3"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// archiveTypes is what Helm asks for. Some forges answer anything else with a page about the file.
const archiveTypes = "application/gzip,application/octet-stream"

// repository is a chart that an index.yaml lists.
type repository struct {
	puller  *Puller
	source  Source
	address *url.URL
}

// archiveURL is a chart at a URL of its own. Nothing lists its digest, so it is taken never to change.
type archiveURL struct{ repository }

// index lists the versions of each chart.
type index map[string][]indexEntry

type indexEntry struct {
	Version, Digest string
	URLs            []string
}

type indexSlot struct {
	sync.Mutex
	entries index
}

func (p *Puller) newRepository(source Source, address *url.URL) (origin, error) {
	switch {
	case IsArchive(source.Address):
		return archiveURL{repository{p, source, address}}, nil
	case source.Name == "":
		return nil, fault.New("Chart has no name", "%s is a repository, so the chart's name is needed too.", source.Shown())
	}
	return repository{p, source, address.JoinPath("/")}, nil
}

func (a archiveURL) key(string) string { return a.source.Address }

func (a archiveURL) pin() (string, bool) { return "", true }

func (a archiveURL) find(context.Context) (listing, error) {
	return listing{download: func(ctx context.Context) ([]byte, error) { return a.get(ctx, a.address, archiveTypes) }}, nil
}

func (r repository) key(version string) string {
	return r.address.String() + " " + r.source.Name + " " + version
}

func (r repository) pin() (string, bool) { return r.source.Version, isExact(r.source.Version) }

func (r repository) find(ctx context.Context) (listing, error) {
	charts, err := r.index(ctx)
	if err != nil {
		return listing{}, err
	}
	entry, err := r.choose(charts)
	if err != nil {
		return listing{}, err
	}
	// Repositories that have moved their charts to a registry keep an index that points there.
	if strings.HasPrefix(entry.URLs[0], ociPrefix) {
		moved, err := r.puller.origin(Source{Address: entry.URLs[0], Version: entry.Version})
		if err != nil {
			return listing{}, err
		}
		return moved.find(ctx)
	}
	location, err := r.resolve(entry.URLs[0])
	download := func(ctx context.Context) ([]byte, error) { return r.get(ctx, location, archiveTypes) }
	return listing{version: entry.Version, digest: entry.digest(), download: download}, err
}

// digest is empty if the index gives none that is valid.
func (e indexEntry) digest() digest.Digest {
	if sum := digest.NewDigestFromEncoded(digest.SHA256, strings.TrimPrefix(e.Digest, "sha256:")); sum.Validate() == nil {
		return sum
	}
	return ""
}

func (r repository) choose(charts index) (indexEntry, error) {
	entries, found := charts[r.source.Name]
	if !found {
		return indexEntry{}, fault.New("No such chart", "%s has no chart %q. Its charts are: %s.",
			r.source.Shown(), r.source.Name, fault.Choices(slices.Collect(maps.Keys(charts))))
	}
	offered := make([]string, len(entries))
	for i, entry := range entries {
		offered[i] = entry.Version
	}
	version, err := choose(fmt.Sprintf("%q in %s", r.source.Name, r.source.Shown()), r.source.Version, offered)
	if err != nil {
		return indexEntry{}, err
	}
	entry := entries[slices.Index(offered, version)]
	if len(entry.URLs) == 0 {
		return indexEntry{}, fmt.Errorf("its index gives no URL for version %s", version)
	}
	return entry, nil
}

// index downloads a repository's index once, however many of its charts are wanted. Failures are not remembered.
func (r repository) index(ctx context.Context) (index, error) {
	location := r.address.JoinPath("index.yaml")
	slot, _ := r.puller.indexes.Get(location.String(), func() (*indexSlot, error) { return &indexSlot{}, nil })
	slot.Lock()
	defer slot.Unlock()
	if slot.entries != nil {
		return slot.entries, nil
	}
	text, err := r.get(ctx, location, "*/*")
	if statusOf(err) == http.StatusNotFound {
		return nil, fault.New("Not a chart repository", "%s has no index.yaml.", r.source.Shown())
	}
	if err != nil {
		return nil, err
	}
	if slot.entries, err = parseIndex(text); err != nil || slot.entries == nil {
		return nil, fault.New("Not a chart repository", "The index.yaml of %s is not an index of charts.", r.source.Shown())
	}
	return slot.entries, nil
}

// parseIndex does not use package document: an index is often far beyond its limits, and needs no positions.
func parseIndex(text []byte) (index, error) {
	var file struct{ Entries index }
	if err := yaml.Unmarshal(text, &file); err != nil {
		return nil, err
	}
	return file.Entries, nil
}

// resolve follows a link in the index. As in Helm, a relative one keeps the repository's query.
func (r repository) resolve(link string) (*url.URL, error) {
	location, err := url.Parse(link)
	if err != nil || location.IsAbs() {
		return location, err
	}
	location = r.address.ResolveReference(location)
	location.RawQuery = r.address.RawQuery
	return location, nil
}

func (r repository) get(ctx context.Context, location *url.URL, accept string) ([]byte, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, location.String(), http.NoBody)
	if err != nil {
		return nil, err
	}
	request.Header.Set("User-Agent", userAgent)
	request.Header.Set("Accept", accept)
	scope := location
	if sameOrigin(location, r.address) {
		scope = r.address
	}
	login, err := r.puller.repositoryLogin(scope)
	if err != nil {
		return nil, err
	}
	if login != nil {
		request.SetBasicAuth(login.Username, login.Password)
	}
	response, err := r.puller.client.Do(request)
	if err != nil {
		return nil, err
	}
	defer func() { _ = response.Body.Close() }()
	if response.StatusCode != http.StatusOK {
		return nil, statusError(response.StatusCode)
	}
	return readBody(response.Body, response.ContentLength)
}

func sameOrigin(a, b *url.URL) bool { return a.Scheme == b.Scheme && strings.EqualFold(a.Host, b.Host) }
