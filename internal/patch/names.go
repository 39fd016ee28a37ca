package patch

import (
	"path"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// Resolve returns the one of a feature's paths that a name means: the path itself, or its base name.
func Resolve(name string, paths []string) (string, error) {
	cleaned := path.Clean(strings.ReplaceAll(norm.NFC.String(name), `\`, "/"))
	if cleaned == ".." || strings.HasPrefix(cleaned, "../") || path.IsAbs(cleaned) {
		return "", fault.New("Path leaves the feature", "A feature patches only its own files, but %q lies outside its folder.", name)
	}
	isPath := strings.ContainsAny(name, `/\`)
	matches := slices.DeleteFunc(slices.Clone(paths), func(candidate string) bool {
		return candidate != cleaned && (isPath || path.Base(candidate) != cleaned)
	})
	switch len(matches) {
	case 0:
		return "", fault.New("No such file", "The feature has no file %q. Its files are: %s.", name, fault.Choices(paths))
	case 1:
		return matches[0], nil
	}
	for i, match := range matches {
		if !strings.Contains(match, "/") {
			matches[i] = "./" + match
		}
	}
	return "", fault.New("File name is ambiguous", "Several files are named %q. Write one of these paths: %s.",
		name, fault.Choices(matches))
}

// UserPatch is one entry of the argument "patches".
type UserPatch struct {
	// Name is the entry's key, and Path the file that it means.
	Name, Path string
	Operations []Operation
}

// Blame attaches the faults in err, which may be nil, to the entry.
func (p UserPatch) Blame(err error) error { return fault.From(err).On("patches", p.Name).Err() }

// ByFile reads the argument "patches" for a feature with these files. While the argument is unknown as a whole,
// every file gets an operation that makes it unknown.
func ByFile(patches any, paths []string) ([]UserPatch, error) {
	inner, marks := mark.Peel(patches)
	var entries []UserPatch
	if marks.Has(mark.Unknown) {
		for _, file := range paths {
			entries = append(entries, UserPatch{file, file, []Operation{{Verb: unknownVerb}}})
		}
		return entries, nil
	}
	var faults fault.List
	object, _ := inner.(map[string]any)
	for _, name := range document.SortedKeys(object) {
		entry := UserPatch{Name: name}
		var err error
		entry.Path, err = Resolve(name, paths)
		faults.Add(entry.Blame(err))
		entry.Operations, err = Parse(object[name])
		faults.Add(entry.Blame(err))
		entries = append(entries, entry)
	}
	return entries, faults.Err()
}

// Unknown reports whether nothing can be said yet of what the entry does to its file.
func (p UserPatch) Unknown() bool {
	return slices.ContainsFunc(p.Operations, func(o Operation) bool { return o.Verb == unknownVerb })
}
