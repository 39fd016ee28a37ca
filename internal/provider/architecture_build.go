package provider

import (
	"context"
	"crypto/sha256"
	"encoding/base64"
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/bundle"
	"github.com/patchbay/terraform-provider-patchbay/internal/diagram"
	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
	"github.com/patchbay/terraform-provider-patchbay/internal/outdir"
	"github.com/patchbay/terraform-provider-patchbay/internal/wiring"
)

// architecture is a rendered architecture.
type architecture struct {
	target     outdir.Target
	incomplete bool
	diagram    string
	warnings   fault.List
}

// build renders a configuration. It returns nil if there is an error, or if too little is known yet.
func (env *environment) build(ctx context.Context, config map[string]any) (*architecture, error) {
	if mark.Of(config).Has(mark.Unknown) {
		return env.buildAfresh(ctx, config)
	}
	// An apply plans first, so this saves rendering it twice.
	return env.architectures.Get(sha256.Sum256([]byte(document.EncodeJSON(config))),
		func() (*architecture, error) { return env.buildAfresh(ctx, config) })
}

func (env *environment) buildAfresh(ctx context.Context, config map[string]any) (*architecture, error) {
	// The files depend on neither of these, so they may be unknown.
	name, _ := config["name"].(string)
	dir, dirKnown := config["output_dir"].(string)
	if dirKnown && dir == "" {
		return nil, fault.New("Output folder is empty", "Name a folder, or leave output_dir out.").On("output_dir")
	}
	graph, err := env.readGraph(ctx, map[string]any{"name": name, "features": config["features"], "routes": config["routes"]})
	if graph == nil {
		return nil, err
	}
	return renderArchitecture(ctx, *graph, config["helm_chart"], outdir.Target{Dir: dir, Owner: name})
}

func renderArchitecture(ctx context.Context, graph feature.Graph, chart any, target outdir.Target) (*architecture, error) {
	output, err := wiring.Build(ctx, graph)
	if err != nil {
		return nil, err
	}
	built := &architecture{target: target, incomplete: output.Incomplete, diagram: diagram.Mermaid(graph)}
	kustomization, err := bundle.Kustomize(output.Files)
	faults := slices.Concat(output.Warnings, fault.From(err))
	var chartFiles []feature.File
	if chart != nil {
		a := argumentsOf(chart)
		name, version := a.text("name"), a.text("version")
		if built.incomplete = built.incomplete || mark.Of(chart).Has(mark.Unknown); !built.incomplete {
			chartFiles, err = bundle.HelmChart(name, version, output.Files)
			faults.Add(err)
		}
	}
	built.target.Files = slices.Concat(output.Files, kustomization, chartFiles)
	faults = append(faults, fault.From(built.target.CheckOutside(graph.Features)).On("output_dir")...)
	built.warnings = slices.Concat(faults, wiring.CheckFiles(built.target.Files)).On("features")
	if err := built.warnings.Err(); err != nil {
		return nil, err
	}
	return built, nil
}

// attributes sorts the files into their maps. It may be called on nil.
func (a *architecture) attributes() map[string]any {
	results := unknownAttributes("files", "sensitive_files", "redacted_files", "binary_files", "diagram")
	if a == nil {
		return results
	}
	if results["diagram"] = a.diagram; a.incomplete {
		return results
	}
	readable, sensitive, redacted, binary := map[string]any{}, map[string]any{}, map[string]any{}, map[string]any{}
	undecided := false
	for _, file := range a.target.Files {
		content := file.Content
		if file.Binary {
			content = base64.StdEncoding.EncodeToString([]byte(content))
		}
		value := mark.With(content, file.Marks&mark.Unknown)
		switch {
		case file.Marks.Has(mark.Secret):
			sensitive[file.Path], redacted[file.Path] = value, file.Redacted
			if file.RedactedUnknown {
				redacted[file.Path] = unknownValue
			}
		case file.Marks.Has(mark.MaybeSecret):
			undecided = true
		case file.Binary:
			binary[file.Path] = value
		default:
			readable[file.Path] = value
		}
	}
	if results["binary_files"] = binary; !undecided {
		results["files"], results["sensitive_files"], results["redacted_files"] = readable, sensitive, redacted
	}
	return results
}

// targetOf is the reverse of attributes: the files that a state says were written.
func targetOf(state any) outdir.Target {
	a := argumentsOf(state)
	target := outdir.Target{Dir: a.text("output_dir"), Owner: a.text("name")}
	for _, attribute := range []string{"files", "sensitive_files", "binary_files"} {
		files, _ := a.known(attribute).(map[string]any)
		for path, value := range files {
			content, _ := value.(string)
			if attribute == "binary_files" {
				decoded, _ := base64.StdEncoding.DecodeString(content) // If this fails, the file counts as edited.
				content = string(decoded)
			}
			target.Files = append(target.Files, feature.File{Path: path, Content: content})
		}
	}
	return target
}
