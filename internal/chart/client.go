// Package chart resolves Helm charts and renders them in process, without a cluster.
//
// A chart is rendered in two ways. Routing and Render run single templates through package trace, which tells what
// each part of the output depends on. Check gives the whole chart to Helm's own engine, and confirms that the two
// agree. Loading, sub-charts, conditions and the merging of values are Helm's in both.
package chart

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/opencontainers/go-digest"
	"helm.sh/helm/v3/pkg/chartutil"

	"github.com/patchbay/terraform-provider-patchbay/internal/chart/pull"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/memo"
)

// DefaultKubeVersion is the Kubernetes version that charts see unless another is set. It follows client-go.
const DefaultKubeVersion = "1.37.0"

// Options configure a Client. The zero value is valid.
type Options struct {
	KubeVersion string
	// APIVersions are added to those that Kubernetes itself serves.
	APIVersions []string
	Pull        pull.Options
	// Unknown is set while any of the above is not known. Resolve then fails with feature.ErrNotYet, and in an
	// Inline chart .Capabilities is unknown.
	Unknown bool
}

// Fingerprint covers the options that can change what a chart renders to.
func (o Options) Fingerprint() string {
	return digest.FromString(fmt.Sprintf("%q %q", o.KubeVersion, o.APIVersions)).Encoded()
}

// Capabilities returns what charts learn about the cluster.
func (o Options) Capabilities() (*chartutil.Capabilities, error) {
	if o.KubeVersion == "" {
		o.KubeVersion = DefaultKubeVersion
	}
	version, err := chartutil.ParseKubeVersion(o.KubeVersion)
	if err != nil {
		return nil, fault.New("Bad Kubernetes version", "A Kubernetes version looks like %q. Found %q.", DefaultKubeVersion, o.KubeVersion)
	}
	capabilities := chartutil.DefaultCapabilities.Copy()
	capabilities.KubeVersion = *version
	capabilities.APIVersions = slices.Concat(capabilities.APIVersions, o.APIVersions)
	return capabilities, nil
}

// Client resolves charts, and pulls and parses each of them once. It is safe for concurrent use.
type Client struct {
	options  Options
	puller   *pull.Puller
	remote   memo.Map[pull.Source, pulled]
	local    memo.Map[localKey, *content]
	contents memo.Map[string, *content]
	routings memo.Map[routingKey, *Routing]

	mutex sync.Mutex
	// cached has a check for each chart that came from the cache without a word to its server.
	cached []func(context.Context) error
}

// NewClient returns a Client. It touches neither the disk nor the network.
func NewClient(options Options) *Client {
	return &Client{options: options, puller: pull.New(options.Pull)}
}

// ConfirmPins fails if a pinned chart that this client took from the cache has since been published again, in which
// case Helm would install another chart than the one that was planned. It is meant for apply, so that a plan needs
// no server. Each server is asked once, and one that cannot be reached is no error.
func (c *Client) ConfirmPins(ctx context.Context) error {
	c.mutex.Lock()
	checks := slices.Clone(c.cached)
	c.mutex.Unlock()
	results := make([]error, len(checks))
	var running sync.WaitGroup
	for i, check := range checks {
		running.Go(func() { results[i] = check(ctx) })
	}
	running.Wait()
	var faults fault.List
	for _, err := range results {
		faults.Add(err)
	}
	return faults.Err()
}

func (c *Client) rememberCached(source pull.Source, have digest.Digest) {
	var once sync.Once
	var err error
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.cached = append(c.cached, func(ctx context.Context) error {
		once.Do(func() { err = c.puller.Confirm(ctx, source, have) })
		return err
	})
}
