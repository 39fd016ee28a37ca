package chart

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/patchbay/terraform-provider-patchbay/internal/chart/trace"
	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// manifest is one YAML document of a template's output, with the tainted spans that fall in it.
type manifest struct {
	text  string
	spans []placedSpan
}

// placedSpan covers text[start:end].
type placedSpan struct {
	trace.Span
	start, end int
}

// dataTaints are those of a ConfigMap's data.
type dataTaints struct {
	values map[string]trace.Taint
	// keySet is the taint of which keys there are, and of their names.
	keySet trace.Taint
	// optional are keys that a volatile decision adds or leaves out.
	optional []string
}

// newManifest cuts whole[from:to] out of the output.
func newManifest(text trace.Text, whole string, from, to int) *manifest {
	trimmed := trimLeft(whole[from:to]) // As Helm does.
	m := &manifest{text: trimmed + "\n"}
	origin, at := to-len(trimmed), 0
	clamp := func(offset int) int { return min(max(offset-origin, 0), len(trimmed)) }
	for _, span := range text {
		end := at + len(span.Text)
		if span.Taint != 0 && (at < to && end > from || at == end && at >= from && at <= to) {
			m.spans = append(m.spans, placedSpan{span, clamp(at), clamp(end)})
		}
		at = end
	}
	return m
}

func (m *manifest) taint() trace.Taint {
	var taint trace.Taint
	for _, span := range m.spans {
		taint |= span.Taint
	}
	return taint
}

// taintOf returns the taint of text[from:to]. The line break before a conditional key is no part of the key above.
func (m *manifest) taintOf(from, to int) trace.Taint {
	var taint trace.Taint
	for _, span := range m.spans {
		start, end := max(span.start, from), min(span.end, to)
		if span.Branch != "" || start > end || start == end && (span.start < span.end || start == to) {
			continue
		}
		if isLayout := strings.TrimSpace(m.text[start:end]) == "" && strings.Contains(span.Text, "\n"); !isLayout || span.Taint.Has(trace.Exposed) {
			taint |= span.Taint
		}
	}
	return taint
}

var (
	// lineBreak matches all that YAML counts as one.
	lineBreak = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\r\n|[\r\n\x{85}\x{2028}\x{2029}]`) })
	alias     = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\s\*\S`) })
)

// entry is a key of a map, and the stretch of text from it to the next key.
type entry struct {
	key        string
	start, end int
	indent     int
}

func (m *manifest) lineStarts() []int {
	starts := []int{0}
	for _, bounds := range lineBreak().FindAllStringIndex(m.text, -1) {
		starts = append(starts, bounds[1])
	}
	return starts
}

// repeatsKey reports whether a key is written twice anywhere but in the metadata, where labels often are.
func (m *manifest) repeatsKey(file *document.File, sections []entry) bool {
	lines := m.lineStarts()
	return slices.ContainsFunc(file.Warnings, func(repeat fault.Fault) bool {
		at := lines[min(max(repeat.Position.Line, 1), len(lines))-1]
		return !slices.ContainsFunc(sections, func(e entry) bool { return e.key == "metadata" && e.start < at && at < e.end })
	})
}

// entries finds the members of a map in text[:end]. It fails unless each of them starts a line of its own.
func (m *manifest) entries(members []document.Member, after, end int) ([]entry, bool) {
	lines := m.lineStarts()
	found := make([]entry, len(members))
	for i, member := range members {
		if member.Position.Line < 1 || member.Position.Line > len(lines) {
			return nil, false
		}
		line := m.text[lines[member.Position.Line-1]:]
		rest := strings.TrimLeft(line, " ")
		start := len(m.text) - len(rest)
		if start <= after || start >= end || !strings.HasPrefix(strings.TrimLeft(rest, `"'`), member.Key) {
			return nil, false
		}
		found[i], after = entry{member.Key, start, end, len(line) - len(rest)}, start
		if i > 0 {
			found[i-1].end = start
		}
	}
	return found, true
}

// traceData tells what each key in the data of a ConfigMap depends on. Where the text does not show which part
// belongs to which key, every key depends on all of it.
func (m *manifest) traceData(file *document.File) dataTaints {
	object := file.Documents[0]
	data := object.Get("data")
	sections, separable := m.entries(object.Members, -1, len(m.text))
	section := entry{start: len(m.text), end: len(m.text)}
	if i := slices.IndexFunc(sections, func(e entry) bool { return e.key == "data" }); i >= 0 {
		section = sections[i]
	}
	var entries []entry
	if separable = separable && !m.repeatsKey(file, sections); separable && data != nil {
		entries, separable = m.entries(data.Members, section.start, section.end)
	}
	traced := dataTaints{values: map[string]trace.Taint{}}
	if !separable {
		traced.keySet = m.taint() &^ trace.Volatile
		for _, key := range data.Keys() {
			traced.values[key] = m.taint()
		}
		return traced
	}
	for _, e := range entries {
		traced.keySet |= m.taintOf(e.start, e.start+len(e.key)+1) & (trace.Exposed | trace.Unknown)
		if traced.values[e.key] = m.taintOf(e.start, e.end); strings.Contains(m.text, "&") && alias().MatchString(m.text[e.start:e.end]) {
			traced.values[e.key] = m.taint()
		}
	}
	for _, span := range m.spans {
		if span.Branch != "" {
			m.traceBranch(span, section, entries, &traced)
		}
	}
	return traced
}

// traceBranch works out what one side of a tainted decision would write: keys of its own, or part of a value.
func (m *manifest) traceBranch(span placedSpan, data entry, entries []entry, traced *dataTaints) {
	if separator().MatchString(span.Branch) && !strings.Contains(span.Branch, routingSuffix) {
		return // It is about another object.
	}
	// A line adds a key if it is indented no further than this.
	keyIndent := 0
	if span.start >= data.start && span.start < data.end {
		if keyIndent = math.MaxInt; len(entries) > 0 {
			keyIndent = entries[0].indent
		}
	}
	before := m.text[strings.LastIndex(m.text[:span.start], "\n")+1 : span.start]
	lines := strings.Split(span.Branch, "\n")
	extendsValue := false
	if strings.TrimSpace(before) == "" {
		lines[0] = before + lines[0]
	} else {
		extendsValue, lines = strings.TrimSpace(lines[0]) != "" || len(lines) == 1, lines[1:]
	}
	for _, line := range lines {
		switch rest := trimLeft(line); {
		case rest == "":
		case len(line)-len(rest) > keyIndent:
			extendsValue = true
		case !strings.HasPrefix(rest, "#"):
			traced.keySet |= span.Taint &^ trace.Exposed
			if key, _, isKey := strings.Cut(rest, ":"); isKey && span.Taint.Has(trace.Volatile) && !span.Taint.Has(trace.Exposed) {
				traced.optional = append(traced.optional, key)
			}
		}
	}
	for _, e := range entries {
		if extendsValue && span.start > e.start && span.start <= e.end {
			traced.values[e.key] |= span.Taint
		}
	}
}
