package patch

import (
	"slices"
	"unicode/utf8"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// File is a file that is being patched. One goroutine uses it; Fresh gives another its own.
type File struct {
	// Compose is set for a Compose file, in which a variable's dollar signs are doubled.
	Compose bool

	name string
	// parsed is nil for a file that is neither YAML nor JSON, whose one document is its text.
	parsed    *document.File
	documents []draft
	// empty lists the documents that were empty in the source.
	empty []int
	// These stay set even if the secret is removed again, so that a file's place in the output does not depend on
	// operations that are still unknown.
	secret, maybeSecret bool
	// copied is the size of all that operations have copied so far.
	copied size
}

// Read parses a file by its name: as YAML, as JSON, or else as plain text.
func Read(name string, data []byte) (*File, error) {
	if _, structured := document.SyntaxOf(name); structured {
		parsed, err := document.Parse(name, data)
		if err != nil {
			return nil, err
		}
		return Open(parsed), nil
	}
	text, err := string(data), error(nil)
	if !IsText(data) {
		text, err = document.Decode(name, data)
	}
	return &File{name: name, documents: []draft{{value: text}}}, err
}

// IsText reports whether data is UTF-8 text as it stands.
func IsText(data []byte) bool { return utf8.Valid(data) && !slices.Contains(data, 0) }

// Open starts from a file that is already parsed.
func Open(parsed *document.File) *File {
	file := &File{name: parsed.Name, parsed: parsed}
	for i, root := range parsed.Documents {
		file.documents = append(file.documents, draft{value: root.Value()})
		if root.Kind == document.Null {
			file.empty = append(file.empty, i)
		}
	}
	return file
}

// Unknown returns a file of which nothing is known yet.
func Unknown() *File { return &File{documents: []draft{{value: unknownWith()}}} }

// Fresh returns a copy of a file that has not been patched, without parsing it again.
func (f *File) Fresh() *File {
	fresh := *f
	fresh.documents = slices.Clone(f.documents)
	return &fresh
}

// Conceal marks as secret the places that find returns for each document. The keys of a map there stay readable.
func (f *File) Conceal(find func(document any) []Pointer) {
	for _, d := range f.filled() {
		for _, pointer := range find(d.value) {
			f.secret = true
			value, err := Lookup(d.value, pointer)
			if err != nil {
				continue
			}
			concealed := mark.With(value, mark.Secret)
			if inner, marks := mark.Peel(value); marks.Has(mark.Unknown) {
				// Whether it has keys is not known, so neither is the twin.
				concealed = mark.With(value, mark.MaybeSecret)
			} else if kindOf(inner) == document.Map {
				concealed = mark.With(mark.MapMembers(inner, func(member any) any { return mark.With(member, mark.Secret) }), marks)
			}
			_ = d.change(annotate, pointer, concealed) // The place was just found.
		}
	}
}

// Result is a patched file.
type Result struct {
	// Content is empty when Marks has Unknown.
	Content string
	Marks   mark.Set
	// Redacted is the masked twin, when Marks has Secret.
	Redacted        string
	RedactedUnknown bool
}

// Write returns the file's text, in which only what the operations changed has changed.
func (f *File) Write() (Result, error) {
	values := make([]any, len(f.documents))
	for i, d := range f.documents {
		values[i] = d.value
	}
	result := Result{Marks: mark.Of(values)}
	switch {
	case f.secret:
		result.Marks = result.Marks&^mark.MaybeSecret | mark.Secret
	case f.maybeSecret:
		result.Marks |= mark.Unknown | mark.MaybeSecret
	}
	var err error
	if !result.Marks.Has(mark.Unknown) {
		if result.Content, err = f.text(values); err != nil {
			return Result{}, err
		}
	}
	if result.Marks.Has(mark.Secret) {
		masked, _ := mark.Redact(values).([]any)
		if result.RedactedUnknown = mark.Of(masked).Has(mark.Unknown); !result.RedactedUnknown {
			result.Redacted, err = f.text(masked)
		}
	}
	return result, err
}

func (f *File) text(values []any) (string, error) {
	if f.parsed == nil {
		return mark.TextOf(values[0]).String(), nil
	}
	trails := make([]*document.Trail, len(values))
	for i, d := range f.documents {
		trails[i] = d.trail
	}
	plain, _ := mark.Strip(values).([]any)
	return f.parsed.Rewrite(plain, trails)
}
