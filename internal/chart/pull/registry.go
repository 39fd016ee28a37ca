package pull

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/Masterminds/semver/v3"
	ocispec "github.com/opencontainers/image-spec/specs-go/v1"
	"oras.land/oras-go/v2"
	"oras.land/oras-go/v2/errdef"
	"oras.land/oras-go/v2/registry/remote"
	"oras.land/oras-go/v2/registry/remote/auth"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

const (
	ociPrefix        = "oci://"
	chartLayer       = "application/vnd.cncf.helm.chart.content.v1.tar+gzip"
	legacyChartLayer = "application/tar+gzip"
)

// registry is a chart in an OCI registry.
type registry struct {
	repository *remote.Repository
	// name is the address without a tag or digest.
	name    string
	version string
	// manifest is the digest in the address, if any.
	manifest string
}

// SplitOCI takes the tag and the digest off an oci:// address.
func SplitOCI(address string) (name, tag, manifest string) {
	name, manifest, _ = strings.Cut(strings.TrimSuffix(address, "/"), "@")
	if colon := strings.LastIndex(name, ":"); colon > strings.LastIndex(name, "/") && strings.Count(name, "/") > 2 {
		name, tag = name[:colon], name[colon+1:]
	}
	return name, tag, manifest
}

func (p *Puller) newRegistry(source Source) (origin, error) {
	name, tag, manifest := SplitOCI(source.Address)
	if tag != "" && source.Version != "" && versionOf(tag) != source.Version {
		return nil, fault.New("Bad chart version", "The address %s names the version %q, but %q is asked for.",
			source.Shown(), tag, source.Version)
	}
	if tag != "" {
		source.Version = versionOf(tag)
	}
	reference := strings.TrimPrefix(name, ociPrefix)
	if manifest != "" {
		reference += "@" + manifest
	}
	repository, err := remote.NewRepository(reference)
	if err != nil {
		return nil, fault.New("Bad chart address", "%s is not of the form oci://host/path/chart: %v.", source.Shown(), err)
	}
	client := &auth.Client{Client: p.client, Cache: auth.NewCache(), Credential: p.registryLogin(repository.Reference)}
	client.SetUserAgent(userAgent)
	repository.Client, repository.PlainHTTP = client, p.options.PlainHTTP
	return &registry{repository: repository, name: name, version: source.Version, manifest: manifest}, nil
}

// A tag cannot hold the plus sign of a version, so Helm writes an underscore.
func versionOf(tag string) string { return strings.ReplaceAll(tag, "_", "+") }
func tagOf(version string) string { return strings.ReplaceAll(version, "+", "_") }

func (r *registry) key(version string) string { return r.name + " " + version + " " + r.manifest }

func (r *registry) pin() (string, bool) { return r.version, r.manifest != "" || isExact(r.version) }

func (r *registry) find(ctx context.Context) (listing, error) {
	version, reference := r.version, r.manifest
	if _, err := semver.NewVersion(version); err != nil && reference == "" {
		offered, err := r.versions(ctx)
		if err != nil {
			return listing{}, err
		}
		if version, err = choose(r.name, version, offered); err != nil {
			return listing{}, err
		}
	}
	if reference == "" {
		reference = tagOf(version)
	} else if err := r.checkTag(ctx); err != nil {
		return listing{}, err
	}
	layer, err := r.layer(ctx, reference)
	if errors.Is(err, errdef.ErrNotFound) {
		offered, _ := r.versions(ctx) // They only improve the message.
		err = missingVersion(r.name, versionOf(reference), offered)
	}
	if err != nil {
		return listing{}, err
	}
	return listing{version: version, digest: layer.Digest, download: func(ctx context.Context) ([]byte, error) {
		body, err := r.repository.Fetch(ctx, layer)
		if err != nil {
			return nil, err
		}
		defer func() { _ = body.Close() }()
		return readBody(body, layer.Size)
	}}, nil
}

// checkTag refuses a digest that is another version's, as Helm does. The version need not have a tag.
func (r *registry) checkTag(ctx context.Context) error {
	if r.version == "" {
		return nil
	}
	if tagged, err := r.repository.Resolve(ctx, tagOf(r.version)); err == nil && tagged.Digest.String() != r.manifest {
		return fault.New("Bad chart version", "Version %q of %s has the digest %s, but the address names %s.",
			r.version, r.name, tagged.Digest, r.manifest)
	}
	return nil
}

func (r *registry) versions(ctx context.Context) ([]string, error) {
	var versions []string
	err := r.repository.Tags(ctx, "", func(tags []string) error {
		for _, tag := range tags {
			if _, err := semver.StrictNewVersion(versionOf(tag)); err == nil {
				versions = append(versions, versionOf(tag))
			}
		}
		return nil
	})
	if statusOf(err) == http.StatusNotFound {
		return nil, nil
	}
	return versions, err
}

// layer finds the chart's archive in a manifest, or in the first manifest of an index that has one.
func (r *registry) layer(ctx context.Context, reference string) (ocispec.Descriptor, error) {
	const mostManifests = 16
	for queue, next := []string{reference}, 0; next < min(len(queue), mostManifests); next++ {
		_, text, err := oras.FetchBytes(ctx, r.repository, queue[next], oras.DefaultFetchBytesOptions)
		if err != nil {
			return ocispec.Descriptor{}, err
		}
		var manifest struct{ Layers, Manifests []ocispec.Descriptor }
		if err := json.Unmarshal(text, &manifest); err != nil {
			return ocispec.Descriptor{}, fmt.Errorf("its manifest is not valid: %w", err)
		}
		if i := slices.IndexFunc(manifest.Layers, isChartLayer); i >= 0 {
			return manifest.Layers[i], nil
		}
		for _, listed := range manifest.Manifests {
			queue = append(queue, listed.Digest.String())
		}
	}
	return ocispec.Descriptor{}, fault.New("Not a chart", "%s holds no layer of the type %s at %q. It may be a container image.",
		r.name, chartLayer, reference)
}

func isChartLayer(layer ocispec.Descriptor) bool {
	return layer.MediaType == chartLayer || layer.MediaType == legacyChartLayer
}
