package chart

import (
	"bytes"
	"errors"
	"io/fs"
	"path"
	"slices"
	"sync"
	"text/template/parse"

	"github.com/opencontainers/go-digest"
	helmchart "helm.sh/helm/v3/pkg/chart"
	"helm.sh/helm/v3/pkg/chart/loader"
	"helm.sh/helm/v3/pkg/ignore"
	"sigs.k8s.io/yaml"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/memo"
	"github.com/patchbay/terraform-provider-patchbay/internal/source"
)

const chartFile = "Chart.yaml"

// content is what charts with one digest share, wherever they come from.
type content struct {
	digest   string
	metadata helmchart.Metadata
	// load parses the chart. The result is shared, and must not be changed.
	load func() (*helmchart.Chart, error)

	trees    memo.Map[parsedFile, map[string]*parse.Tree]
	schemas  memo.Map[string, compiledSchema]
	variants memo.Map[variantKey, *variant]
}

func (c *Client) archiveContent(data []byte) (*content, error) {
	sum := digest.FromBytes(data).String()
	return c.contents.Get(sum, func() (*content, error) {
		var size unpackedSize
		metadata, err := size.addArchive(bytes.NewReader(data), 0)
		if err != nil {
			return nil, err
		}
		return newContent(sum, metadata, func() (*helmchart.Chart, error) { return loader.LoadArchive(bytes.NewReader(data)) })
	})
}

func (c *Client) folderContent(folder *source.Tree) (*content, error) {
	sum := "sha256:" + folder.Digest
	return c.contents.Get(sum, func() (*content, error) {
		metadata, _ := folder.File(chartFile)
		return newContent(sum, metadata.Data, func() (*helmchart.Chart, error) { return loadFolder(folder) })
	})
}

func newContent(sum string, metadata []byte, load func() (*helmchart.Chart, error)) (*content, error) {
	if metadata == nil {
		return nil, fault.New("Not a chart", "The chart has no %s at its top.", chartFile)
	}
	found := &content{digest: sum}
	if err := yaml.Unmarshal(metadata, &found.metadata); err != nil {
		return nil, fault.New("Chart is not valid", "Its %s cannot be read: %v.", chartFile, err)
	}
	found.load = sync.OnceValues(func() (*helmchart.Chart, error) {
		loaded, err := load()
		if err != nil {
			return nil, invalidChart(err)
		}
		if err := checkInstallable(loaded); err != nil {
			return nil, err
		}
		reuseKeys(loaded)
		return loaded, nil
	})
	return found, nil
}

func invalidChart(err error) error {
	if known, ok := errors.AsType[fault.Fault](err); ok {
		return known
	}
	return fault.New("Chart is not valid", "Helm cannot load the chart: %v.", err)
}

func checkInstallable(loaded *helmchart.Chart) error {
	if kind := loaded.Metadata.Type; kind != "" && kind != "application" {
		return fault.New("Chart cannot be installed", "%q is a %s chart, and only application charts can be installed.", loaded.Name(), kind)
	}
	var missing []string
	for _, wanted := range loaded.Metadata.Dependencies {
		if !slices.ContainsFunc(loaded.Dependencies(), func(sub *helmchart.Chart) bool { return sub.Name() == wanted.Name }) {
			missing = append(missing, wanted.Name)
		}
	}
	if len(missing) > 0 {
		return fault.New("Chart lacks a dependency", "The %s of %q lists %s, which is missing from its charts folder. "+
			"Run `helm dependency build` on the chart.", chartFile, loaded.Name(), fault.Choices(missing))
	}
	return nil
}

// loadFolder is Helm's loader.LoadDir for files that are already in memory.
func loadFolder(folder *source.Tree) (*helmchart.Chart, error) {
	patterns, _ := folder.File(ignore.HelmIgnore)
	rules, err := ignore.Parse(bytes.NewReader(patterns.Data))
	if err != nil {
		return nil, err
	}
	rules.AddDefaults()
	var size unpackedSize
	var files []*loader.BufferedFile
	for _, file := range folder.Files {
		if isIgnored(rules, file.Path) {
			continue
		}
		if err := size.addFile(file.Path, int64(len(file.Data)), bytes.NewReader(file.Data), 0); err != nil {
			return nil, err
		}
		files = append(files, &loader.BufferedFile{Name: file.Path, Data: bytes.TrimPrefix(file.Data, []byte(document.ByteOrderMark))})
	}
	return loader.LoadFiles(files)
}

func isIgnored(rules *ignore.Rules, file string) bool {
	for name := file; name != "."; name = path.Dir(name) {
		if rules.Ignore(name, entryKind{folder: name != file}) {
			return true
		}
	}
	return false
}

// entryKind answers the one question that Helm's ignore rules ask about a file.
type entryKind struct {
	fs.FileInfo
	folder bool
}

func (k entryKind) IsDir() bool { return k.folder }
