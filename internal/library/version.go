package library

import (
	"cmp"
	"slices"
	"strings"

	"github.com/Masterminds/semver/v3"
)

// sortNewestFirst orders by semantic version. Versions that are none come last, in reverse order of their text.
func sortNewestFirst(entries []Entry) {
	slices.SortFunc(entries, func(a, b Entry) int {
		return cmp.Or(compareVersions(b.Version, a.Version), strings.Compare(b.Version, a.Version))
	})
}

func compareVersions(a, b string) int {
	first, firstErr := semver.NewVersion(a)
	second, secondErr := semver.NewVersion(b)
	switch {
	case firstErr != nil && secondErr != nil:
		return 0
	case firstErr != nil:
		return -1
	case secondErr != nil:
		return 1
	}
	return first.Compare(second)
}
