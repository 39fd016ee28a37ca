// Package openchoreo renders OpenChoreo's Components and workflows offline, and makes a Component a feature.
//
// The packages below it do the work: manifest reads the YAML, release and workflow render it, dialect evaluates
// templates for both, structural handles schemas, and overlay applies the patches of traits.
package openchoreo

import (
	"context"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/manifest"
	"github.com/patchbay/terraform-provider-patchbay/internal/memo"
	"github.com/patchbay/terraform-provider-patchbay/internal/source"
	"github.com/patchbay/terraform-provider-patchbay/internal/telemetry"
)

// Name is the name of the format.
const Name = "openchoreo"

// Format implements feature.Format. It reads and parses each source once. Its zero value is ready for use.
type Format struct {
	trees   memo.Map[string, *source.Tree]
	indexes memo.Map[*source.Tree, *manifest.Index]
}

// Name implements feature.Format.
func (*Format) Name() string { return Name }

// extensions are those of the files that count in a folder. A file that is named directly may have any.
func extensions() []string { return []string{".yaml", ".yml"} }

// componentKind ignores the case of the kind, so that reading the file can say what is wrong with it.
var componentKind = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`kind["']?\s*:\s*["']?(?i:Component)\b`) })

// Recognizes reports whether the file, or any YAML file in the folder, seems to hold a Component.
func (*Format) Recognizes(location string) bool {
	root, err := filepath.EvalSymlinks(location)
	if err != nil {
		return false
	}
	found, visited := false, 0
	// A folder that cannot be walked is not recognized, and the loader says why.
	_ = filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		switch visited++; {
		case err != nil:
			return err
		case entry.IsDir() && path != root && source.Ignored(entry.Name()):
			return fs.SkipDir
		case !entry.IsDir() && (path == root || slices.Contains(extensions(), strings.ToLower(filepath.Ext(path)))):
			found = holdsComponent(path)
		}
		if found || visited > source.MaxFiles {
			return fs.SkipAll
		}
		return nil
	})
	return found
}

func holdsComponent(path string) bool {
	data, err := source.ReadFile(path)
	if err != nil {
		return false
	}
	text, err := document.Decode(path, data)
	if err != nil {
		text = string(data)
	}
	return manifest.MentionsGroup(text) && componentKind().MatchString(text)
}

// opener reads a file, or the files of a folder that have the extensions.
type opener func(location string, extensions ...string) (*source.Tree, error)

// open is the opener for whatever is not part of a feature's digest.
func (f *Format) open(location string, extensions ...string) (*source.Tree, error) {
	return f.trees.Get(location, func() (*source.Tree, error) { return source.Open(location, extensions...) })
}

// read indexes a source and its libraries.
func (f *Format) read(ctx context.Context, open opener, location string, libraries []string) (manifest.Set, error) {
	var set manifest.Set
	var faults fault.List
	for i, location := range append([]string{location}, libraries...) {
		index, err := f.index(ctx, open, location)
		if set = append(set, index); i > 0 {
			faults = append(faults, fault.From(err).On("library")...)
		} else {
			faults.Add(err)
		}
	}
	return set, faults.Err()
}

func (f *Format) index(ctx context.Context, open opener, location string) (*manifest.Index, error) {
	tree, err := open(location, extensions()...)
	if err != nil {
		return nil, err
	}
	cached := true
	index, err := f.indexes.Get(tree, func() (*manifest.Index, error) {
		cached = false
		return manifest.Read(tree)
	})
	telemetry.Cache(ctx, Name, "source", cached)
	return index, err
}
