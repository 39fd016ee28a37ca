package provider

import (
	"context"
	"time"

	"github.com/hashicorp/terraform-plugin-framework-timeouts/resource/timeouts"
	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/booldefault"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/mapplanmodifier"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/planmodifier"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/plane/workflowrun"
)

const workflowRunTimeout = 30 * time.Minute

type workflowRunResource struct{ env *environment }

var (
	_ resource.ResourceWithValidateConfig = workflowRunResource{}
	_ resource.ResourceWithModifyPlan     = workflowRunResource{}
)

type workflowRunModel struct {
	Name         string            `tfsdk:"name"`
	Namespace    string            `tfsdk:"namespace"`
	Workflow     string            `tfsdk:"workflow"`
	WorkflowKind string            `tfsdk:"workflow_kind"`
	Parameters   types.Dynamic     `tfsdk:"parameters"`
	Labels       map[string]string `tfsdk:"labels"`
	TTL          string            `tfsdk:"ttl_after_completion"`
	Wait         bool              `tfsdk:"wait"`
	Timeouts     timeouts.Value    `tfsdk:"timeouts"`
	UID          string            `tfsdk:"uid"`
	Phase        string            `tfsdk:"phase"`
	Message      string            `tfsdk:"message"`
}

func (m workflowRunModel) run(ctx context.Context) workflowrun.Run {
	parameters, _ := documentOf(ctx, m.Parameters).(map[string]any)
	return workflowrun.Run{
		Name: m.Name, Namespace: m.Namespace, Workflow: m.Workflow, WorkflowKind: m.WorkflowKind, TTL: m.TTL, Parameters: parameters, Labels: m.Labels,
	}
}

func (m workflowRunModel) status() workflowrun.Status {
	return workflowrun.Status{UID: m.UID, Phase: workflowrun.Phase(m.Phase), Message: m.Message}
}

func workflowRunResults(status workflowrun.Status) map[string]any {
	return map[string]any{"uid": status.UID, "phase": string(status.Phase), "message": status.Message}
}

func (workflowRunResource) Metadata(_ context.Context, req resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = req.ProviderTypeName + "_workflow_run"
}

func (workflowRunResource) Schema(ctx context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	kind := replacing(optionalText("`Workflow` or `ClusterWorkflow`. Left out, the cluster decides: from OpenChoreo 1.0 on it takes `ClusterWorkflow`."))
	kind.Validators = []validator.String{stringvalidator.OneOf("Workflow", "ClusterWorkflow")}
	labels := textMap("Labels of the run, which the workflow's templates can read.")
	labels.PlanModifiers = []planmodifier.Map{mapplanmodifier.RequiresReplace()}
	resp.Schema = schema.Schema{
		Version: 1,
		MarkdownDescription: "Runs an OpenChoreo workflow once. A change to any argument but `wait` and `timeouts` runs it again. " +
			"A run that has left the cluster, as it does when its time to live is over, keeps its result and is not run again. " +
			"`patchbay_workflow` shows what a run would create.",
		Attributes: map[string]schema.Attribute{
			"name":          replacing(requiredText("The name of the WorkflowRun.")),
			"namespace":     replacing(defaultedText("Its namespace on the control plane.", "default")),
			"workflow":      replacing(requiredText("The name of the workflow.")),
			"workflow_kind": kind,
			"parameters":    schema.DynamicAttribute{Optional: true, MarkdownDescription: "An object with the workflow's parameters."},
			"labels":        labels,
			"ttl_after_completion": replacing(optionalText("How long the cluster keeps the finished run, such as `1d12h`. " +
				"Defaults to the workflow's setting.")),
			"wait": schema.BoolAttribute{Optional: true, Computed: true, Default: booldefault.StaticBool(false),
				MarkdownDescription: "Waits for the result when the run is created. A run that then fails, or outlasts `timeouts.create`, " +
					"fails the apply and is tainted. Defaults to `false`."},
			"timeouts": resourceTimeouts(ctx, map[string]time.Duration{"create": workflowRunTimeout, "read": clusterTimeout, "delete": clusterTimeout}),

			"uid":     computedText("The UID of the WorkflowRun."),
			"phase":   computedText("`Pending`, `Running`, `Succeeded`, `Failed`, or `Unknown` if the run was removed before its result was seen."),
			"message": computedText("What the controller last said, with a line for each task that failed."),
		},
	}
}

func (workflowRunResource) ValidateConfig(ctx context.Context, req resource.ValidateConfigRequest, resp *resource.ValidateConfigResponse) {
	model := modelOf[workflowRunModel](ctx, req.Config, &resp.Diagnostics)
	run := model.run(ctx)
	report(&resp.Diagnostics, run.Check(), "name")
	if given := attributesOf(req.Config.Raw)["parameters"]; given.IsFullyKnown() && !given.IsNull() && run.Parameters == nil {
		failed(&resp.Diagnostics, fault.New("Invalid parameters", "parameters must be an object. Found: %s.", document.KindOf(fromTerraform(given))), "parameters")
	}
}

// ModifyPlan compares parameters by value: a tuple that becomes a list is no reason to run again.
func (workflowRunResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	if req.Plan.Raw.IsNull() || req.State.Raw.IsNull() {
		return
	}
	now, was := attributesOf(req.Plan.Raw)["parameters"], attributesOf(req.State.Raw)["parameters"]
	if !now.IsFullyKnown() || !document.Equal(fromTerraform(now), fromTerraform(was)) {
		resp.RequiresReplace.Append(path.Root("parameters"))
	}
	// Terraform plans a replacement again with no state, so these stay only in an update.
	resp.Plan.Raw = withAttributes(req.Plan.Raw, workflowRunResults(modelOf[workflowRunModel](ctx, req.State, &resp.Diagnostics).status()))
}

func (r workflowRunResource) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	model := modelOf[workflowRunModel](ctx, req.Plan, &resp.Diagnostics)
	ctx, cancel := withTimeout(ctx, model.Timeouts.Create, workflowRunTimeout, &resp.Diagnostics)
	defer cancel()
	client := r.env.controlPlane.client(&resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	run := model.run(ctx)
	status, err := run.Start(ctx, client)
	if failed(&resp.Diagnostics, err, "name") {
		return
	}
	if model.Wait {
		var faults fault.List
		status, faults = run.Await(ctx, client, status)
		report(&resp.Diagnostics, faults, "wait")
	}
	// The run exists whatever came of it, so it goes into the state.
	resp.State.Raw = withAttributes(req.Plan.Raw, workflowRunResults(status))
}

func (r workflowRunResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	model := modelOf[workflowRunModel](ctx, req.State, &resp.Diagnostics)
	if model.status().Ended() || r.env.controlPlane.unknown {
		return
	}
	ctx, cancel := withTimeout(ctx, model.Timeouts.Read, clusterTimeout, &resp.Diagnostics)
	defer cancel()
	if client := r.env.controlPlane.client(&resp.Diagnostics); !resp.Diagnostics.HasError() {
		status, err := model.run(ctx).Refresh(ctx, client, model.status())
		failed(&resp.Diagnostics, err, "name")
		resp.State.Raw = withAttributes(req.State.Raw, workflowRunResults(status))
	}
}

func (workflowRunResource) Update(_ context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	resp.State.Raw = req.Plan.Raw
}

func (r workflowRunResource) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	model := modelOf[workflowRunModel](ctx, req.State, &resp.Diagnostics)
	ctx, cancel := withTimeout(ctx, model.Timeouts.Delete, clusterTimeout, &resp.Diagnostics)
	defer cancel()
	if client := r.env.controlPlane.client(&resp.Diagnostics); !resp.Diagnostics.HasError() {
		failed(&resp.Diagnostics, model.run(ctx).Delete(ctx, client, model.status()), "name")
	}
}
