package library

import (
	"context"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/source"
)

// place is a folder or file, by the path that leads to it from the user's and by its path without links.
type place struct {
	location, real string
}

func (p place) child(name string) place {
	return place{filepath.Join(p.location, name), filepath.Join(p.real, name)}
}

func resolve(location string) (place, fs.FileInfo, error) {
	direct, err := filepath.Abs(location)
	if err == nil {
		direct, err = filepath.EvalSymlinks(direct)
	}
	var info fs.FileInfo
	if err == nil {
		info, err = os.Stat(direct)
	}
	if err != nil {
		return place{}, nil, source.Unreadable(location, err)
	}
	return place{filepath.Clean(location), direct}, info, nil
}

// scan finds the features under one path, sorted by source.
func scan(ctx context.Context, loader *feature.Loader, path string) ([]Entry, fault.List, error) {
	if path == "" {
		return nil, nil, fault.New("Path is empty", `A path names a folder or a file. Write "." for the working folder.`)
	}
	root, info, err := resolve(path)
	if err != nil {
		return nil, nil, err
	}
	all := visit{loader: loader}
	if info.IsDir() {
		all.folders = []place{root}
	} else {
		all.describe(root)
	}
	seen := map[string]bool{}
	for len(all.folders)+len(all.links) > 0 {
		// Links go last, so that a folder that is also reached through one is listed under its own name.
		if len(all.folders) == 0 {
			all.folders, all.links = all.links, nil
		}
		if err := all.descend(ctx, seen); err != nil {
			return nil, nil, err
		}
	}
	slices.SortStableFunc(all.entries, func(a, b Entry) int { return strings.Compare(a.Source, b.Source) })
	return all.entries, all.warnings, nil
}

// descend visits the waiting folders in parallel, and gathers what they hold in a fixed order.
func (v *visit) descend(ctx context.Context, seen map[string]bool) error {
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	visits := make([]visit, len(v.folders))
	for i, folder := range v.folders {
		if seen[folder.real] {
			continue
		}
		seen[folder.real] = true
		visits[i].loader = v.loader
		group.Go(func() error {
			if ctx.Err() == nil {
				visits[i].folder(folder)
			}
			return ctx.Err()
		})
	}
	err := group.Wait()
	v.folders = nil
	for _, done := range visits {
		v.entries = append(v.entries, done.entries...)
		v.warnings = append(v.warnings, done.warnings...)
		v.folders = append(v.folders, done.folders...)
		v.links = append(v.links, done.links...)
	}
	return err
}
