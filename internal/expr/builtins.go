package expr

import (
	"cmp"
	"errors"
	"reflect"
	"slices"
	"strings"

	"github.com/google/cel-go/cel"
	"github.com/google/cel-go/common"
	"github.com/google/cel-go/common/ast"
	"github.com/google/cel-go/common/types"
	"github.com/google/cel-go/common/types/ref"
	"github.com/google/cel-go/common/types/traits"

	"github.com/patchbay/terraform-provider-patchbay/internal/expr/names"
)

func builtins() []cel.EnvOption {
	anyMap, same := cel.MapType(cel.DynType, cel.DynType), cel.TypeParamType("T")
	return []cel.EnvOption{
		cel.Function(orderedFunction, cel.Overload("ordered", []*cel.Type{same}, same, cel.UnaryBinding(inOrder))),
		cel.Function("oc_omit", cel.Overload("oc_omit", nil, cel.DynType,
			cel.FunctionBinding(func(...ref.Val) ref.Val { return omit{} }))),
		cel.Function("oc_merge", cel.Overload("oc_merge_maps", []*cel.Type{anyMap, anyMap},
			cel.MapType(cel.StringType, cel.DynType), cel.BinaryBinding(merge))),
		cel.Function("oc_hash", cel.Overload("oc_hash_string", []*cel.Type{cel.StringType}, cel.StringType,
			cel.UnaryBinding(func(text ref.Val) ref.Val { return types.String(names.Hash(keyText(text))) }))),
		nameFunction("oc_generate_name", names.MaxName),
		nameFunction("oc_dns_label", names.MaxLabel),
		cel.Macros(cel.GlobalVarArgMacro("oc_merge", mergeInPairs), listOfArguments("oc_generate_name"),
			listOfArguments("oc_dns_label")),
	}
}

func nameFunction(function string, limit int) cel.EnvOption {
	generate := cel.UnaryBinding(func(argument ref.Val) ref.Val {
		items, isList := argument.(traits.Lister)
		if !isList {
			return types.String(names.Generate(limit, keyText(argument)))
		}
		var parts []string
		for i := range sizeOf(items) {
			if part, isText := items.Get(types.Int(i)).(types.String); isText {
				parts = append(parts, string(part))
			}
		}
		return types.String(names.Generate(limit, parts...))
	})
	return cel.Function(function,
		cel.Overload(function+"_string", []*cel.Type{cel.StringType}, cel.StringType, generate),
		cel.Overload(function+"_list", []*cel.Type{cel.ListType(cel.DynType)}, cel.StringType, generate))
}

// listOfArguments lets a function of one list take several arguments instead.
func listOfArguments(function string) cel.Macro {
	return cel.GlobalVarArgMacro(function,
		func(factory cel.MacroExprFactory, _ ast.Expr, args []ast.Expr) (ast.Expr, *common.Error) {
			if len(args) < 2 {
				return nil, nil
			}
			return factory.NewCall(function, factory.NewList(args...)), nil
		})
}

func mergeInPairs(factory cel.MacroExprFactory, _ ast.Expr, args []ast.Expr) (ast.Expr, *common.Error) {
	if len(args) < 2 {
		return nil, &common.Error{Message: "oc_merge needs at least 2 arguments"}
	}
	merged := args[0]
	for _, next := range args[1:] {
		merged = factory.NewCall("oc_merge", merged, next)
	}
	return merged, nil
}

func merge(base, override ref.Val) ref.Val {
	merged := map[ref.Val]ref.Val{}
	for _, layer := range []traits.Mapper{base.(traits.Mapper), override.(traits.Mapper)} {
		for _, key := range sortedKeys(layer) {
			value := layer.Get(key)
			if _, isOmit := value.(omit); isOmit {
				value = omit{merged: true}
			}
			merged[types.String(keyText(key))] = value
		}
	}
	return types.NewRefValMap(types.DefaultTypeAdapter, merged)
}

// omit is the CEL value of oc_omit().
type omit struct {
	// merged is set once it has passed through oc_merge.
	merged bool
}

func (omit) ConvertToNative(reflect.Type) (any, error) {
	return nil, errors.New("oc_omit() has no value")
}

func (omit) ConvertToType(ref.Type) ref.Val { return types.NewErr("oc_omit() has no value") }

func (omit) Equal(other ref.Val) ref.Val {
	_, same := other.(omit)
	return types.Bool(same)
}

func (omit) Type() ref.Type { return types.NewOpaqueType("omit") }

func (o omit) Value() any { return o }

// orderedMap is a map that an expression built, with an iterator that does not depend on chance.
type orderedMap struct{ traits.Mapper }

func (m orderedMap) Iterator() traits.Iterator {
	return types.NewRefValList(types.DefaultTypeAdapter, sortedKeys(m.Mapper)).Iterator()
}

func inOrder(value ref.Val) ref.Val {
	if _, sorted := value.(*object); sorted {
		return value
	}
	if entries, isMap := value.(traits.Mapper); isMap {
		return orderedMap{entries}
	}
	return value
}

func sortedKeys(entries traits.Mapper) []ref.Val {
	var keys []ref.Val
	for iterator := entries.Iterator(); iterator.HasNext() == types.True; {
		keys = append(keys, iterator.Next())
	}
	slices.SortFunc(keys, func(a, b ref.Val) int {
		if comparer, ok := a.(traits.Comparer); ok && a.Type() == b.Type() {
			if order, ok := comparer.Compare(b).(types.Int); ok {
				return int(order)
			}
		}
		return cmp.Or(strings.Compare(a.Type().TypeName(), b.Type().TypeName()), strings.Compare(keyText(a), keyText(b)))
	})
	return keys
}

func sizeOf(value traits.Sizer) int {
	size, _ := value.Size().(types.Int)
	return int(size)
}
