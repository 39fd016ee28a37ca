package objects

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/ucs/manifest"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// ImplicitParameters returns the names of the parameters that a manifest need not declare.
func ImplicitParameters() []string {
	return document.SortedKeys(fieldsOf(reflect.TypeFor[implicitShape]()))
}

// parameters returns those of a component, filled in and conformed to a shape. It is a map, or unknown.
func parameters[Shape any](b *builder, component manifest.Component) any {
	filled := either(b.Filler.Node(component.Parameters), map[string]any{})
	return b.rename("", conform(filled, reflect.TypeFor[Shape](), b.siteOf(component)))
}

func (b *builder) siteOf(component manifest.Component) site {
	return site{
		subject: fmt.Sprintf("the parameters of %q", component.Name),
		node:    component.Parameters, position: component.Position, faults: &b.Faults,
	}
}

// require records a fault if a value is missing.
func (b *builder) require(value any, field string, component manifest.Component) any {
	if value == nil || value == "" {
		b.Faults.Add(fault.New("Field is missing", "The %s %q needs %s.", component.Type, component.Name, field).
			At(component.Position))
	}
	return value
}

// readImplicit checks the implicit parameters. A manifest may declare one of their names, and mean something else by
// it: then it has its implicit effect only if it has the implicit shape.
func (b *builder) readImplicit() {
	b.implicit = map[string]any{}
	shapes := fieldsOf(reflect.TypeFor[implicitShape]())
	for _, name := range ImplicitParameters() {
		value := get(b.Values, name)
		if value == nil {
			continue
		}
		var faults fault.List
		value = conform(value, shapes[name], site{
			subject: "the inputs", path: []string{name}, position: b.Manifest.Position, faults: &faults,
		})
		if b.Manifest.Params.Child(name) == nil {
			b.Faults = append(b.Faults, faults.On(b.Settings.InputArgument(name)...)...)
		} else if len(faults) > 0 {
			continue
		}
		b.implicit[name] = value
	}
}

// override returns what the implicit parameter of this name says about the component of that name.
func (b *builder) override(parameter string, name any, keys ...string) any {
	if marks := mark.Of(name); marks != 0 && b.implicit[parameter] != nil {
		return mark.With(nil, mark.Unknown|doubt(mark.Of(b.implicit[parameter])))
	}
	return get(b.implicit[parameter], append([]string{mark.TextOf(name).String()}, keys...)...)
}

// warnOfIdleOverrides finds implicit parameters that address what the manifest does not have.
func (b *builder) warnOfIdleOverrides() {
	all := slices.Concat(b.Manifest.Specs...)
	b.warnOfStrangers(all.OfType(manifest.Claim), "storageClaims")
	b.warnOfStrangers(all.OfType(manifest.Workload), "applicationSpecs")
	for _, spec := range b.Manifest.Specs {
		for _, workload := range spec.OfType(manifest.Workload) {
			b.warnOfStrangers(spec.OfType(manifest.Service), "applicationSpecs", workload.Name, "services")
		}
	}
	if len(all.OfType(manifest.Ingress)) == 0 {
		b.warnOfIdle("ingress", "has no component of the type "+manifest.Ingress)
	}
	if b.Doubt == 0 && !slices.ContainsFunc(b.Objects, func(o Object) bool { return get(o.Value, "spec", "replicas") != nil }) {
		b.warnOfIdle("replicas", "has no stateless or stateful workload without an hpa")
	}
}

func (b *builder) warnOfIdle(parameter, reason string) {
	if value := b.implicit[parameter]; value != nil && !mark.Of(value).Has(mark.Unknown) && b.Manifest.Params.Child(parameter) == nil {
		b.Faults.Add(fault.Warn("Input has no effect", "The input %q does nothing, since the microservice %s.",
			parameter, reason).At(b.Manifest.Position).On(b.Settings.InputArgument(parameter)...))
	}
}

func (b *builder) warnOfStrangers(components []manifest.Component, path ...string) {
	overrides, _ := get(b.implicit, path...).(map[string]any)
	if len(overrides) == 0 {
		return
	}
	var names []string
	for _, component := range components {
		name, isPlain := b.name(component).(string)
		if !isPlain {
			return
		}
		names = append(names, name)
	}
	for _, key := range document.SortedKeys(overrides) {
		if !slices.Contains(names, key) {
			b.Faults.Add(fault.Warn("Input has no effect", "The input %q addresses the component %q, but the %s are: %s.",
				path[0], key, path[len(path)-1], fault.Choices(names)).
				At(b.Manifest.Position).On(b.Settings.InputArgument(path[0])...))
		}
	}
}
