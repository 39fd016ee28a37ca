package patch

import (
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// target returns the document that an operation is meant for, or nil if that is not known yet. Of several, it is the
// one that the operation names, or else the only one in which its pointers lead somewhere.
func (f *File) target(operation Operation) (*draft, error) {
	filled := f.filled()
	switch {
	case operation.Verb == unknownVerb:
		return nil, nil
	case operation.Document != nil && *operation.Document >= len(filled):
		return nil, fault.New("No such document", "there is no document %d. The file has %d, counted from 0.",
			*operation.Document, len(filled))
	case operation.Document != nil:
		return filled[*operation.Document], nil
	case len(filled) == 1:
		return filled[0], nil
	}
	needed := operation.Path.Pointer
	if operation.inserts() && len(needed) > 0 {
		needed = needed[:len(needed)-1]
	}
	var fitting []int
	for i, d := range filled {
		if _, marks := mark.Peel(d.value); marks.Has(mark.Unknown) {
			return nil, nil
		}
		if exists(d.value, needed) && (operation.From == nil || operation.From.ToVariables || exists(d.value, operation.From.Pointer)) {
			fitting = append(fitting, i)
		}
	}
	switch len(fitting) {
	case 0:
		return nil, fault.New(missingPath, `none of the file's %d documents has %s. To create it, name one `+
			`with "document", counted from 0.`, len(filled), needed.place())
	case 1:
		return filled[fitting[0]], nil
	}
	return nil, fault.New("Patch is ambiguous", `the path fits the documents %v of the file. Name one with "document".`, fitting)
}

// filled returns the documents that count: those that are not empty, or else the first.
func (f *File) filled() []*draft {
	var filled []*draft
	for i := range f.documents {
		if !slices.Contains(f.empty, i) {
			filled = append(filled, &f.documents[i])
		}
	}
	if len(filled) == 0 {
		return []*draft{&f.documents[0]}
	}
	return filled
}

// lookup reads what an operation's path points at.
func (f *File) lookup(operation Operation, variables any) (any, error) {
	if operation.Path.ToVariables {
		return lookupVariable(variables, operation.Path.Pointer)
	}
	target, err := f.target(operation)
	if err != nil {
		return nil, err
	}
	if target == nil {
		return unknownWith(f.Value()), nil
	}
	return Lookup(target.value, operation.Path.Pointer)
}

// Get returns the value at a reference as the file's consumer reads it. Its errors end a sentence.
func (f *File) Get(reference Reference, document *int, variables any) (any, error) {
	value, err := f.lookup(Operation{Verb: Test, Path: reference, Document: document}, variables)
	if f.Compose && !reference.ToVariables {
		value = replaceInStrings(value, "$$", "$")
	}
	return withSettledKeys(value), err
}

// Value returns the file's document, or a list if it has several.
func (f *File) Value() any {
	filled := f.filled()
	if len(filled) == 1 {
		return filled[0].value
	}
	values := make([]any, len(filled))
	for i, d := range filled {
		values[i] = d.value
	}
	return values
}
