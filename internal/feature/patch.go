package feature

import (
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
	"github.com/patchbay/terraform-provider-patchbay/internal/patch"
)

// Patched returns a rendered file with one of the user's patches applied to its text, and to its masked twin.
// Where a format still has the file as a value, patch.Apply traces marks more finely.
func (f File) Patched(entry patch.UserPatch) (File, error) {
	if f.Marks.Has(mark.Unknown) || entry.Unknown() {
		f.Content, f.Marks = "", f.Marks|mark.Unknown
	} else {
		result, err := patchText(f.Path, f.Content, f.Marks, entry.Operations)
		if err != nil {
			return f, entry.Blame(err)
		}
		f.Content, f.Marks = result.Content, f.Marks|result.Marks
	}
	if !f.Marks.Has(mark.Secret) {
		return f, nil
	}
	if f.RedactedUnknown = f.RedactedUnknown || entry.Unknown(); !f.RedactedUnknown {
		changes := slices.DeleteFunc(slices.Clone(entry.Operations), func(o patch.Operation) bool { return o.Verb == patch.Test })
		result, err := patchText(f.Path, f.Redacted, 0, changes)
		if err != nil {
			// The patch reaches into what the mask hides.
			result.Content = mark.Mask
		}
		f.Redacted, f.RedactedUnknown = result.Content, result.Marks.Has(mark.Unknown)
	}
	return f, nil
}

func patchText(path, text string, marks mark.Set, operations []patch.Operation) (patch.Result, error) {
	file, err := patch.Read(path, []byte(text))
	if err == nil {
		err = file.Apply(operations, nil)
	}
	if err != nil && marks.Has(mark.Secret) {
		return patch.Result{}, fault.New(fault.From(err)[0].Summary,
			"The patch does not apply to %s. That file is sensitive, so what was found is not shown.", path)
	}
	if err != nil {
		return patch.Result{}, err
	}
	return file.Write()
}
