// Package pratexo reads and renders Pratexo features: a manifest, files to deploy, and patch files that say what an
// input or a route changes in them.
package pratexo

import (
	"bytes"
	"context"
	"os"
	"path/filepath"
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/chart"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/memo"
	"github.com/patchbay/terraform-provider-patchbay/internal/source"
	"github.com/patchbay/terraform-provider-patchbay/internal/telemetry"
)

const formatName = "pratexo"

var manifestNames = []string{"manifest.yaml", "manifest.yml"}

// Format reads Pratexo features. It parses a source once, however many features use it.
type Format struct {
	charts      *chart.Client
	definitions memo.Map[selection, *definition]
}

// New returns the format. The client may be nil as long as no Helm feature is loaded.
func New(charts *chart.Client) *Format { return &Format{charts: charts} }

type selection struct {
	tree   *source.Tree
	choice string
}

// Name implements feature.Format.
func (*Format) Name() string { return formatName }

// Recognizes implements feature.Format.
func (*Format) Recognizes(location string) bool {
	for _, name := range manifestNames {
		file := filepath.Join(featureDir(location), name)
		if _, err := os.Lstat(file); err == nil {
			// Kubernetes objects are often saved under this name too.
			data, _ := source.ReadFile(file)
			return !bytes.HasPrefix(data, []byte("apiVersion:")) && !bytes.Contains(data, []byte("\napiVersion:"))
		}
	}
	return false
}

// featureDir lets a source name the manifest in place of its folder.
func featureDir(location string) string {
	if slices.Contains(manifestNames, filepath.Base(location)) {
		return filepath.Dir(location)
	}
	return location
}

// Describe implements feature.Format.
func (*Format) Describe(location string) ([]feature.Outline, error) {
	root, err := os.OpenRoot(featureDir(location))
	if err != nil {
		return nil, source.Unreadable(location, err)
	}
	defer func() { _ = root.Close() }()
	files := diskFolder{root}
	variants, _, err := readVariants(files)
	if err != nil {
		return nil, err
	}
	outlines := make([]feature.Outline, len(variants))
	for i, v := range variants {
		documents, err := readInputFiles(files, v)
		if err != nil {
			return nil, err
		}
		outlines[i] = v.outline
		outlines[i].Inputs = documents.describe()
	}
	return outlines, nil
}

// Load implements feature.Format.
func (f *Format) Load(ctx context.Context, request *feature.Request) (*feature.Feature, error) {
	if err := request.Refuse(formatName, "library", "environment", "secrets", "external_files"); err != nil {
		return nil, err
	}
	tree, err := request.Open(featureDir(request.Source))
	if err != nil {
		return nil, err
	}
	parsed := true
	d, err := f.definitions.Get(selection{tree, request.Select}, func() (*definition, error) {
		parsed = false
		return readDefinition(tree, request.Select)
	})
	telemetry.Cache(ctx, formatName, "source", parsed)
	if err != nil {
		return nil, err
	}
	r, warnings, err := newRenderer(d, request.Settings)
	if err != nil {
		return nil, err
	}
	loaded := &feature.Feature{Outline: d.outline, Renderer: r, Warnings: slices.Concat(d.warnings, warnings)}
	if d.chart != nil {
		if r.release, err = f.loadRelease(ctx, d); err != nil {
			return nil, err
		}
		loaded.Chart = r.release.describe()
	}
	return loaded, nil
}
