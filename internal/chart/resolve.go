package chart

import (
	"cmp"
	"context"
	"encoding/json"
	"io/fs"
	"path"
	"path/filepath"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/chart/pull"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/source"
	"github.com/patchbay/terraform-provider-patchbay/internal/telemetry"
)

// Reference is a chart as a feature names it.
type Reference struct {
	// Address is an oci:// reference, the URL of a repository or of an archive, or a path from Dir inside Tree.
	Address string
	// Name picks the chart in a repository.
	Name string
	// Version is exact, a range, or empty for the newest. A path or the URL of an archive needs none.
	Version string
	Tree    *source.Tree
	Dir     string
	// Position is where the feature says all this, and Format is the feature's format, for metrics.
	Position fault.Position
	Format   string
}

// Chart is a resolved chart. It is immutable, and parsed only when something is rendered.
type Chart struct {
	client    *Client
	content   *content
	reference Reference
	// origin is where the chart's files are, for messages.
	origin string
	// local is the chart's path in the reference's tree, if it lies there.
	local string
	// listed is the version that a server has the chart under, which need not be the one in its Chart.yaml.
	listed string
	// number gives a number in the values the type that templates see.
	number func(json.Number) any
	// routing is a feature's own routing template, if it has one.
	routing routingFile
}

type pulled struct {
	content *content
	version string
}

type localKey struct {
	tree *source.Tree
	path string
}

// Resolve finds a chart and its digest, and pulls it unless it is local or in the cache.
func (c *Client) Resolve(ctx context.Context, reference Reference) (*Chart, error) {
	if c.options.Unknown {
		return nil, feature.ErrNotYet
	}
	resolved := &Chart{client: c, reference: reference, number: helmNumber}
	var err error
	if pull.IsRemote(reference.Address) {
		from := pull.Source{Address: reference.Address, Name: reference.Name, Version: reference.Version}
		resolved.origin = strings.TrimSuffix(from.Shown(), "/")
		var got pulled
		got, err = c.remote.Get(from, func() (pulled, error) { return c.pull(ctx, reference.Format, from) })
		resolved.content, resolved.listed = got.content, got.version
	} else if resolved.local, err = localPath(reference); err == nil {
		resolved.origin = reference.Tree.Locate(resolved.local)
		key := localKey{reference.Tree, resolved.local}
		resolved.content, err = c.local.Get(key, func() (*content, error) { return c.read(key) })
	}
	if err != nil {
		return nil, resolved.placed(err)
	}
	return resolved, nil
}

func (c *Client) pull(ctx context.Context, format string, from pull.Source) (pulled, error) {
	step := telemetry.Pull(format, from.Shown())
	archive, err := c.puller.Pull(ctx, from, func(data []byte) error {
		_, err := c.archiveContent(data)
		return err
	})
	telemetry.Cache(ctx, format, "chart", archive.Cached)
	if archive.Cached {
		c.rememberCached(from, archive.Digest)
	} else {
		step.End(ctx, err)
	}
	if err != nil {
		return pulled{}, err
	}
	unpacked, err := c.archiveContent(archive.Data)
	return pulled{unpacked, archive.Version}, err
}

func localPath(reference Reference) (string, error) {
	address := strings.ReplaceAll(reference.Address, `\`, "/")
	local := path.Join(reference.Dir, address)
	if address == "" || path.IsAbs(address) || filepath.VolumeName(address) != "" || !fs.ValidPath(local) {
		return "", fault.New("Chart is outside the feature", "A chart's address is a URL, or a relative path that stays "+
			"inside the feature's folder. Found %q.", reference.Address)
	}
	return local, nil
}

func (c *Client) read(key localKey) (*content, error) {
	if file, isFile := key.tree.File(key.path); isFile {
		return c.archiveContent(file.Data)
	}
	var files []source.File
	for _, file := range key.tree.Under(key.path) {
		file.Path = strings.TrimPrefix(file.Path, key.path+"/")
		files = append(files, file)
	}
	if len(files) == 0 {
		return nil, fault.New("No such chart", "There is no folder or archive at %s. A chart on a server has an "+
			"address that starts with oci:// or https://.", key.tree.Locate(key.path))
	}
	return c.folderContent(source.NewTree("", files))
}

// placed puts the faults that have no position at the reference.
func (c *Chart) placed(err error) error {
	var faults fault.List
	for _, found := range fault.From(err) {
		faults = append(faults, found.At(cmp.Or(found.Position, c.reference.Position)))
	}
	return faults
}

// Holds reports whether a path in the reference's tree is part of the chart.
func (c *Chart) Holds(file string) bool {
	return c.local != "" && (c.local == "." || file == c.local || strings.HasPrefix(file, c.local+"/"))
}

// Describe says where the chart is, in the terms of helm_release.
func (c *Chart) Describe(valuesFile string) *feature.Chart {
	address, metadata := c.reference.Address, c.content.metadata
	described := &feature.Chart{Name: metadata.Name, Version: metadata.Version, Digest: c.content.digest, ValuesFile: valuesFile}
	switch {
	case c.local != "":
		// Helm takes a bare "a/b" for a chart in a repository once it cannot find the folder.
		if described.Reference = c.origin; filepath.IsLocal(c.origin) {
			described.Reference = "./" + c.origin
		}
	case pull.IsArchive(address):
		described.Reference = address
	case strings.HasPrefix(address, "oci://"):
		name, _, manifest := pull.SplitOCI(address)
		slash := strings.LastIndex(name, "/")
		described.Repository, described.Reference = name[:slash], name[slash+1:]
		if manifest != "" {
			described.Reference += "@" + manifest
		}
	default:
		described.Repository, described.Reference = address, c.reference.Name
	}
	described.Version = cmp.Or(c.listed, described.Version)
	return described
}
