package patch

import (
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// Apply returns a value with the user's operations applied.
func Apply(value any, operations []Operation) (any, error) {
	file := &File{documents: []draft{{value: value}}}
	err := file.Apply(operations, nil)
	return file.documents[0].value, err
}

// draft is one document as the operations so far have left it.
type draft struct {
	value any
	// trail is nil until the document is first changed.
	trail *document.Trail
}

func (d *draft) change(action action, pointer Pointer, value any) error {
	trail := d.trail
	if action == annotate {
		trail = nil
	} else if trail == nil {
		d.trail = &document.Trail{}
		trail = d.trail
	}
	changed, err := change{action, pointer, value}.apply(d.value, trail)
	if err == nil {
		d.value = changed
	}
	return err
}

// Apply applies operations in order, and stops at the first that fails. Variables is an object, or nil.
func (f *File) Apply(operations []Operation, variables any) error {
	for _, operation := range operations {
		operation = f.withoutSelf(operation)
		if err := f.apply(operation, variables); err != nil {
			return operation.explain(err, f.name)
		}
	}
	return nil
}

// withoutSelf lets the user start pointers with /self, as a feature's own do, in files that have no such key.
func (f *File) withoutSelf(operation Operation) Operation {
	if operation.number == 0 || slices.ContainsFunc(f.documents, func(d draft) bool { return exists(d.value, Pointer{selfRoot}) }) {
		return operation
	}
	self := Pointer{selfRoot}
	if self.Contains(operation.Path.Pointer) && (len(operation.Path.Pointer) > 1 || !operation.inserts()) {
		operation.Path.Pointer = operation.Path.Pointer[1:]
	}
	if operation.From != nil && self.Contains(operation.From.Pointer) {
		operation.From = &Reference{Pointer: operation.From.Pointer[1:]}
	}
	return operation
}

func (o Operation) inserts() bool { return o.Verb == Add || o.Verb == Copy || o.Verb == Move }

func exists(value any, pointer Pointer) bool {
	_, err := Lookup(value, pointer)
	return err == nil
}

func (f *File) apply(operation Operation, variables any) error {
	if operation.Verb == Test {
		return f.test(operation, variables)
	}
	target, err := f.target(operation)
	if err != nil {
		return err
	}
	value, err := f.operand(operation, target, variables)
	if err != nil {
		return err
	}
	if operation.Verb == Copy {
		if err := f.copied.add(value); err != nil {
			return err
		}
	}
	f.secret = f.secret || mark.Of(value).Has(mark.Secret)
	f.maybeSecret = f.maybeSecret || mark.Of(value).Has(mark.MaybeSecret)
	if target == nil {
		for i, d := range f.documents {
			f.documents[i].value = unknownWith(d.value, value)
		}
		return nil
	}
	path := operation.Path.Pointer
	switch operation.Verb {
	case Remove:
		return target.change(erase, path, nil)
	case Replace:
		return target.change(overwrite, path, value)
	case TextReplacement:
		return f.replaceText(target, path, operation.Variable, value)
	case Move:
		return move(target, operation.From.Pointer, path, value)
	}
	return target.change(insert, path, value)
}

// operand returns the value that an operation writes.
func (f *File) operand(operation Operation, target *draft, variables any) (any, error) {
	switch from := operation.From; {
	case from == nil:
		return operation.Value, nil
	case from.ToVariables:
		value, err := lookupVariable(variables, from.Pointer)
		if f.Compose {
			value = replaceInStrings(value, "$", "$$")
		}
		return mark.With(value, mark.Literal), err
	case target == nil:
		return nil, nil
	default:
		return Lookup(target.value, from.Pointer)
	}
}

func lookupVariable(variables any, pointer Pointer) (any, error) {
	if variables == nil {
		variables = map[string]any{}
	}
	return Lookup(map[string]any{variablesRoot: variables}, append(Pointer{variablesRoot}, pointer...))
}

func move(target *draft, from, path Pointer, value any) error {
	switch {
	case slices.Equal(from, path):
		return nil
	case from.Contains(path):
		return fault.New("Cannot move a value into itself", "the path lies inside %s, which is being moved.", from.place())
	}
	if err := target.change(erase, from, nil); err != nil {
		return err
	}
	return target.change(insert, path, value)
}

func (f *File) test(operation Operation, variables any) error {
	found, err := f.lookup(operation, variables)
	if err != nil || (mark.Of(found) | mark.Of(operation.Value)).Has(mark.Unknown) {
		return err
	}
	if !document.Equal(mark.Strip(found), mark.Strip(operation.Value)) {
		if mark.Of(found).Has(mark.Secret) {
			return fault.New("Test failed", "the sensitive value there is not the expected one.")
		}
		return fault.New("Test failed", "expected %s, but found %s.", mark.Show(operation.Value), mark.Show(found))
	}
	return nil
}
