package outdir

import (
	"path/filepath"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
)

// CheckOutside refuses output that would change the digest of a feature that it was rendered from.
func (t Target) CheckOutside(features []*feature.Feature) error {
	if t.Dir == "" {
		return nil
	}
	readers := map[string]*feature.Feature{}
	for _, f := range features {
		for _, location := range f.Sources {
			readers[realPath(location)] = f
		}
	}
	dir := realPath(t.Dir)
	for _, file := range t.Files {
		for place := filepath.Join(dir, file.Path); filepath.Dir(place) != place; place = filepath.Dir(place) {
			if f := readers[place]; f != nil {
				return fault.New("Output lies inside a source", "%s would lie inside what the feature %q is read from (%s), so "+
					"every apply would change that feature. Choose another folder.", position(t.Dir, file.Path), f.Name(), fault.Choices(f.Sources))
			}
		}
	}
	return nil
}

// realPath makes a path absolute, and follows links in as much of it as exists.
func realPath(path string) string {
	path, _ = filepath.Abs(path) // Without a working folder, no source could have been read.
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	if parent := filepath.Dir(path); parent != path {
		return filepath.Join(realPath(parent), filepath.Base(path))
	}
	return path
}
