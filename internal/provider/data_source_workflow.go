package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework-validators/datasourcevalidator"
	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/workflow"
)

type workflowDataSource struct {
	format *openchoreo.Format
}

func (workflowDataSource) Metadata(_ context.Context, req datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = req.ProviderTypeName + "_workflow"
}

func (workflowDataSource) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	filled := []validator.String{stringvalidator.LengthAtLeast(1)}
	resp.Schema = schema.Schema{
		MarkdownDescription: "Renders a run of an OpenChoreo Workflow, ClusterWorkflow or ComponentWorkflow to the objects that the " +
			"control plane would send to the workflow plane. Nothing runs: `patchbay_workflow_run` does that. See the " +
			"[OpenChoreo guide](../guides/openchoreo.md).",
		Attributes: withOpenChoreoFiles(map[string]schema.Attribute{
			"run": schema.StringAttribute{
				Optional: true, Validators: filled,
				MarkdownDescription: "The name of a WorkflowRun or ComponentWorkflowRun in the files, or `namespace/name`. " +
					"Give this or `workflow`.",
			},
			"workflow": schema.StringAttribute{
				Optional: true, Validators: filled,
				MarkdownDescription: "The name of a workflow in the files, or `namespace/name`, or `cluster/name`. It is rendered " +
					"for a run named `<workflow>-run` in its own namespace, or in `default`.",
			},
			"parameters": schema.DynamicAttribute{
				Optional: true,
				MarkdownDescription: "With `workflow`: an object with the run's parameters. A string becomes a number or a boolean " +
					"where the schema asks for one. They appear in `objects_json`, so pass secrets by SecretReference.",
			},
			"system_parameters": schema.DynamicAttribute{
				Optional:            true,
				MarkdownDescription: "With `workflow`, for a ComponentWorkflow: an object such as `{ repository = { url = \"…\" } }`.",
			},
			"labels": schema.MapAttribute{
				Optional: true, ElementType: types.StringType,
				MarkdownDescription: "With `workflow`: the run's labels. `openchoreo.dev/project` and `openchoreo.dev/component` " +
					"make it the build of that Component.",
			},
			"objects_json": schema.StringAttribute{
				Computed:            true,
				MarkdownDescription: "A JSON array of the run object, followed by the workflow's `resources` in their order.",
			},
			"ttl_after_completion": schema.StringAttribute{
				Computed:            true,
				MarkdownDescription: "How long OpenChoreo keeps the finished run: the run's own setting, or else the workflow's, or null.",
			},
		}),
	}
}

func (workflowDataSource) ConfigValidators(context.Context) []datasource.ConfigValidator {
	run := path.MatchRoot("run")
	validators := []datasource.ConfigValidator{datasourcevalidator.ExactlyOneOf(run, path.MatchRoot("workflow"))}
	for _, name := range []string{"parameters", "system_parameters", "labels"} {
		validators = append(validators, datasourcevalidator.Conflicting(path.MatchRoot(name), run))
	}
	return validators
}

func (d workflowDataSource) Read(ctx context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	a := argumentsOf(fromTerraform(req.Config.Raw))
	files, request := openChoreoFiles(a), workflow.Request{
		Run: a.text("run"), Workflow: a.text("workflow"), Strict: a.known("strict") == true,
		Parameters: a.object("parameters"), SystemParameters: a.object("system_parameters"),
	}
	request.Labels, _ = a.known("labels").(map[string]any)
	if failed(&resp.Diagnostics, a.faults.Err(), "source") {
		return
	}
	result, faults := d.format.RenderWorkflow(ctx, files, request)
	if report(&resp.Diagnostics, faults, "source"); resp.Diagnostics.HasError() {
		return
	}
	resp.State.Raw = withAttributes(req.Config.Raw, map[string]any{
		"objects_json": document.EncodeJSON(result.Objects), "ttl_after_completion": orNull(result.TTL),
	})
}
