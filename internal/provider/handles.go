package provider

import (
	"context"
	"errors"
	"runtime"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"golang.org/x/sync/errgroup"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
	"github.com/patchbay/terraform-provider-patchbay/internal/ref"
)

var refPartsType = types.MapType{ElemType: types.StringType}

// withRef adds to a schema the attributes by which others take the resource as an argument.
func withRef(attributes map[string]schema.Attribute) map[string]schema.Attribute {
	attributes["ref"] = schema.StringAttribute{
		MarkdownDescription: "Opaque. Other resources read it when they are given this one.",
		Computed:            true, Sensitive: true,
	}
	attributes["ref_parts"] = schema.MapAttribute{
		MarkdownDescription: "Opaque. It stands in for `ref` while a value is unknown, so that the rest of the plan is known.",
		ElementType:         refPartsType, Computed: true, Sensitive: true,
	}
	return attributes
}

// handleAttributes are those of an argument that takes a whole resource. Terraform drops the others. None is marked
// as required, because the framework takes those of an unknown list item for missing.
func handleAttributes(sensitive bool) map[string]schema.Attribute {
	const doc = "Taken from the resource."
	return map[string]schema.Attribute{
		"name":      schema.StringAttribute{MarkdownDescription: doc, Optional: true},
		"ref":       schema.StringAttribute{MarkdownDescription: doc, Optional: true, Sensitive: sensitive},
		"ref_parts": schema.MapAttribute{MarkdownDescription: doc, ElementType: refPartsType, Optional: true, Sensitive: sensitive},
	}
}

// featuresAttribute and routesAttribute are sensitive as a whole, rather than ref by ref: Terraform's time grows with
// the square of the number of sensitive places in a resource, and the plan would list every item to no purpose.
func featuresAttribute() schema.Attribute {
	return schema.ListNestedAttribute{
		MarkdownDescription: "The `patchbay_feature` resources, in any order.",
		NestedObject:        schema.NestedAttributeObject{Attributes: handleAttributes(false)}, Required: true, Sensitive: true,
	}
}

func routesAttribute() schema.Attribute {
	return schema.ListNestedAttribute{
		MarkdownDescription: "The `patchbay_route` resources, in any order. Each needs at least one end among the features.",
		NestedObject:        schema.NestedAttributeObject{Attributes: handleAttributes(false)}, Optional: true, Sensitive: true,
	}
}

func handleOf(resource any) (ref.Handle, error) {
	text, _ := mark.Get(resource, "ref")
	parts, _ := mark.Get(resource, "ref_parts")
	if text == nil {
		return ref.Handle{}, fault.New("Not a whole resource", "This takes a whole resource, as in patchbay_feature.example, but found a value without a ref.")
	}
	return ref.Handle{Ref: text, Parts: parts}, nil
}

// load reads a feature, once for each set of settings. It returns nil, and no error, if that cannot be done yet.
func (env *environment) load(ctx context.Context, described ref.Feature) (*feature.Feature, error) {
	read := func() (*feature.Feature, error) {
		settings, err := described.Settings()
		if err != nil {
			return nil, err
		}
		loaded, err := env.loader.Load(ctx, settings)
		if errors.Is(err, feature.ErrNotYet) {
			return nil, nil
		}
		return loaded, err
	}
	if key := described.Key(); key != "" {
		return env.features.Get(key, read)
	}
	return read()
}

// passedFeature is a feature that was given as an argument. Its Feature is nil while it is unknown.
type passedFeature struct {
	*feature.Feature
	described *ref.Feature
}

func (env *environment) loadPassed(ctx context.Context, resource any) (passedFeature, error) {
	handle, err := handleOf(resource)
	if err != nil {
		return passedFeature{}, err
	}
	described, err := ref.ReadFeature(handle)
	if described == nil || err != nil {
		return passedFeature{}, err
	}
	loaded, err := env.load(ctx, *described)
	if err != nil {
		return passedFeature{}, fault.From(err).Within("In the feature %q.", described.Known.Name).Detached()
	}
	if loaded != nil && loaded.Digest != described.Digest {
		return passedFeature{}, fault.New("Source changed since the plan", "The feature %q was planned with the digest %s, "+
			"but its source now has %s. Plan again.", loaded.Name(), described.Digest, loaded.Digest).
			At(fault.Position{File: described.Known.Source})
	}
	return passedFeature{loaded, described}, nil
}

// readGraph reads the arguments "name", "features" and "routes" of a configuration, given as a document value.
// It returns nil if there is an error, or if a feature or route is not known yet.
func (env *environment) readGraph(ctx context.Context, config any) (*feature.Graph, error) {
	arguments := argumentsOf(config)
	graph := feature.Graph{Name: arguments.text("name")}
	features, routes := arguments.items("features"), arguments.items("routes")
	graph.Features = make([]*feature.Feature, len(features))
	errs := make([]error, len(features))
	var loading errgroup.Group
	loading.SetLimit(runtime.GOMAXPROCS(0))
	for i, resource := range features {
		loading.Go(func() error {
			passed, err := env.loadPassed(ctx, resource)
			graph.Features[i], errs[i] = passed.Feature, err
			return nil
		})
	}
	_ = loading.Wait() // Every error is kept, not only the first.
	var faults fault.List
	for _, err := range errs {
		faults = append(faults, fault.From(err).On("features")...)
	}
	complete := !arguments.unknown && !slices.Contains(graph.Features, nil)
	for _, resource := range routes {
		route, err := passedRoute(resource)
		faults = append(faults, fault.From(err).On("routes")...)
		if complete = complete && route != nil; complete {
			graph.Routes = append(graph.Routes, *route)
		}
	}
	if !complete {
		return nil, faults.Err()
	}
	return &graph, nil
}

func passedRoute(resource any) (*feature.Route, error) {
	handle, err := handleOf(resource)
	if err != nil {
		return nil, err
	}
	return ref.ReadRoute(handle)
}
