package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/outdir"
)

type architectureResource struct {
	direct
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
		Attributes: map[string]schema.Attribute{
			"features": featuresAttribute(),
			"routes":   routesAttribute(),
			"name":     schema.StringAttribute{MarkdownDescription: "Names the architecture.", Required: true},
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
		},
	}
}

func (r *architectureResource) plan(ctx context.Context, c *change) map[string]any {
	results := map[string]any{}
	if renderer := r.env.renderer(); !r.env.stillStands(c, renderer) {
		results = r.render(ctx, c, renderer)
	}
	if !c.unchanged || c.private.Output.Dir != "" {
		results["drift"] = map[string]any{}
	}
	return results
}

func (r *architectureResource) render(ctx context.Context, c *change, renderer string) map[string]any {
	built, err := r.env.build(ctx, c.config)
	if c.unchanged && spareDestroy(c, fault.From(err), "features") {
		return map[string]any{}
	}
	if c.report(fault.From(err), "features"); built != nil {
		c.private.Rendered = &stamp{renderer, built.warnings}
		c.report(built.warnings, "features")
		// These only warn, since another resource may take the file away before this one is applied.
		conflicts := fault.From(c.private.Output.Check(built.target))
		c.report(conflicts.AsWarnings().Within("The apply will fail if it is still there by then."), "output_dir")
	}
	return built.attributes()
}

// apply leaves the record as it was if it fails. The folder's journal then covers what was written so far.
func (r *architectureResource) apply(ctx context.Context, c *change) {
	var target outdir.Target
	if c.config != nil {
		built, err := r.env.build(ctx, c.config)
		if err == nil {
			err = r.env.helm.charts.ConfirmPins(ctx)
		}
		if c.report(fault.From(err), "features"); err != nil || built == nil {
			return
		}
		target = built.target
	} else if c.private.Output.Dir == "" {
		// Terraform drops the private state of a tainted resource before it replaces it.
		c.private.Output = outdir.Recorded(targetOf(c.prior()))
	}
	record, faults := r.env.output.Sync(ctx, c.private.Output, target)
	if c.report(faults, "output_dir"); faults.Err() == nil {
		c.private.Output = record
	}
}

func (*architectureResource) refresh(c *change) map[string]any {
	if c.private.Output.Dir == "" {
		return nil
	}
	drift := map[string]any{}
	for path, change := range c.private.Output.Drift() {
		drift[path] = change
	}
	return map[string]any{"drift": drift}
}
