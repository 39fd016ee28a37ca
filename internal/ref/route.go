package ref

import (
	"encoding/json"
	"maps"
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
	"github.com/patchbay/terraform-provider-patchbay/internal/patch"
)

// A route's ref names its ends but holds neither, so an architecture needs the source of its own features only.
var routeLayout = layout{
	kind:  "route",
	keyed: []string{"variables", "sensitive_variables", "returns", "sensitive_returns"},
	whole: []string{"mapping"},
}

// RouteHandle writes a route's ref.
func RouteHandle(route feature.Route) Handle {
	values := map[string]any{"mapping": route.Mapping}
	values["variables"], values["sensitive_variables"] = flatten(route.Variables)
	values["returns"], values["sensitive_returns"] = flatten(route.Returns)
	return routeLayout.write(json.RawMessage(marshal(route)), values)
}

// ReadRoute returns nil, and no error, for a route whose ends are not known yet.
func ReadRoute(handle Handle) (*feature.Route, error) {
	read, err := routeLayout.read(handle)
	if read == nil || err != nil {
		return nil, err
	}
	route := feature.Route{
		Mapping:   read.Values["mapping"],
		Variables: unflatten(read.Values["variables"], read.Values["sensitive_variables"]),
		Returns:   unflatten(read.Values["returns"], read.Values["sensitive_returns"]),
	}
	if unmarshal(string(read.Core), &route) != nil {
		return nil, routeLayout.foreign()
	}
	return &route, nil
}

// flatten parts an object into its readable and its secret members, by pointer. It enters only maps that hold both.
func flatten(object any) (readable, secret any) {
	inner, marks := mark.Peel(object)
	switch {
	case mark.Of(object).Has(mark.MaybeSecret), marks.Has(mark.Unknown) && marks.Has(mark.Secret):
		return unknown, unknown
	case marks.Has(mark.Unknown):
		return unknown, nil
	}
	sides := map[bool]map[string]any{false: {}, true: {}}
	var visit func(pointer patch.Pointer, value any)
	visit = func(pointer patch.Pointer, value any) {
		isSecret := mark.Of(value).Has(mark.Secret)
		if members, isPlainMap := value.(map[string]any); isPlainMap && isSecret {
			for key, member := range members {
				visit(append(slices.Clip(pointer), key), member)
			}
			return
		}
		if _, marks := mark.Peel(value); !marks.Has(mark.Absent) || marks.Has(mark.Unknown) {
			sides[isSecret][pointer.String()] = value
		}
	}
	members, _ := inner.(map[string]any)
	for key, member := range members {
		visit(patch.Pointer{key}, mark.With(member, marks))
	}
	return sides[false], sides[true]
}

func unflatten(readable, secret any) any {
	if _, marks := mark.Peel(secret); marks.Has(mark.Unknown) {
		return mark.With(unknown, mark.MaybeSecret)
	}
	if _, marks := mark.Peel(readable); marks.Has(mark.Unknown) {
		return unknown
	}
	members, _ := mark.MapMembers(secret, func(value any) any { return mark.With(value, mark.Secret) }).(map[string]any)
	members = maps.Collect(maps.All(members))
	shown, _ := readable.(map[string]any)
	maps.Copy(members, shown)
	object := map[string]any{}
	for written, value := range members {
		pointer, _ := patch.ParsePointer(written)
		path := make([]any, len(pointer))
		for i, key := range pointer {
			path[i] = key
		}
		put(object, path, value, 0)
	}
	return object
}
