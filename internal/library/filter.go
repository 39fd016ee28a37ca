package library

import (
	"path"
	"slices"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// matchGlob is path.Match for ids, in which a slash is a sign like any other.
func matchGlob(glob, id string) (bool, error) {
	return path.Match(strings.ReplaceAll(glob, "/", "\x00"), strings.ReplaceAll(id, "/", "\x00"))
}

func matchesAny(globs []string, id string) bool {
	return slices.ContainsFunc(globs, func(glob string) bool {
		matched, _ := matchGlob(glob, id) // checkGlobs has refused the malformed ones.
		return matched
	})
}

func checkGlobs(globs []string, argument string) fault.List {
	var faults fault.List
	for _, glob := range globs {
		if _, err := matchGlob(glob, ""); err != nil {
			faults.Add(fault.New("Invalid glob", `A glob may hold *, ?, a closed class such as [a-z] or [^0-9], and \ `+
				"before a sign that stands for itself. Found %q.", glob).On(argument))
		}
	}
	return faults
}

func (q Query) keeps(id string) bool {
	return (len(q.Include) == 0 || matchesAny(q.Include, id)) && !matchesAny(q.Exclude, id)
}

// idle warns of includes and overrides that match no feature, since that is usually a slip of the pen.
func (q Query) idle(entries []Entry) fault.List {
	ids := make([]string, len(entries))
	for i, entry := range entries {
		ids[i] = entry.ID
	}
	var warnings fault.List
	for _, glob := range q.Include {
		if !slices.ContainsFunc(ids, func(id string) bool { return matchesAny([]string{glob}, id) }) {
			warnings.Add(fault.Warn("Glob matches no feature", "No id matches %q. The ids are: %s.",
				glob, fault.Choices(ids)).On("include"))
		}
	}
	for _, override := range q.Overrides {
		if !slices.ContainsFunc(ids, override.matches) {
			warnings.Add(fault.Warn("Override matches no feature", "No id matches %s. The ids are: %s.",
				override.selector(), fault.Choices(ids)).On("overrides"))
		}
	}
	return warnings
}
