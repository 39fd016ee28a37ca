// Package library finds the features under some folders, and knows which of them fit together.
//
// It reads only what feature.Loader.Describe reads, so it knows no format, uses no network and renders nothing.
package library

import (
	"context"
	"maps"
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
)

// Query says where to search and what to keep.
type Query struct {
	// Paths are folders or files. Of two features with one id and version, that of the later path wins.
	Paths []string
	// Include and Exclude are globs on ids. An empty Include keeps every id.
	Include, Exclude []string
	// Overrides apply in order.
	Overrides []Override
}

// Entry is one version of one feature.
type Entry struct {
	feature.Outline
	Source string
	// Alternatives are the other values of Select that give this id and version from the same source.
	Alternatives []string
	// Replaced lists the sources that hold this id and version too, and lost to this one.
	Replaced []string
	// Info is what the overrides say, or nil.
	Info any

	// real is Source without links, and path the index of the path that led to it.
	real string
	path int
}

// Library is the result of a search. It is immutable.
type Library struct {
	// Warnings tell of features that could not be read, and of parts of the query that did nothing.
	Warnings fault.List
	versions map[string][]Entry
}

// Search lists the features under the query's paths. It fails only if the query is wrong or a path is missing.
// Such faults are attached to "paths", "include", "exclude" or "overrides"; warnings about features, to nothing.
func Search(ctx context.Context, loader *feature.Loader, query Query) (*Library, error) {
	faults := slices.Concat(checkGlobs(query.Include, "include"), checkGlobs(query.Exclude, "exclude"))
	library := &Library{versions: map[string][]Entry{}}
	var entries []Entry
	for i, path := range query.Paths {
		found, warnings, err := scan(ctx, loader, path)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		faults = append(faults, fault.From(err).On("paths")...)
		library.Warnings = append(library.Warnings, warnings...)
		for _, entry := range found {
			entry.path = i
			entries = append(entries, entry)
		}
	}
	if err := faults.Err(); err != nil {
		return nil, err
	}
	library.Warnings = append(library.Warnings, query.idle(entries)...)
	for _, entry := range entries {
		if query.keeps(entry.ID) && query.override(&entry) {
			library.add(entry)
		}
	}
	for _, versions := range library.versions {
		sortNewestFirst(versions)
	}
	return library, nil
}

func (l *Library) add(entry Entry) {
	versions := l.versions[entry.ID]
	i := slices.IndexFunc(versions, func(other Entry) bool { return other.Version == entry.Version })
	if i < 0 {
		l.versions[entry.ID] = append(versions, entry)
		return
	}
	earlier := &versions[i]
	if earlier.real == entry.real {
		// Paths may overlap, and one source may deploy a feature in several ways.
		if entry.Select != earlier.Select && !slices.Contains(earlier.Alternatives, entry.Select) {
			earlier.Alternatives = append(earlier.Alternatives, entry.Select)
		}
		earlier.path = entry.path
		return
	}
	if earlier.path == entry.path {
		l.Warnings.Add(fault.Warn("Feature is in the library twice",
			"This has the id %q and the version %q, and so has %s, which is left out. Remove one, or list their "+
				"folders as separate paths with the one that should win last.",
			entry.ID, entry.Version, earlier.Source).At(entry.Position))
	}
	entry.Replaced = slices.DeleteFunc(append(earlier.Replaced, earlier.Source),
		func(source string) bool { return source == entry.Source })
	*earlier = entry
}

// IDs returns the id of every feature, sorted.
func (l *Library) IDs() []string { return slices.Sorted(maps.Keys(l.versions)) }

// Versions returns the versions of a feature, newest first, or none if the library lacks it.
func (l *Library) Versions(id string) []Entry { return l.versions[id] }

// Find returns exactly this version of a feature, or the newest if version is empty.
func (l *Library) Find(id, version string) (Entry, bool) {
	for _, entry := range l.versions[id] {
		if version == "" || entry.Version == version {
			return entry, true
		}
	}
	return Entry{}, false
}
