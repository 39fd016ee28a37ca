package provider

import (
	"context"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/plane"
)

type planeResource struct{ env *environment }

var (
	_ resource.ResourceWithValidateConfig = planeResource{}
	_ resource.ResourceWithModifyPlan     = planeResource{}
	_ resource.ResourceWithImportState    = planeResource{}
)

func (planeResource) Metadata(_ context.Context, req resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = req.ProviderTypeName + "_plane"
}

// ValidateConfig leaves warnings alone to ModifyPlan: Terraform validates twice in a plan, and would print them twice.
func (planeResource) ValidateConfig(ctx context.Context, req resource.ValidateConfigRequest, resp *resource.ValidateConfigResponse) {
	spec := modelOf[planeModel](ctx, req.Config, &resp.Diagnostics).spec()
	reportUnquoted(&resp.Diagnostics, fault.From(spec.Check(unknownArguments(req.Config.Raw)...).Err()))
}

func (planeResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	if req.Plan.Raw.IsNull() {
		return
	}
	// The plan has the defaults, but for a plane_id that is left out it has the last one.
	spec, unknown := modelOf[planeModel](ctx, req.Plan, &resp.Diagnostics).spec(), unknownArguments(req.Config.Raw)
	if attributesOf(req.Config.Raw)["plane_id"].IsNull() {
		spec.PlaneID = ""
	}
	var registeredCA types.String
	resp.Diagnostics.Append(req.State.GetAttribute(ctx, path.Root("client_ca"), &registeredCA)...)
	reportUnquoted(&resp.Diagnostics, append(spec.Check(unknown...), spec.CheckLifetime(registeredCA.ValueString(), time.Now())...))
	if !resp.Diagnostics.HasError() {
		resp.Plan.Raw = withAttributes(req.Plan.Raw, planeResults(spec, unknown))
	}
}

func (r planeResource) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	if model := modelOf[planeModel](ctx, req.Plan, &resp.Diagnostics); !model.rendersOnly() {
		ctx, cancel := withTimeout(ctx, model.Timeouts.Create, clusterTimeout, &resp.Diagnostics)
		defer cancel()
		client := r.env.controlPlane.client(&resp.Diagnostics)
		if resp.Diagnostics.HasError() || failed(&resp.Diagnostics, model.spec().Register(ctx, client), "name") {
			return
		}
	}
	resp.State.Raw = req.Plan.Raw
}

func (r planeResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	model := modelOf[planeModel](ctx, req.State, &resp.Diagnostics)
	importing := model.Register == nil
	if model.rendersOnly() || r.env.controlPlane.unknown && !importing {
		return
	}
	limited, cancel := withTimeout(ctx, model.Timeouts.Read, clusterTimeout, &resp.Diagnostics)
	defer cancel()
	client := r.env.controlPlane.client(&resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	before := model.spec()
	read := before.Refresh
	if importing {
		read = before.Read
		resp.State.Raw = withAttributes(resp.State.Raw, map[string]any{"register": true, "force_conflicts": false})
	}
	now, faults := read(limited, client)
	report(&resp.Diagnostics, faults, "name")
	switch {
	case resp.Diagnostics.HasError():
	case now == nil:
		resp.State.RemoveResource(ctx)
	default:
		recordPlaneDrift(ctx, &resp.State, before, *now, &resp.Diagnostics)
	}
}

func (r planeResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	if model := modelOf[planeModel](ctx, req.Plan, &resp.Diagnostics); !model.rendersOnly() {
		before := modelOf[planeModel](ctx, req.State, &resp.Diagnostics).spec()
		ctx, cancel := withTimeout(ctx, model.Timeouts.Update, clusterTimeout, &resp.Diagnostics)
		defer cancel()
		if client := r.env.controlPlane.client(&resp.Diagnostics); !resp.Diagnostics.HasError() {
			report(&resp.Diagnostics, model.spec().Update(ctx, client, before, model.ForceConflicts), "name")
		}
	}
	if !resp.Diagnostics.HasError() {
		resp.State.Raw = req.Plan.Raw
	}
}

func (r planeResource) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	model := modelOf[planeModel](ctx, req.State, &resp.Diagnostics)
	if model.rendersOnly() {
		return
	}
	ctx, cancel := withTimeout(ctx, model.Timeouts.Delete, clusterTimeout, &resp.Diagnostics)
	defer cancel()
	if client := r.env.controlPlane.client(&resp.Diagnostics); !resp.Diagnostics.HasError() {
		failed(&resp.Diagnostics, model.spec().Deregister(ctx, client), "name")
	}
}

func (planeResource) ImportState(ctx context.Context, req resource.ImportStateRequest, resp *resource.ImportStateResponse) {
	id, err := plane.ParseID(req.ID)
	if reportUnquoted(&resp.Diagnostics, fault.From(err)); err != nil {
		return
	}
	resp.State.Raw = toTyped(resp.State.Schema.Type().TerraformType(ctx),
		map[string]any{"name": id.Name, "type": string(id.Type), "namespace": orNull(id.Namespace)})
}
