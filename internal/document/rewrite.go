package document

import (
	"cmp"
	"slices"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// Rewrite returns the file's text changed to hold one value for each document. Trails may be nil, or go with the
// values. The result has been read back and found to hold exactly those values.
func (f *File) Rewrite(values []any, trails []*Trail) (string, error) {
	if trails == nil {
		trails = make([]*Trail, len(values))
	}
	if f.holds(values) && !slices.ContainsFunc(trails, func(t *Trail) bool { return t != nil }) {
		return f.Text, nil
	}
	var cause error
	for _, cautious := range []bool{false, true} {
		edited, err := f.edit(values, trails, cautious)
		if err == nil && cautious && !edited.holds(values) {
			// An old block scalar swallows the comments after it once the lines between them are gone.
			edited, err = edited.edit(values, make([]*Trail, len(values)), true)
		}
		if err == nil && edited.holds(values) {
			return edited.Text, nil
		}
		cause = err
	}
	detail := "The changed text would not read back as the changed value."
	if strings.Contains(f.Text, "\t") && f.Syntax == YAML {
		detail += " Take the tabs out of the blank lines around the place."
	}
	if faults := fault.From(cause); len(faults) > 0 && !strings.HasPrefix(faults[0].Summary, "Invalid") {
		detail = faults[0].Detail // A limit. A syntax error could quote what was written, which may be secret.
	}
	return "", fault.New("Cannot edit file in place", "%s", detail).At(fault.Position{File: f.Name})
}

func (f *File) holds(values []any) bool {
	return slices.EqualFunc(f.Documents, values, (*Node).holds)
}

func (f *File) edit(values []any, trails []*Trail, cautious bool) (*File, error) {
	e := &editor{text: sourceText(f.Text), syntax: f.Syntax, cautious: cautious, anchors: map[string]any{}}
	e.lineBreak, e.step = e.text.lineBreak(), e.indentStep(f.Documents[0])
	// Edits work on whole lines, so the last one is ended for their sake.
	unended := f.Text != "" && !isBreak(f.Text[len(f.Text)-1])
	if unended {
		e.text += sourceText(e.lineBreak)
	}
	for i, root := range f.Documents[:min(len(values), len(f.Documents))] {
		e.node(root, values[i], trails[i], place{kind: atRoot})
	}
	if len(e.splices) == 0 {
		return f, nil
	}
	text := e.apply()
	if unended {
		if edited, err := ParseText(f.Name, strings.TrimSuffix(text, e.lineBreak), f.Syntax); err != nil || edited.holds(values) {
			return edited, err
		}
		// A block scalar at the very end needs its line break.
	}
	return ParseText(f.Name, text, f.Syntax)
}

// editor walks a file and the wanted value side by side, and collects the splices that make them agree.
type editor struct {
	text      sourceText
	syntax    Syntax
	lineBreak string
	step      string
	// cautious is set for a second try. It writes no block scalar, which could swallow the comments after it, and
	// writes irregular collections anew.
	cautious bool
	// anchors holds what each anchor that was passed will name after the edit.
	anchors map[string]any
	splices []splice
}

type splice struct {
	start, end int
	text       string
}

func (e *editor) splice(start, end int, text string) {
	if start < end && e.text.is(end, '#') && !e.text.startsLine(end) {
		// A comment may touch a closing quote or bracket, but not what takes its place.
		text += " "
	}
	if start < end || text != "" {
		e.splices = append(e.splices, splice{start, end, strings.ReplaceAll(text, "\n", e.lineBreak)})
	}
}

func (e *editor) insert(at int, text string) { e.splice(at, at, text) }

func (e *editor) apply() string {
	// Of insertions at one place, those of inner nodes were made first and must stay first.
	slices.SortStableFunc(e.splices, func(a, b splice) int { return cmp.Or(a.start-b.start, a.end-b.end) })
	var edited strings.Builder
	edited.Grow(len(e.text))
	done := 0
	for _, s := range e.splices {
		edited.WriteString(string(e.text[done:max(done, s.start)]))
		edited.WriteString(s.text)
		done = max(done, s.end)
	}
	edited.WriteString(string(e.text[done:]))
	return edited.String()
}

// indentStep returns one level of the file's indentation.
func (e *editor) indentStep(root *Node) string {
	for _, outer := range root.entries {
		if own := e.text.indentation(outer.start); e.syntax == JSON && own != "" && e.text.startsLine(outer.start) {
			return own
		}
		if inner := outer.node; e.syntax == YAML && inner.Kind == Map && inner.style == plainStyle && len(inner.entries) > 0 {
			if step := e.text.column(inner.entries[0].start) - e.text.column(outer.start); step > 0 && step <= 8 {
				return strings.Repeat(" ", step)
			}
		}
	}
	return "  "
}
