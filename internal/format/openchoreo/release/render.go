package release

import (
	"fmt"
	"maps"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/expr"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/dialect"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/manifest"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/overlay"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// anyKind stands for a kind that is not literal.
const anyKind = ""

// Release is a rendered Component. Its objects may be amended until it is sealed. One goroutine uses it.
type Release struct {
	// Objects are in OpenChoreo's order.
	Objects []*Object

	plan   *Plan
	engine *dialect.Engine
	// undecided holds, by kind, the marks of the conditions and loops that decide which objects there are.
	undecided map[string]mark.Set
	// mayHoldSecrets is MaybeSecret if any variable holds a secret, and goes on whatever an unknown value decides.
	mayHoldSecrets mark.Set
	rendered       int
}

// stage is the type or one instance of a trait, with its variables.
type stage struct {
	owner fmt.Stringer
	scope *expr.Scope
	after []manifest.Rule
}

// Render returns a Release unless the faults hold an error.
func (p *Plan) Render(resolved Resolved) (*Release, fault.List) {
	return p.render(p.dependencies(resolved))
}

// Try renders with the dependencies unknown, and so finds the faults that no resolution can cure.
func (p *Plan) Try() (*Release, fault.List) {
	if len(p.Workload.Dependencies) == 0 {
		return p.Render(nil)
	}
	return p.render(mark.With(nil, mark.Unknown))
}

func (p *Plan) render(dependencies any) (*Release, fault.List) {
	r := &Release{
		plan: p, engine: dialect.New(p.request.Strict, p.request.Programs, p.repair), undecided: map[string]mark.Set{},
		mayHoldSecrets: overlay.Pending(dependencies, p.values.given, p.values.configs) & mark.MaybeSecret,
	}
	component := stage{p.Type.Ref, p.scope(p.Type.Definition, p.values, dependencies), p.Type.After}
	stages := []stage{component}
	if r.validateBefore(p.Type.Before, component); !r.engine.Failed() {
		r.create(p.Type.Resources, component)
	}
	for _, use := range p.traits {
		if !r.engine.Failed() {
			stages = append(stages, r.applyTrait(use, component.scope, dependencies))
		}
	}
	if !r.engine.Failed() {
		for _, stage := range stages {
			r.validateAfter(stage)
		}
		r.finish()
	}
	faults := r.engine.Finish()
	if faults.Err() != nil {
		return nil, faults
	}
	r.engine.Faults = nil
	return r, faults
}

func (p *Plan) scope(owner *manifest.Definition, own values, dependencies any) *expr.Scope {
	variables := maps.Clone(p.variables)
	variables[parametersVariable], variables[p.configsVariable(owner)] = own.parameters, own.configs
	variables[definitionVariable], variables[givenVariable] = owner, own.given
	if !p.Workload.Legacy {
		variables["dependencies"] = dependencies
	}
	variables[dependenciesVariable] = dependencies
	return expr.NewScope(variables)
}

func (r *Release) applyTrait(use instance, component *expr.Scope, dependencies any) stage {
	if use.ParametersTemplate != nil {
		r.engine.Enter(`the embedded trait "`+use.Instance+`"`, r.plan.Type.Ref)
		parameters, _ := r.engine.Value(use.ParametersTemplate, component)
		configs, _ := r.engine.Value(use.ConfigsTemplate, component)
		if r.engine.Failed() {
			return stage{}
		}
		use.Parameters.Value, use.Configs.Value = expr.CanonicalNumbers(parameters), expr.CanonicalNumbers(configs)
		parameterSection, configSection := r.plan.sections(use.trait.Definition, use.Parameters, use.Configs)
		use.values = r.plan.resolveBoth(parameterSection, configSection, &r.engine.Report)
	}
	scope := r.plan.scope(use.trait.Definition, use.values, dependencies)
	trait := stage{use, scope.With("trait", map[string]any{"name": use.Name, "instanceName": use.Instance}), use.trait.After}
	for _, step := range []func(){
		func() { r.validateBefore(use.trait.Before, trait) },
		func() { r.create(use.trait.Creates, trait) },
		func() { r.patch(use.trait.Patches, trait) },
		func() { r.remove(use.trait.Removes, trait) },
	} {
		if !r.engine.Failed() {
			step()
		}
	}
	return trait
}

func (r *Release) create(resources []manifest.Resource, in stage) {
	for _, resource := range resources {
		r.engine.Enter(`the resource "`+resource.ID+`"`, in.owner)
		once, eachRound := resource.IncludeWhen, (*expr.Template)(nil)
		if r.filtersRounds(resource, in.scope) {
			once, eachRound = nil, once
		}
		included := r.engine.Condition("includeWhen", once, in.scope)
		if r.decide(resource, included.Marks); !included.Holds || r.loopsOverNothing(resource.Loop, in.scope) {
			continue
		}
		rounds, loopMarks := r.engine.Rounds(resource.Loop, in.scope)
		r.decide(resource, loopMarks)
		for _, scope := range rounds {
			kept := r.engine.Condition("includeWhen", eachRound, scope)
			if r.decide(resource, kept.Marks); kept.Failed || kept.Holds && !r.add(resource, scope, included.Marks|loopMarks|kept.Marks) {
				break
			}
		}
	}
}

// filtersRounds reports whether includeWhen reads the loop's variable, as OpenChoreo's documentation has it.
func (r *Release) filtersRounds(resource manifest.Resource, scope *expr.Scope) bool {
	if resource.IncludeWhen == nil || resource.Over == nil || r.plan.request.Strict {
		return false
	}
	if _, declared := scope.Lookup(resource.Variable); declared || !r.engine.Reads(resource.IncludeWhen, resource.Variable) {
		return false
	}
	r.engine.Refuse(manifest.Refusal(resource.IncludeWhen.Position, "OpenChoreo evaluates includeWhen once, before forEach, so %q "+
		"is undeclared in %s. Patchbay evaluates it for each item. Filter the list in forEach instead.",
		resource.Variable, expr.Quote(resource.IncludeWhen.Text())))
	return true
}

func (r *Release) add(resource manifest.Resource, scope *expr.Scope, marks mark.Set) bool {
	body, rendered := r.engine.Object(resource.Template, scope)
	if rendered {
		object := &Object{
			Plane: resource.Plane, Origin: r.engine.Place(), Position: resource.Template.Position, Sequence: r.rendered, marks: marks,
		}
		object.set(body)
		if _, kindMarks := dialect.Field(body, "kind"); kindMarks != 0 {
			r.undecided[anyKind] |= kindMarks
		}
		r.Objects = append(r.Objects, object)
		r.rendered++
	}
	return rendered
}

// decide notes the marks of something that decides whether a resource yields objects.
func (r *Release) decide(resource manifest.Resource, marks mark.Set) {
	if marks == 0 {
		return
	}
	kind := resource.Kind
	if strings.Contains(kind, "${") {
		kind = anyKind
	}
	r.undecided[kind] |= marks
}

// Incomplete reports whether unknown values may still add, drop or rename objects.
func (r *Release) Incomplete() bool {
	var marks mark.Set
	for _, undecided := range r.undecided {
		marks |= undecided
	}
	for _, object := range r.Objects {
		if !object.NameMarks.Has(mark.Secret) {
			marks |= object.NameMarks
		}
	}
	return marks.Has(mark.Unknown)
}
