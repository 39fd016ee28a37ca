package wiring

import (
	"maps"
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/expr"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

const notSupplied = "Variable is not supplied"

func asObject(value any) any {
	if value == nil {
		return map[string]any{}
	}
	return value
}

func keysOf(object any) []string {
	inner, _ := mark.Peel(object)
	members, _ := inner.(map[string]any)
	return document.SortedKeys(members)
}

// overlay joins objects key by key; the later one wins. If one is unknown as a whole, so is the result.
func overlay(objects ...any) any {
	joined := map[string]any{}
	for _, object := range objects {
		inner, marks := mark.Peel(object)
		if marks.Has(mark.Unknown) {
			if mark.Of(objects).Has(mark.Secret | mark.MaybeSecret) {
				return mark.With(nil, mark.Unknown|mark.MaybeSecret)
			}
			return mark.With(nil, mark.Unknown)
		}
		members, _ := mark.MapMembers(inner, func(member any) any { return mark.With(member, marks) }).(map[string]any)
		maps.Copy(joined, members)
	}
	return joined
}

func lacking(needs []string, variables any) []string {
	return keep(needs, func(name string) bool {
		_, supplied := mark.Get(variables, name)
		return !supplied
	})
}

func checkIngressVariables(route feature.Route, ingress feature.Ingress) error {
	var faults fault.List
	for _, name := range lacking(ingress.Needs, route.Variables) {
		faults.Add(fault.New(notSupplied, "Ingress %q (%s) of %q needs the variable %q. Add it to variables, which has: %s.",
			ingress.ID, ingress.Position, route.To.Name, name, fault.Choices(keysOf(route.Variables))).On("variables"))
	}
	return faults.Err()
}

// egressVariables returns what a client receives: the returns, overlaid by the mapping and the variables.
func egressVariables(route feature.Route, egress feature.Egress, returns any) (any, error) {
	mapped, err := evaluateMapping(route, returns)
	if err != nil {
		return nil, err
	}
	variables := overlay(returns, mapped, route.Variables)
	var faults fault.List
	for _, name := range lacking(egress.Needs, variables) {
		faults.Add(fault.New(notSupplied, "Egress %q (%s) of %q needs the variable %q, but the ingress %q of %q returns: %s. "+
			"Derive it from those with mapping, or give it in variables.", egress.ID, egress.Position, route.From.Name, name,
			route.To.Endpoint, route.To.Name, fault.Choices(keysOf(returns))).On("to"))
	}
	return variables, faults.Err()
}

func evaluateMapping(route feature.Route, returns any) (any, error) {
	if _, marks := mark.Peel(route.Mapping); marks.Has(mark.Unknown) {
		return route.Mapping, nil
	}
	mapped := map[string]any{}
	var faults fault.List
	for _, name := range keysOf(route.Mapping) {
		if slices.Contains(keysOf(route.Variables), name) {
			faults.Add(fault.New("Variable is given twice", "Both mapping and variables set %q. Keep one.", name).On("mapping", name))
		}
		written, _ := mark.Get(route.Mapping, name)
		expression, known := written.(string)
		if !known {
			mapped[name] = overlay(written, returns, route.Variables)
			continue
		}
		var err error
		mapped[name], err = expr.Evaluate(expression, map[string]any{"returns": returns, "variables": asObject(route.Variables)})
		faults = append(faults, fault.From(err).Within("In the mapping of %q. The ingress returns: %s.",
			name, fault.Choices(keysOf(returns))).On("mapping", name)...)
	}
	return mapped, faults.Err()
}

// JoinVariables returns a route's variables as one object, in which the sensitive ones are marked.
func JoinVariables(readable, sensitive any) (any, error) {
	if sensitive == nil {
		return readable, nil
	}
	var faults fault.List
	for _, name := range keep(keysOf(sensitive), func(name string) bool { return slices.Contains(keysOf(readable), name) }) {
		faults.Add(fault.New("Variable is given twice", "Both variables and sensitive_variables set %q. Keep one.", name).On("variables", name))
	}
	return overlay(readable, mark.With(sensitive, mark.Secret)), faults.Err()
}
