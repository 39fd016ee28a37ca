package provider

import (
	"context"
	"time"

	"github.com/hashicorp/terraform-plugin-framework-validators/int64validator"
	"github.com/hashicorp/terraform-plugin-framework-validators/mapvalidator"
	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/booldefault"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/boolplanmodifier"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/planmodifier"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/stringdefault"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/stringplanmodifier"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/patchbay/terraform-provider-patchbay/internal/plane"
)

func (planeResource) Schema(ctx context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	planeID := optionalText("The ID that the agent presents: `clusterAgent.planeID` in its chart. Defaults to `name`.")
	planeID.Computed = true
	resp.Schema = schema.Schema{
		Version: 1,
		MarkdownDescription: "Registers a cluster with an OpenChoreo control plane, and checks at plan that the gateway can trust its agent. " +
			"A new plane plans without a cluster. Being registered is not being connected: `patchbay_planes` can wait for that.",
		Attributes: map[string]schema.Attribute{
			"name": replacing(requiredText("The name of the plane resource.")),
			"type": replacing(requiredText("`data`, `workflow`, `observability`, or `build`, which OpenChoreo had before 1.0 in place of `workflow`.")),
			"namespace": replacing(optionalText("The namespace on the control plane. " +
				"Without one the plane is cluster-scoped, as a `ClusterDataPlane` is.")),
			"plane_id": planeID,
			"client_ca": schema.StringAttribute{Optional: true, MarkdownDescription: "The certificates that vouch for the agent, as PEM. " +
				"Indented, CRLF and base64-wrapped PEM are accepted. Set this or `client_ca_secret`."},
			"client_ca_secret": optionalObject("A Secret on the control plane's cluster that holds the client CA. Its content is not checked.",
				map[string]schema.Attribute{
					"name":      requiredText("The name of the Secret."),
					"key":       defaultedText("The key in the Secret.", plane.CAKey),
					"namespace": optionalText("Defaults to the plane's, so a cluster-scoped plane needs it."),
				}),
			"server_ca": optionalText("The gateway's own CA. It is not registered: it lets the plan refuse it as `client_ca`."),
			"gateway": optionalObject("Where workloads of a data plane are reached. A cluster with the flat gateway of OpenChoreo 0.16 gets "+
				"the external ingress as its public side, and the internal one as its organization side.",
				map[string]schema.Attribute{"ingress": directionAttribute("Traffic to workloads."), "egress": directionAttribute("Traffic from workloads.")}),
			"secret_store":     optionalText("The name of a ClusterSecretStore in the plane's own cluster. Not for observability planes."),
			"observer_url":     optionalText("Where the control plane reaches the Observer. Required for an observability plane, and only for that."),
			"rca_agent_url":    optionalText("Where the RCA agent of an observability plane is reached."),
			"finops_agent_url": optionalText("Where the FinOps agent of an observability plane is reached."),
			"observability_plane": optionalObject("The plane that receives this one's telemetry: a whole `patchbay_plane`, "+
				"or an object that names a plane registered elsewhere.",
				map[string]schema.Attribute{
					"name":      requiredText("Its name."),
					"namespace": optionalText("Its namespace, which must be this plane's. Without one it is cluster-scoped."),
					"type":      defaultedText("Its type, which can only be the default.", string(plane.Observability)),
				}),
			"labels":      textMap("Labels. Those that others add are left alone."),
			"annotations": textMap("Annotations. Those that others add are left alone."),
			"openchoreo_version": optionalText("The release that `manifest` is written for, such as `0.16`. Defaults to the latest that has " +
				"the kind. A registered plane needs none, since the cluster is asked."),
			"register": schema.BoolAttribute{Optional: true, Computed: true, Default: booldefault.StaticBool(true),
				PlanModifiers: []planmodifier.Bool{boolplanmodifier.RequiresReplace()},
				MarkdownDescription: "With `false` no cluster is contacted, and `manifest` is all that is made. Changing it replaces the " +
					"resource, so `false` deletes a plane that was registered. Defaults to `true`."},
			"force_conflicts": schema.BoolAttribute{Optional: true, Computed: true, Default: booldefault.StaticBool(false),
				MarkdownDescription: "Lets an update change or remove fields that another manager, such as `kubectl`, has set. Defaults to `false`."},
			"timeouts": resourceTimeouts(ctx, map[string]time.Duration{
				"create": clusterTimeout, "read": clusterTimeout, "update": clusterTimeout, "delete": clusterTimeout,
			}),

			"id":                  computedText("`<kind>/<namespace>/<name>`, or `<kind>/<name>`. Import takes this."),
			"kind":                computedText("The Kubernetes kind, such as `ClusterDataPlane`."),
			"manifest":            computedText("The plane resource as YAML, for GitOps."),
			"client_ca_not_after": computedText("When the last certificate of `client_ca` expires, in RFC 3339. Null with `client_ca_secret`."),
			"ref": schema.StringAttribute{Computed: true, Sensitive: true,
				MarkdownDescription: "What a feature's `plane` reads. It is opaque, and holds no certificate, so it is known before they are."},
		},
	}
}

func directionAttribute(description string) schema.Attribute {
	listener := func(protocol string) schema.Attribute {
		return optionalObject("The "+protocol+" listener.", map[string]schema.Attribute{
			"host": requiredText("The host that clients really reach. Workload URLs are built from it."),
			"port": schema.Int64Attribute{Required: true, Validators: []validator.Int64{int64validator.Between(1, 65535)},
				MarkdownDescription: "The port that clients really reach."},
			"listener_name": optionalText("The listener's name in the Gateway."),
		})
	}
	endpoint := map[string]schema.Attribute{
		"name":      defaultedText("The name of the Gateway.", plane.ChartGatewayName),
		"namespace": defaultedText("The namespace of the Gateway.", plane.ChartGatewayNamespace),
		"http":      listener("HTTP"), "https": listener("HTTPS"), "tls": listener("TLS passthrough"),
	}
	return optionalObject(description, map[string]schema.Attribute{
		"external": optionalObject("The Gateway that faces the outside.", endpoint),
		"internal": optionalObject("The Gateway that faces the organization.", endpoint),
	})
}

// notEmpty keeps "" from passing for a value that was left out.
func notEmpty() []validator.String { return []validator.String{stringvalidator.LengthAtLeast(1)} }

func requiredText(description string) schema.StringAttribute {
	return schema.StringAttribute{Required: true, Validators: notEmpty(), MarkdownDescription: description}
}

func optionalText(description string) schema.StringAttribute {
	return schema.StringAttribute{Optional: true, Validators: notEmpty(), MarkdownDescription: description}
}

func defaultedText(description, otherwise string) schema.StringAttribute {
	attribute := optionalText(description + " Defaults to `" + otherwise + "`.")
	attribute.Computed, attribute.Default = true, stringdefault.StaticString(otherwise)
	return attribute
}

func computedText(description string) schema.StringAttribute {
	return schema.StringAttribute{Computed: true, MarkdownDescription: description}
}

func replacing(attribute schema.StringAttribute) schema.StringAttribute {
	attribute.PlanModifiers = []planmodifier.String{stringplanmodifier.RequiresReplace()}
	return attribute
}

func textMap(description string) schema.MapAttribute {
	return schema.MapAttribute{Optional: true, ElementType: types.StringType,
		Validators: []validator.Map{mapvalidator.NoNullValues()}, MarkdownDescription: description}
}

func optionalObject(description string, attributes map[string]schema.Attribute) schema.Attribute {
	return schema.SingleNestedAttribute{Optional: true, Attributes: attributes, MarkdownDescription: description}
}
