package expr

import (
	"encoding/json"
	"reflect"
	"strconv"
	"strings"

	"github.com/google/cel-go/common/types"
	"github.com/google/cel-go/common/types/ref"
	"github.com/google/cel-go/common/types/traits"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// NativeToValue hands a document value to CEL. Members of maps and lists come through here only when they are
// read, which is how a run learns what its result depends on.
func (r *run) NativeToValue(value any) ref.Val {
	value, marks := mark.Peel(value)
	if r.note(marks); marks.Has(mark.Unknown) {
		return types.NewErr("the value is not known yet")
	}
	switch value := value.(type) {
	case map[string]any:
		return &object{run: r, members: value}
	case []any:
		return &list{Lister: types.NewDynamicList(r, value), items: value}
	case json.Number:
		return r.number(value)
	}
	return types.DefaultTypeAdapter.NativeToValue(value)
}

func (r *run) number(number json.Number) ref.Val {
	if !r.Doubles && !strings.ContainsAny(string(number), ".eE") {
		if integer, err := number.Int64(); err == nil {
			return types.Int(integer)
		}
		if unsigned, err := strconv.ParseUint(string(number), 10, 64); err == nil {
			return types.Uint(unsigned)
		}
		return types.NewErr("the integer %s needs more than 64 bits", number)
	}
	double, err := number.Float64()
	if err != nil {
		return types.NewErr("the number %s is beyond the range of a double", number)
	}
	return types.Double(double)
}

// list is a list of a variable. It remembers its items, so that it can be handed on unread.
type list struct {
	traits.Lister
	items []any
}

// IsZeroValue implements traits.Zeroer.
func (l *list) IsZeroValue() bool { return len(l.items) == 0 }

// object is a map of a variable.
type object struct {
	run     *run
	members map[string]any
}

// present reports whether a member is really there. That it is not may be a secret.
func (o *object) present(member any) bool {
	marked, _ := member.(mark.Marked)
	if marked.Marks.Has(mark.Absent) {
		o.run.note(marked.Marks)
	}
	return !marked.Marks.Has(mark.Absent)
}

func (o *object) keys() []string {
	keys := document.SortedKeys(o.members)
	kept := keys[:0]
	for _, key := range keys {
		if o.present(o.members[key]) {
			kept = append(kept, key)
		}
	}
	return kept
}

// read returns the whole map as cel-go's own.
func (o *object) read() traits.Mapper {
	entries := make(map[ref.Val]ref.Val, len(o.members))
	for _, key := range o.keys() {
		entries[types.String(key)] = o.run.NativeToValue(o.members[key])
	}
	return types.NewRefValMap(o.run, entries)
}

func (o *object) Find(key ref.Val) (ref.Val, bool) {
	name, isString := key.(types.String)
	member, found := o.members[string(name)]
	if !isString || !found || !o.present(member) {
		o.run.searched = o.members
		return nil, false
	}
	return o.run.NativeToValue(member), true
}

func (o *object) Get(key ref.Val) ref.Val {
	if member, found := o.Find(key); found {
		return member
	}
	return types.NewErr("%s%v", missingKey, key)
}

func (o *object) Contains(key ref.Val) ref.Val {
	name, isString := key.(types.String)
	member, found := o.members[string(name)]
	return types.Bool(isString && found && o.present(member))
}

func (o *object) Iterator() traits.Iterator {
	return types.NewStringList(types.DefaultTypeAdapter, o.keys()).Iterator()
}

func (o *object) Size() ref.Val {
	size := 0
	for _, member := range o.members {
		if o.present(member) {
			size++
		}
	}
	return types.Int(size)
}

func (o *object) Equal(other ref.Val) ref.Val { return o.read().Equal(other) }

func (o *object) ConvertToNative(target reflect.Type) (any, error) {
	o.run.noteAll(o.members)
	return o.read().ConvertToNative(target)
}

func (o *object) ConvertToType(target ref.Type) ref.Val {
	if target == types.MapType {
		return o
	}
	return types.NewRefValMap(o.run, nil).ConvertToType(target)
}

func (o *object) IsZeroValue() bool { return o.Size() == types.IntZero }

func (o *object) Type() ref.Type { return types.MapType }

func (o *object) Value() any {
	o.run.noteAll(o.members)
	return mark.Strip(o.members)
}

// noteAll records that the whole of a value was read.
func (r *run) noteAll(value any) { r.note(mark.Of(value)) }

// readAll is noteAll for a value of CEL.
func (r *run) readAll(value ref.Val) {
	switch value := value.(type) {
	case *object:
		r.noteAll(value.members)
	case *list:
		r.noteAll(value.items)
	case *types.Optional:
		if value.HasValue() {
			r.readAll(value.GetValue())
		}
	case traits.Mapper:
		for _, key := range sortedKeys(value) {
			r.readAll(value.Get(key))
		}
	case traits.Lister:
		for i := range sizeOf(value) {
			r.readAll(value.Get(types.Int(i)))
		}
	}
}
