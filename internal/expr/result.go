package expr

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"strconv"

	"github.com/google/cel-go/common/types"
	"github.com/google/cel-go/common/types/ref"
	"github.com/google/cel-go/common/types/traits"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
)

// resultError is a value that no document can hold. Its text is free of secrets.
type resultError string

func (e resultError) Error() string { return string(e) }

// document turns a result of CEL into a document value.
func (r *run) document(value ref.Val, depth int) (any, error) {
	if depth > document.MaxDepth {
		return nil, resultError(fmt.Sprintf("its result nests deeper than %d levels", document.MaxDepth))
	}
	if depth == 0 && !r.evaluator.spend(weigh(value, r.evaluator.left())) {
		return nil, resultError("its result is too large")
	}
	switch value := value.(type) {
	case *types.Err:
		return nil, value
	case *object:
		return value.members, nil
	case *list:
		return value.items, nil
	case traits.Mapper:
		return r.documentMap(value, depth)
	case traits.Lister:
		return r.documentList(value, depth)
	case *types.Optional:
		if value.HasValue() {
			return r.document(value.GetValue(), depth+1)
		}
		return nil, nil
	}
	return r.scalar(value)
}

func (r *run) scalar(value ref.Val) (any, error) {
	switch value := value.(type) {
	case types.String, types.Bool:
		return value.Value(), nil
	case types.Int:
		if r.evaluator.Doubles {
			return int64(value), nil
		}
		return json.Number(strconv.FormatInt(int64(value), 10)), nil
	case types.Uint:
		return json.Number(strconv.FormatUint(uint64(value), 10)), nil
	case types.Double:
		encoded, err := json.Marshal(float64(value))
		if err != nil {
			return nil, resultError("its result is infinite or not a number")
		}
		return json.Number(encoded), nil
	case types.Bytes:
		return base64.StdEncoding.EncodeToString(value), nil
	case types.Null:
		r.warnOfNull()
		return nil, nil
	case omit:
		if value.merged {
			r.warn("OpenChoreo renders this differently", "passes oc_omit() through oc_merge. The key is left out "+
				"here, but OpenChoreo writes {} as its value.")
		}
		return omitted{}, nil
	}
	if text, isText := value.ConvertToType(types.StringType).(types.String); isText {
		return string(text), nil
	}
	return nil, resultError("a document cannot hold a value of the type " + value.Type().TypeName())
}

func (r *run) documentMap(entries traits.Mapper, depth int) (any, error) {
	members := map[string]any{}
	for _, key := range sortedKeys(entries) {
		member, err := r.document(entries.Get(key), depth+1)
		if err != nil {
			return nil, err
		}
		if !IsOmitted(member) {
			members[keyText(key)] = member
		}
	}
	return members, nil
}

func (r *run) documentList(elements traits.Lister, depth int) (any, error) {
	items := make([]any, 0, sizeOf(elements))
	for i := range cap(items) {
		item, err := r.document(elements.Get(types.Int(i)), depth+1)
		if err != nil {
			return nil, err
		}
		if !IsOmitted(item) {
			items = append(items, item)
		}
	}
	if r.evaluator.Doubles && len(items) > 0 {
		if _, isSplit := elements.Value().([]string); isSplit {
			if r.evaluator.split == nil {
				r.evaluator.split = map[*any]bool{}
			}
			r.evaluator.split[&items[0]] = true
		}
	}
	return items, nil
}

func keyText(key ref.Val) string {
	if text, isText := key.(types.String); isText {
		return string(text)
	}
	return fmt.Sprint(key.Value())
}
