// Package ucs reads NVIDIA UCS microservices as features, and renders them to Kubernetes manifests.
//
// NVIDIA's tools build a Helm chart per microservice, and fill it in when an application is built. This package gives
// the objects that such a chart would install, directly. Helm runs only on what authors wrote as templates.
package ucs

import (
	"bytes"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"sync"

	"github.com/patchbay/terraform-provider-patchbay/internal/chart"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/ucs/manifest"
	"github.com/patchbay/terraform-provider-patchbay/internal/memo"
	"github.com/patchbay/terraform-provider-patchbay/internal/source"
)

// Name is the name of the format.
const Name = "ucs"

var manifestNames = []string{"manifest.yaml", "manifest.yml"}

// telltale matches a line that only a UCS manifest has, so that a broken one is still recognised.
var telltale = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?m)(^|\r)[^#\r\n]*\btype["']?\s*:\s*["']?msapplication|(^|\r)(chartName|(in|e)gress-endpoints)\s*:`)
})

// Format implements feature.Format.
type Format struct {
	charts        *chart.Client
	microservices memo.Map[*source.Tree, *microservice]
}

// New returns the format. Charts resolves pre-built charts, and runs templates.
func New(charts *chart.Client) *Format { return &Format{charts: charts} }

// Name implements feature.Format.
func (*Format) Name() string { return Name }

// Recognizes takes a microservice's folder, or the manifest in it.
func (*Format) Recognizes(location string) bool {
	data, err := source.ReadFile(manifestIn(folderOf(location)))
	// Without its zero bytes, UTF-16 reads well enough for this.
	return err == nil && telltale().Match(bytes.ReplaceAll(data, []byte{0}, nil))
}

// Describe reads only the manifest.
func (*Format) Describe(location string) ([]feature.Outline, error) {
	file := manifestIn(folderOf(location))
	data, err := source.ReadFile(file)
	if err != nil {
		return nil, err
	}
	parsed, err := manifest.Parse(filepath.ToSlash(file), data)
	if err != nil {
		return nil, err
	}
	return []feature.Outline{parsed.Outline}, nil
}

func folderOf(location string) string {
	if slices.Contains(manifestNames, filepath.Base(location)) {
		return filepath.Dir(location)
	}
	return location
}

func manifestIn(folder string) string {
	for _, name := range manifestNames {
		if _, err := os.Lstat(filepath.Join(folder, name)); err == nil {
			return filepath.Join(folder, name)
		}
	}
	return filepath.Join(folder, manifestNames[0])
}
