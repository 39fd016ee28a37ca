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

func (r *rendering) patch(value any, patches []patch.UserPatch) any {
	for _, entry := range patches {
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
		all[i].Value = r.patch(object.Value, r.patchesOf(object.Path()))
	}
	return all
}
