package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/outdir"
)

const recordKey = "output/v1"

type architectureResource struct {
	env *environment
}

func (*architectureResource) Metadata(_ context.Context, req resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = req.ProviderTypeName + "_architecture"
}

func (*architectureResource) Schema(_ context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	texts := func(doc string) schema.MapAttribute {
		return schema.MapAttribute{MarkdownDescription: doc, ElementType: types.StringType, Computed: true}
	}
	sensitiveFiles := texts("The files that hold anything derived from a secret, and all Kubernetes Secrets.")
	sensitiveFiles.Sensitive = true
	resp.Schema = schema.Schema{
		MarkdownDescription: "Renders features with their routes applied, and checks the whole. The plan shows every file. " +
			"File keys are `<feature name>/<path>`.",
		Version: 1,
		Attributes: graphAttributes(map[string]schema.Attribute{
			"name": schema.StringAttribute{MarkdownDescription: "Names the architecture.", Required: true},
			"output_dir": schema.StringAttribute{
				MarkdownDescription: "A folder to write the files to, secrets with mode 0600. Only files that this resource wrote " +
					"are ever overwritten or removed.",
				Optional: true,
			},
			"helm_chart": schema.SingleNestedAttribute{
				MarkdownDescription: "Makes the output a Helm chart that installs the rendered manifests verbatim.",
				Optional:            true,
				Attributes: map[string]schema.Attribute{
					"name":    schema.StringAttribute{MarkdownDescription: "The chart's name.", Required: true},
					"version": schema.StringAttribute{MarkdownDescription: "The chart's version, such as `1.0.0`.", Required: true},
				},
			},
			"files":           texts("The text files that hold no secret."),
			"sensitive_files": sensitiveFiles,
			"redacted_files":  texts("A twin of each sensitive file, with its secrets masked. It is for review, never for deployment."),
			"binary_files":    texts("The files that are not text, in base64."),
			"diagram":         schema.StringAttribute{MarkdownDescription: "The features and routes as a Mermaid flowchart.", Computed: true},
			"drift": texts("What became of each file in `output_dir` that is no longer as it was written, such as `edited` or " +
				"`deleted`. An apply writes them again, which empties this."),
		}),
	}
}

func (r *architectureResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	if req.Plan.Raw.IsNull() {
		return
	}
	results := map[string]any{}
	if !r.env.stillStands(ctx, req, &resp.Diagnostics) {
		built := r.env.build(ctx, req.Config.Raw, &resp.Diagnostics)
		results = built.attributes()
		if built != nil {
			report(&resp.Diagnostics, built.warnings, "features")
			warnOfConflicts(ctx, req.Private, built.target, &resp.Diagnostics)
		}
	}
	results["drift"] = map[string]any{}
	resp.Plan.Raw = withAttributes(req.Plan.Raw, results)
}

// warnOfConflicts only warns, since another resource may take the file away before this one is applied.
func warnOfConflicts(ctx context.Context, private privateState, target outdir.Target, diagnostics *diag.Diagnostics) {
	record, _ := recordOf(ctx, private, diagnostics)
	for _, conflict := range fault.From(record.Check(target)) {
		conflict.Warning = true
		report(diagnostics, fault.List{conflict}.Within("The apply will fail unless this changes."), "output_dir")
	}
}

func recordOf(ctx context.Context, private privateState, diagnostics *diag.Diagnostics) (outdir.Record, bool) {
	var record outdir.Record
	err := readPrivate(ctx, private, recordKey, &record)
	return record, !failed(diagnostics, err, "output_dir")
}

func (r *architectureResource) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	if r.write(ctx, req.Config.Raw, resp.Private, &resp.Diagnostics) {
		resp.State.Raw = req.Plan.Raw
	}
}

func (r *architectureResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	if r.write(ctx, req.Config.Raw, resp.Private, &resp.Diagnostics) {
		resp.State.Raw = req.Plan.Raw
	}
}

// write leaves the state as it was if it fails. The folder's journal then covers what was written so far.
func (r *architectureResource) write(ctx context.Context, config tftypes.Value, private privateState, diagnostics *diag.Diagnostics) bool {
	record, readable := recordOf(ctx, private, diagnostics)
	built := r.env.build(ctx, config, diagnostics)
	if !readable || built == nil || failed(diagnostics, r.env.helm.charts.ConfirmPins(ctx), "features") {
		return false
	}
	record, faults := record.Sync(ctx, built.target)
	if report(diagnostics, faults, "output_dir"); faults.Err() != nil {
		return false
	}
	diagnostics.Append(writePrivate(ctx, private, recordKey, record)...)
	diagnostics.Append(writePrivate(ctx, private, stampKey, stamp{r.env.renderer(), built.warnings})...)
	return true
}

func (*architectureResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	record, readable := recordOf(ctx, req.Private, &resp.Diagnostics)
	if !readable {
		return
	}
	found, err := record.Drift()
	if err != nil {
		// An error here would block the plan that moves the output elsewhere.
		found = map[string]string{".": "unreadable"}
	}
	drift := make(map[string]any, len(found))
	for path, change := range found {
		drift[path] = change
	}
	resp.State.Raw = withAttributes(req.State.Raw, map[string]any{"drift": drift})
}

func (*architectureResource) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	if record, readable := recordOf(ctx, req.Private, &resp.Diagnostics); readable {
		_, faults := record.Sync(ctx, outdir.Target{})
		report(&resp.Diagnostics, faults, "output_dir")
	}
}
