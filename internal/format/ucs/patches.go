package ucs

import (
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/format/ucs/objects"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
	"github.com/patchbay/terraform-provider-patchbay/internal/patch"
)

// patchesOf returns the user's patches of one file. Output reports those that name no file.
func (r *rendering) patchesOf(path string) []patch.UserPatch {
	if r.settings.Patches == nil {
		return nil
	}
	entries, _ := patch.ByFile(r.settings.Patches, []string{path})
	return slices.DeleteFunc(entries, func(entry patch.UserPatch) bool { return entry.Path != path })
}

// patch applies the user's patches of a file to its value.
func (r *rendering) patch(path string, value any) any {
	for _, entry := range r.patchesOf(path) {
		patched, err := patch.Apply(value, entry.Operations)
		if err != nil {
			r.faults.Add(entry.Blame(err))
			return mark.With(nil, mark.Unknown)
		}
		value = patched
	}
	return value
}

func (r *rendering) patched(all []objects.Object) []objects.Object {
	all = slices.Clone(all)
	for i, object := range all {
		all[i].Value = r.patch(object.Path(), object.Value)
	}
	return all
}
