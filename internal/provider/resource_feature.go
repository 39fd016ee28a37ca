package provider

import (
	"context"
	"maps"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
	"github.com/patchbay/terraform-provider-patchbay/internal/ref"
)

type featureResource struct {
	direct
	env *environment
}

func (*featureResource) Metadata(_ context.Context, req resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = req.ProviderTypeName + "_feature"
}

func (*featureResource) Schema(_ context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	attributes := featureArguments()
	attributes["name"] = schema.StringAttribute{MarkdownDescription: featureNameDoc, Required: true}
	attributes["source"] = schema.StringAttribute{MarkdownDescription: featureSourceDoc, Required: true}
	maps.Copy(attributes, featureResults())
	resp.Schema = schema.Schema{
		MarkdownDescription: "A piece of software with its settings: what it serves (ingresses) and what it dials (egresses). " +
			"It is read and checked in every plan. Its files are rendered by a `patchbay_architecture`.",
		Version:    1,
		Attributes: withRef(attributes),
	}
}

func featureResults() map[string]schema.Attribute {
	text := func(doc string) schema.Attribute {
		return schema.StringAttribute{MarkdownDescription: doc, Computed: true}
	}
	strings := func(names ...string) map[string]attr.Type {
		fields := map[string]attr.Type{}
		for _, name := range names {
			fields[name] = types.StringType
		}
		return fields
	}
	endpoint := func(own map[string]attr.Type) attr.Type {
		maps.Copy(own, strings("description", "scheme", "protocol"))
		own["default"], own["needs"] = types.BoolType, types.ListType{ElemType: types.StringType}
		return types.ObjectType{AttrTypes: own}
	}
	return map[string]schema.Attribute{
		"feature_id": text("The id that the source gives the feature."),
		"version":    text("The version that the source gives the feature, if any."),
		"format":     text("The format that was detected: `pratexo`, `ucs`, `openchoreo` or `builtin`."),
		"digest":     text("Covers every file of the source and the chart, so that any edit shows in the next plan."),
		"ingresses": schema.MapAttribute{
			MarkdownDescription: "What the feature serves, by id. `internal` and `external` say which routes an ingress takes, " +
				"and `needs` lists the variables that a route must supply.",
			ElementType: endpoint(map[string]attr.Type{
				"internal": types.BoolType, "external": types.BoolType, "visibility": types.ListType{ElemType: types.StringType},
			}),
			Computed: true,
		},
		"egresses": schema.MapAttribute{
			MarkdownDescription: "What the feature dials, by id. `wants` is the id of the feature that an egress needs, if any.",
			ElementType:         endpoint(map[string]attr.Type{"wants": types.StringType, "mandatory": types.BoolType, "multi": types.BoolType}),
			Computed:            true,
		},
		"chart": schema.ObjectAttribute{
			MarkdownDescription: "Set when the feature is a Helm chart. `repository`, `chart` and `version` are what `helm_release` " +
				"takes, and `values_file` is the key of the values in an architecture's files.",
			AttributeTypes: strings("repository", "chart", "name", "version", "digest", "values_file"), Computed: true,
		},
		"dependencies": schema.ListAttribute{
			MarkdownDescription: "Other features that this one expects to be installed. They are reported, not enforced.",
			ElementType:         types.ObjectType{AttrTypes: strings("id", "version")}, Computed: true,
		},
		"compliance": schema.ListAttribute{
			MarkdownDescription: "UCS: shortcomings of the microservice that do not stop a plan.",
			ElementType:         types.ObjectType{AttrTypes: strings("check", "message")}, Computed: true,
		},
	}
}

func (r *featureResource) plan(ctx context.Context, c *change) map[string]any {
	described, loaded, faults := r.env.readFeature(ctx, c.config)
	if faults.Err() != nil && keepsSource(c) && spareDestroy(c, faults, "source") {
		if c.unchanged {
			// This shows in the plan and makes the apply try again, while all that uses the feature stays known.
			return unknownAttributes("digest")
		}
		faults = nil
	}
	if c.report(faults, "source"); loaded == nil {
		return unknownAttributes("feature_id", "version", "format", "digest", "ingresses", "egresses", "chart",
			"dependencies", "compliance", "ref", "ref_parts")
	}
	renderer := r.env.renderer(loaded.Digest, loaded.Version)
	if r.env.stillStands(c, renderer) {
		return nil
	}
	c.private.Rendered = &stamp{Renderer: renderer}
	return featureAttributes(loaded, described.Handle())
}

func keepsSource(c *change) bool {
	source, exists := mark.Get(c.prior(), "source")
	return exists && source == c.config["source"]
}

func (r *featureResource) apply(ctx context.Context, c *change) {
	if c.config == nil {
		return
	}
	_, _, faults := r.env.readFeature(ctx, c.config)
	err := faults.Err()
	if err == nil {
		err = r.env.helm.charts.ConfirmPins(ctx)
	}
	c.report(fault.From(err), "source")
}

// readFeature loads the feature that a configuration describes. It returns nil if there is an error, or if the
// feature is not known yet.
func (env *environment) readFeature(ctx context.Context, config any) (*ref.Feature, *feature.Feature, fault.List) {
	described, err := describeFeature(config)
	if described == nil {
		return nil, nil, fault.From(err)
	}
	// Routes and architectures see the feature through its ref, so it is read the same way here.
	passed, err := ref.ReadFeature(described.Handle())
	if err != nil {
		return nil, nil, fault.From(err)
	}
	loaded, err := env.load(ctx, *passed)
	if loaded == nil {
		return nil, nil, fault.From(err).Within("In the feature %q.", described.Known.Name)
	}
	described.Digest = loaded.Digest
	return described, loaded, loaded.Warnings
}

func featureAttributes(f *feature.Feature, handle ref.Handle) map[string]any {
	ingresses, egresses := map[string]any{}, map[string]any{}
	for _, i := range f.Ingresses {
		ingresses[i.ID] = endpointAttributes(i.Endpoint,
			map[string]any{"internal": i.Internal, "external": i.External, "visibility": listOf(i.Visibility, orNull)})
	}
	for _, e := range f.Egresses {
		egresses[e.ID] = endpointAttributes(e.Endpoint, map[string]any{"wants": orNull(e.Wants), "mandatory": e.Mandatory, "multi": e.Multi})
	}
	var chart any
	if c := f.Chart; c != nil {
		chart = map[string]any{
			"repository": orNull(c.Repository), "chart": c.Reference, "name": c.Name, "version": orNull(c.Version),
			"digest": c.Digest, "values_file": f.Name() + "/" + c.ValuesFile,
		}
	}
	return map[string]any{
		"feature_id": f.ID, "version": orNull(f.Version), "format": f.Format, "digest": f.Digest,
		"ingresses": ingresses, "egresses": egresses, "chart": chart, "ref": handle.Ref, "ref_parts": handle.Parts,
		"dependencies": listOf(f.Dependencies, func(d feature.Dependency) any { return map[string]any{"id": d.ID, "version": orNull(d.Version)} }),
		"compliance":   listOf(f.Compliance, func(c feature.Finding) any { return map[string]any{"check": c.Check, "message": c.Message} }),
	}
}

func endpointAttributes(e feature.Endpoint, own map[string]any) map[string]any {
	own["description"], own["scheme"], own["protocol"] = orNull(e.Description), orNull(e.Scheme), orNull(e.Protocol)
	own["default"], own["needs"] = e.Default, listOf(e.Needs, orNull)
	return own
}
