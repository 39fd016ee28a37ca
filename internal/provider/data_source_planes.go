package provider

import (
	"context"
	"encoding/json"
	"strconv"

	"github.com/hashicorp/terraform-plugin-framework-timeouts/datasource/timeouts"
	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/patchbay/terraform-provider-patchbay/internal/plane"
)

type planesDataSource struct{ env *environment }

type planesModel struct {
	Type      string            `tfsdk:"type"`
	Namespace string            `tfsdk:"namespace"`
	PlaneID   string            `tfsdk:"plane_id"`
	Labels    map[string]string `tfsdk:"labels"`
	WaitFor   []string          `tfsdk:"wait_for"`
	Timeouts  timeouts.Value    `tfsdk:"timeouts"`
	Planes    types.List        `tfsdk:"planes"`
}

func (planesDataSource) Metadata(_ context.Context, req datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = req.ProviderTypeName + "_planes"
}

func (planesDataSource) Schema(ctx context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	text := func(description string) schema.Attribute {
		return schema.StringAttribute{Computed: true, MarkdownDescription: description}
	}
	resp.Schema = schema.Schema{
		MarkdownDescription: "Lists the planes of the control plane, whoever registered them, and can wait until their agents have connected. " +
			"OpenChoreo asks its gateway once a minute, so the connection status may be that old.",
		Attributes: map[string]schema.Attribute{
			"type": planeTypeAttribute("Lists only planes of this type."),
			"namespace": schema.StringAttribute{Optional: true, Validators: notEmpty(),
				MarkdownDescription: "Lists only the planes in this namespace, and so no cluster-scoped ones."},
			"plane_id": schema.StringAttribute{Optional: true, Validators: notEmpty(), MarkdownDescription: "Lists only planes with this plane ID."},
			"labels":   schema.MapAttribute{Optional: true, ElementType: types.StringType, MarkdownDescription: "Lists only planes with all these labels."},
			"wait_for": schema.ListAttribute{Optional: true, ElementType: types.StringType,
				MarkdownDescription: "Planes that must be listed and have an agent connected, each as its name, `<namespace>/<name>` or `id`. " +
					"Where several planes have the name, all must be connected."},
			"timeouts": dataSourceTimeouts(ctx, clusterTimeout),

			"planes": schema.ListNestedAttribute{Computed: true, MarkdownDescription: "The planes, in the order of their `id`.",
				NestedObject: schema.NestedAttributeObject{Attributes: map[string]schema.Attribute{
					"id":                  text("`<kind>/<namespace>/<name>`, or `<kind>/<name>`. `patchbay_plane` imports by it."),
					"kind":                text("The Kubernetes kind."),
					"type":                text("`data`, `workflow`, `observability` or `build`."),
					"namespace":           text("Null for a cluster-scoped plane."),
					"name":                text("The name of the plane resource."),
					"plane_id":            text("The ID that its agent must present."),
					"labels":              schema.MapAttribute{Computed: true, ElementType: types.StringType, MarkdownDescription: "All its labels."},
					"client_ca_not_after": text("When its client CA expires. Null if that is in a Secret, or is not a readable certificate."),
					"connected":           schema.BoolAttribute{Computed: true, MarkdownDescription: "Whether an agent that it trusts is connected."},
					"connected_agents":    schema.Int64Attribute{Computed: true, MarkdownDescription: "How many are."},
					"message":             text("What the controller says of the connection. Empty until it has looked."),
					"last_connected_time": text("When an agent last connected, if one has."),
					"last_heartbeat_time": text("When an agent was last heard from, if one was."),
					"terminating":         schema.BoolAttribute{Computed: true, MarkdownDescription: "Whether it is deleted, and held by a finalizer."},
				}}},
		},
	}
}

func (d planesDataSource) Read(ctx context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	model := modelOf[planesModel](ctx, req.Config, &resp.Diagnostics)
	filter := plane.Filter{Type: plane.Type(model.Type), Namespace: model.Namespace, PlaneID: model.PlaneID, Labels: model.Labels}
	report(&resp.Diagnostics, filter.Check(), "labels")
	ctx, cancel := withTimeout(ctx, model.Timeouts.Read, clusterTimeout, &resp.Diagnostics)
	defer cancel()
	client := d.env.controlPlane.clientToRead(req, resp)
	if client == nil || resp.Diagnostics.HasError() {
		return
	}
	found, err := plane.List(ctx, client, filter, model.WaitFor...)
	if !failed(&resp.Diagnostics, err, "planes") {
		resp.State.Raw = withAttributes(req.Config.Raw, map[string]any{"planes": listOf(found, listedPlane)})
	}
}

func listedPlane(p plane.Status) any {
	labels := make(map[string]any, len(p.Labels))
	for key, value := range p.Labels {
		labels[key] = value
	}
	return map[string]any{
		"id": p.String(), "kind": p.Kind(), "type": string(p.Type), "namespace": orNull(p.Namespace), "name": p.Name,
		"plane_id": p.AgentID(), "labels": labels, "client_ca_not_after": dateOrNull(p.ClientCANotAfter()),
		"connected": p.Connected, "connected_agents": json.Number(strconv.FormatInt(p.ConnectedAgents, 10)), "message": p.Message,
		"last_connected_time": orNull(p.LastConnected), "last_heartbeat_time": orNull(p.LastHeartbeat), "terminating": p.Terminating,
	}
}
