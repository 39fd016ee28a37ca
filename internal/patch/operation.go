// Package patch applies the operations of RFC 6902, and textReplacement, to values and to files.
//
// It departs from the RFC in one way: add, copy and move create missing parents. It works on values with marks, so
// a secret or unknown value affects only the places that it reaches. No function changes a value that it is given.
package patch

import (
	"fmt"
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// Verb is the op of an operation.
type Verb string

// The verbs.
const (
	Add             Verb = "add"
	Remove          Verb = "remove"
	Replace         Verb = "replace"
	Move            Verb = "move"
	Copy            Verb = "copy"
	Test            Verb = "test"
	TextReplacement Verb = "textReplacement"
	// unknownVerb stands for operations that are not known until apply, and may do anything.
	unknownVerb Verb = ""
)

// Operation is one step of a patch.
type Operation struct {
	Verb Verb
	Path Reference
	// From is nil when the operation has a Value instead, or needs neither.
	From  *Reference
	Value any
	// Variable is the placeholder of a TextReplacement.
	Variable string
	// Document is nil unless the operation names one of a file's documents, counted from 0.
	Document *int
	Position fault.Position

	// number counts the user's operations from 1. It is 0 in a feature's own files, where Position tells more.
	number int
}

// Parse reads the user's list of operations, whose pointers start at the top of the file.
func Parse(list any) ([]Operation, error) {
	inner, marks := mark.Peel(list)
	if marks.Has(mark.Unknown) {
		return []Operation{{Verb: unknownVerb}}, nil
	}
	items, isList := inner.([]any)
	if !isList && inner != nil {
		return nil, fault.New("Invalid patch", "A patch is a list of operations, but found %s.", kindOf(inner))
	}
	operations := make([]Operation, len(items))
	var faults fault.List
	for i, item := range items {
		reader := operationReader{object: item, reference: func(text string) (Reference, error) {
			pointer, err := ParsePointer(text)
			return Reference{Pointer: pointer}, err
		}}
		operations[i] = reader.read()
		operations[i].number = i + 1
		for _, f := range reader.faults {
			f.Detail = fmt.Sprintf("Operation %d: %s", i+1, f.Detail)
			faults.Add(f)
		}
	}
	return operations, faults.Err()
}

// ParseRooted reads one operation of a feature's own, whose pointers start with /self or /externalVariables.
func ParseRooted(object any, position fault.Position) (Operation, error) {
	reader := operationReader{object: object, reference: ParseReference}
	operation := reader.read()
	operation.Position = position
	if operation.Verb != Test && operation.Path.ToVariables || operation.Verb == Move && operation.From != nil && operation.From.ToVariables {
		reader.faults.Add(fault.New("Variables are read-only", "A %s cannot change /%s. Use copy to put a variable in /%s.",
			operation.Verb, variablesRoot, selfRoot))
	}
	for i := range reader.faults {
		reader.faults[i].Position = position
	}
	return operation, reader.faults.Err()
}

type operationReader struct {
	object    any
	reference func(string) (Reference, error)
	unknown   bool
	faults    fault.List
}

func (r *operationReader) read() Operation {
	if inner, marks := mark.Peel(r.object); !marks.Has(mark.Unknown) {
		if _, isMap := inner.(map[string]any); !isMap {
			r.faults.Add(fault.New("Invalid operation", "An operation is a map with op and path, but found %s.", kindOf(inner)))
			return Operation{}
		}
	}
	operation := Operation{Verb: Verb(r.text("op")), Path: r.pointer("path"), Document: r.document()}
	value, hasValue := mark.Get(r.object, "value")
	from, _ := mark.Get(r.object, "from")
	verbs := []string{string(Add), string(Remove), string(Replace), string(Move), string(Copy), string(Test), string(TextReplacement)}
	switch verb := operation.Verb; {
	case verb == Move, verb == Copy, verb == TextReplacement && (from != nil || !hasValue):
		operation.From = new(r.pointer("from"))
	case !slices.Contains(verbs, string(verb)):
		if len(r.faults) == 0 && !r.unknown {
			r.faults.Add(fault.New("Unknown operation", "There is no op %q. The choices are: %s.", verb, fault.Choices(verbs)))
		}
	case verb != Remove && !hasValue:
		r.faults.Add(fault.New("Invalid operation", `The op %q needs a "value". To take one from elsewhere, use copy.`, verb))
	}
	if operation.Verb == TextReplacement {
		if operation.Variable = r.text("variableName"); operation.Variable == "" && len(r.faults) == 0 && !r.unknown {
			r.faults.Add(fault.New("Invalid operation", `The field "variableName" may not be empty.`))
		}
	}
	if r.unknown {
		return Operation{Verb: unknownVerb}
	}
	operation.Value = value
	return operation
}

func (r *operationReader) field(key string) (value any, known bool) {
	value, _ = mark.Get(r.object, key)
	value, marks := mark.Peel(value)
	r.unknown = r.unknown || marks.Has(mark.Unknown)
	return value, !marks.Has(mark.Unknown)
}

func (r *operationReader) text(key string) string {
	value, known := r.field(key)
	text, isString := value.(string)
	if known && !isString {
		r.faults.Add(fault.New("Invalid operation", "The field %q must be a string, but found %s.", key, kindOf(value)))
	}
	return text
}

func (r *operationReader) pointer(key string) Reference {
	before := len(r.faults)
	text := r.text(key)
	if len(r.faults) > before || r.unknown {
		return Reference{}
	}
	reference, err := r.reference(text)
	r.faults.Add(err)
	return reference
}

func (r *operationReader) document() *int {
	value, known := r.field("document")
	if value == nil || !known {
		return nil
	}
	i, valid := index(mark.TextOf(value).String())
	if !valid {
		r.faults.Add(fault.New("Invalid operation", `The field "document" counts from 0, but found %s.`, mark.Show(value)))
	}
	return &i
}

// explain leads a fault's detail with the operation that met it.
func (o Operation) explain(err error, file string) error {
	faults := slices.Clone(fault.From(err))
	for i, f := range faults {
		lead := fmt.Sprintf("The %s at %s", o.Verb, o.Path.place())
		if o.number > 0 {
			lead = fmt.Sprintf("Operation %d, the %s at %s", o.number, o.Verb, o.Path.place())
		}
		if file != "" {
			lead += " of " + file
		}
		faults[i].Detail, faults[i].Position = lead+": "+f.Detail, o.Position
	}
	return faults.Err()
}
