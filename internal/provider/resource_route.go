package provider

import (
	"context"
	"maps"

	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
	"github.com/patchbay/terraform-provider-patchbay/internal/ref"
	"github.com/patchbay/terraform-provider-patchbay/internal/wiring"
)

type routeResource struct {
	direct
	env *environment
}

func (*routeResource) Metadata(_ context.Context, req resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = req.ProviderTypeName + "_route"
}

func (*routeResource) Schema(_ context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	attributes := map[string]schema.Attribute{
		"from": schema.SingleNestedAttribute{
			MarkdownDescription: "The `patchbay_feature` that dials. Leave it out for an external route.",
			Attributes:          handleAttributes(true), Optional: true,
		},
		"to": schema.SingleNestedAttribute{
			MarkdownDescription: "The `patchbay_feature` that serves, or a `patchbay_ingress` data source.",
			Attributes:          handleAttributes(true), Required: true,
		},
		"egress": schema.StringAttribute{
			MarkdownDescription: "The id of the client's egress. It may be left out when only one fits, or one is the default.",
			Optional:            true, Computed: true,
		},
		"ingress": schema.StringAttribute{
			MarkdownDescription: "The id of the server's ingress. It may be left out when only one fits, or one is the default.",
			Optional:            true, Computed: true,
		},
		"mapping": schema.MapAttribute{
			MarkdownDescription: "Variables for the client, each a CEL expression over `returns` and `variables`, " +
				"as in `{ servicePort = \"int(returns.port)\" }`. This is what lets any format dial any other.",
			ElementType: types.StringType, Optional: true,
		},
		"name": schema.StringAttribute{MarkdownDescription: "Both ends, as `client/egress -> server/ingress`.", Computed: true},
	}
	maps.Copy(attributes, returnsAttributes())
	resp.Schema = schema.Schema{
		MarkdownDescription: "Joins an egress to an ingress, and checks that they fit. The ingress returns what a client needs, " +
			"and a `patchbay_architecture` patches that into the client's files.",
		Version:    1,
		Attributes: withRef(attributes),
	}
}

// returnsAttributes are those that a route shares with patchbay_ingress.
func returnsAttributes() map[string]schema.Attribute {
	return map[string]schema.Attribute{
		"variables": schema.DynamicAttribute{
			MarkdownDescription: "An object of further variables for both ends. They are never evaluated, and win over a return of the same name.",
			Optional:            true,
		},
		"sensitive_variables": schema.DynamicAttribute{
			MarkdownDescription: "Variables whose values are secret.", Optional: true, Sensitive: true,
		},
		"returns": schema.DynamicAttribute{
			MarkdownDescription: "What the ingress returns, without its secrets. Where it knows them, that includes `address`, " +
				"`port`, `protocol` and `scheme`.",
			Computed: true,
		},
		"sensitive_returns": schema.DynamicAttribute{
			MarkdownDescription: "The returns that are derived from a secret.", Computed: true, Sensitive: true,
		},
	}
}

func (r *routeResource) plan(ctx context.Context, c *change) map[string]any {
	// The state cannot tell an endpoint that was named from one that was chosen.
	renderer := r.env.renderer(c.config["egress"] == nil, c.config["ingress"] == nil)
	if r.env.stillStands(c, renderer) {
		return nil
	}
	route, faults := r.connect(ctx, c.config)
	if c.unchanged && spareDestroy(c, faults, "to") {
		return nil
	}
	c.report(faults, "to")
	c.private.Rendered = &stamp{renderer, faults}
	results := unknownAttributes("name", "egress", "ingress", "returns", "sensitive_returns", "ref", "ref_parts")
	if route != nil {
		handle := ref.RouteHandle(*route)
		results = splitReturns(route.Returns)
		results["name"], results["ref"], results["ref_parts"] = route.Name(), handle.Ref, handle.Parts
		if results["ingress"], results["egress"] = route.To.Endpoint, nil; route.From != nil {
			results["egress"] = route.From.Endpoint
		}
	}
	for _, name := range []string{"egress", "ingress"} {
		if c.config[name] != nil {
			results[name] = c.config[name]
		}
	}
	return results
}

// connect returns nil if there is an error, or if an end is not known yet.
func (r *routeResource) connect(ctx context.Context, config any) (*feature.Route, fault.List) {
	a := argumentsOf(config)
	request := wiring.Request{Egress: a.text("egress"), Ingress: a.text("ingress"), Variables: variablesOf(a), Mapping: a.values["mapping"]}
	to, err := r.env.loadPassed(ctx, a.values["to"])
	a.faults = append(a.faults, fault.From(err).On("to")...)
	request.To = to.Feature
	if request.Ingress == "" && to.described != nil {
		request.Ingress = to.described.Ingress
	}
	if a.values["from"] != nil {
		from, err := r.env.loadPassed(ctx, a.values["from"])
		a.faults = append(a.faults, fault.From(err).On("from")...)
		request.From, a.unknown = from.Feature, a.unknown || from.Feature == nil
	}
	if a.faults.Err() != nil || a.unknown || request.To == nil {
		return nil, a.faults
	}
	route, faults := wiring.Connect(ctx, request)
	if faults.Err() != nil {
		return nil, faults
	}
	return &route, faults.On("to")
}

func variablesOf(a *arguments) any {
	variables, err := wiring.JoinVariables(a.object("variables"), a.object("sensitive_variables"))
	a.faults.Add(err)
	return variables
}

// splitReturns returns the attributes "returns" and "sensitive_returns".
func splitReturns(returns any) map[string]any {
	inner, marks := mark.Peel(returns)
	if marks.Has(mark.Unknown) || mark.Of(returns).Has(mark.MaybeSecret) {
		return unknownAttributes("returns", "sensitive_returns")
	}
	members, _ := mark.MapMembers(inner, func(member any) any { return mark.With(member, marks) }).(map[string]any)
	readable, secret := mark.Split(members)
	return map[string]any{"returns": readable, "sensitive_returns": secret}
}
