package chart

import (
	"bytes"
	"context"
	"strconv"
	"strings"

	helmchart "helm.sh/helm/v3/pkg/chart"

	"github.com/patchbay/terraform-provider-patchbay/internal/chart/trace"
	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
	"github.com/patchbay/terraform-provider-patchbay/internal/source"
)

const notesFile = "NOTES.txt"

// Inline is a chart made of loose files.
type Inline struct {
	Name, Version, AppVersion string
	// Files have paths such as "templates/service.yaml".
	Files []source.File
	// Dir is where the files are, for messages, and Format is their feature's format, for metrics.
	Dir, Format string
}

// Inline makes a chart of loose files. Unlike Helm, it accepts any name and version, and writes large integers in full.
func (c *Client) Inline(inline Inline) *Chart {
	built := &helmchart.Chart{Metadata: &helmchart.Metadata{
		APIVersion: helmchart.APIVersionV2, Name: inline.Name, Version: inline.Version, AppVersion: inline.AppVersion,
	}}
	for _, file := range inline.Files {
		added := &helmchart.File{Name: file.Path, Data: bytes.TrimPrefix(file.Data, []byte(document.ByteOrderMark))}
		if strings.HasPrefix(file.Path, "templates/") {
			built.Templates = append(built.Templates, added)
		} else {
			built.Files = append(built.Files, added)
		}
	}
	return &Chart{
		client: c, number: exactNumber, origin: inline.Dir, reference: Reference{Format: inline.Format, Position: fault.Position{File: inline.Dir}},
		content: &content{metadata: *built.Metadata, load: func() (*helmchart.Chart, error) { return built, nil }},
	}
}

// Render returns the text of every template by its path in the chart, without partials and notes. A text is a string
// or a mark.Text, or unknown as a whole. One that would differ from one render to the next is an error.
func (c *Chart) Render(ctx context.Context, release Release) (map[string]any, error) {
	r, err := c.prepare(release)
	if err != nil {
		return nil, c.placed(err)
	}
	texts := map[string]any{}
	var faults fault.List
	for _, file := range r.templates {
		if file.isPartial() || strings.HasSuffix(file.name, notesFile) {
			continue
		}
		text, err := r.run(ctx, file)
		if err == nil {
			texts[strings.TrimPrefix(file.name, r.root.Name()+"/")], err = markedText(text, release, r.position(file.name, 0))
		}
		faults.Add(err)
	}
	return texts, faults.Err()
}

// Tpl is Helm's tpl on a text that stands at a position in the user's files. Its result is as for Render.
func (c *Chart) Tpl(ctx context.Context, release Release, text string, at fault.Position) (any, error) {
	const name = "(text)"
	r, err := c.prepare(release)
	if err != nil {
		return nil, c.placed(err)
	}
	trees, err := trace.Parse(name, "{{ tpl "+strconv.Quote(text)+" . }}")
	if err != nil {
		return nil, err
	}
	rendered, err := r.runTree(ctx, templateFile{parsedFile: parsedFile{name: name}}, trees[name])
	if faults := fault.From(err); len(faults) > 0 {
		if faults[0].Position.File == name {
			faults[0].Position = at
		}
		return nil, faults
	}
	return markedText(rendered, release, at)
}

func markedText(text trace.Text, release Release, at fault.Position) (any, error) {
	taint := text.Taint()
	if taint.Has(trace.Volatile) {
		return nil, fault.New("Template is not repeatable", "Its output depends on %s, so a plan could not say what will be "+
			"written. Pass the value in as an input instead.", volatileCauses(taint)).At(at)
	}
	if taint.Has(trace.Unknown) {
		if taint.Has(trace.MaybeSecret) && !taint.Has(trace.Secret) {
			return release.unknown(), nil
		}
		return mark.With("", marksOf(taint)), nil
	}
	var spans mark.Text
	for _, span := range text {
		marks := marksOf(span.Taint)
		if last := len(spans) - 1; last >= 0 && spans[last].Marks == marks && marks != 0 {
			spans[last].Text += span.Text
		} else {
			spans = append(spans, mark.Span{Text: span.Text, Marks: marks})
		}
	}
	if spans.Marks() == 0 {
		return spans.String(), nil
	}
	return spans, nil
}

func volatileCauses(taint trace.Taint) string {
	var causes []string
	if taint.Has(trace.Random) {
		causes = append(causes, "randomness")
	}
	if taint.Has(trace.Clock) {
		causes = append(causes, "the clock")
	}
	if taint.Has(trace.Lookup) {
		causes = append(causes, "a lookup in the cluster")
	}
	return strings.Join(causes, " and ")
}
