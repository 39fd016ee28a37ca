package patch

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

func (f *File) replaceText(target *draft, path Pointer, name string, replacement any) error {
	value, err := Lookup(target.value, path)
	if err != nil {
		return err
	}
	text := newTemplate(mark.TextOf(value), f.Compose)
	if marked, whole := value.(mark.Marked); whole && marked.Marks.Has(mark.Unknown) || text.marks.Has(mark.Unknown) {
		if !text.marks.Has(mark.Secret) {
			// A secret will be only a part of the string, so its twin is as unknown as the string.
			value = mark.Concat(value, mark.With("", mark.Of(replacement)|mark.Literal))
		}
		return target.change(overwrite, path, value)
	}
	if kind := kindOf(value); kind != document.String {
		return fault.New("Not a string", "only text has placeholders, but the value there is %s.", kind)
	}
	matches := text.find(name, text.placeholderAround)
	if len(matches) == 0 {
		matches = text.find(name, text.wordAround)
	}
	if len(matches) == 0 {
		return fault.New("Placeholder not found", "there is no ${%[1]s}, {{%[1]s}}, $%[1]s or word %[1]s in %[2]s. "+
			"Text that an earlier operation put there is not searched.", name, mark.Show(value))
	}
	inserted := mark.TextOf(mark.With(replacement, mark.Literal))
	if size := len(text.shadow) + len(matches)*len(inserted.String()); size > document.MaxBytes {
		return fault.New("File is too large", "a file may hold at most %d MiB, and this one would hold more.", document.MaxBytes>>20)
	}
	return target.change(overwrite, path, mark.With(text.replace(matches, inserted), text.marks))
}

// template is a string in which text that was inserted earlier cannot be searched.
type template struct {
	// shadow has one NUL in the place of each inserted span, and inserted holds those spans by offset.
	shadow    string
	inserted  map[int]mark.Span
	braceEnds map[int]int
	// marks are those of the text that can be searched.
	marks mark.Set
	// compose is set where $$ is an escaped dollar sign.
	compose bool
}

type match struct{ start, end int }

func newTemplate(text mark.Text, compose bool) template {
	t := template{inserted: map[int]mark.Span{}, compose: compose}
	var shadow strings.Builder
	for _, span := range text {
		if span.Marks.Has(mark.Literal) {
			t.inserted[shadow.Len()] = span
			shadow.WriteByte(0)
		} else {
			shadow.WriteString(span.Text)
			t.marks |= span.Marks
		}
	}
	t.shadow = shadow.String()
	t.braceEnds = pairBraces(t.shadow)
	return t
}

// find widens each occurrence of name to what should be replaced, if anything.
func (t template) find(name string, widen func(match) (match, bool)) []match {
	var matches []match
	for done, from := 0, 0; ; {
		at := strings.Index(t.shadow[from:], name)
		if at < 0 {
			return matches
		}
		occurrence := match{from + at, from + at + len(name)}
		from = occurrence.start + 1
		if found, ok := widen(occurrence); ok && found.start >= done {
			matches = append(matches, found)
			done, from = found.end, found.end
		}
	}
}

func (t template) placeholderAround(name match) (match, bool) {
	before, after := t.shadow[:name.start], t.shadow[name.end:]
	opening, closing := strings.TrimRight(before, " "), strings.TrimLeft(after, " ")
	switch {
	case t.escaped(name):
	case strings.HasSuffix(opening, "{{") && strings.HasPrefix(closing, "}}"):
		return match{len(opening) - len("{{"), len(t.shadow) - len(closing) + len("}}")}, true
	case strings.HasSuffix(before, "${"):
		start, modifier := name.start-len("${"), strings.TrimPrefix(after, ":")
		nameEnds := strings.HasPrefix(after, "}") || strings.HasPrefix(modifier, "-") || strings.HasPrefix(modifier, "?")
		return match{start, t.braceEnds[start]}, nameEnds && t.braceEnds[start] > name.end
	case strings.HasSuffix(before, "$"):
		return match{name.start - len("$"), name.end}, !startsWord(after)
	}
	return match{}, false
}

// pairBraces returns, for the offset of each "${", the offset after the brace that closes it on its line.
func pairBraces(text string) map[int]int {
	ends := map[int]int{}
	var open []int32
	for i := range len(text) {
		switch last := len(open) - 1; {
		case text[i] == '\n':
			open = open[:0]
		case text[i] == '{':
			open = append(open, int32(i))
		case text[i] == '}' && last >= 0:
			if start := int(open[last]) - 1; start >= 0 && text[start] == '$' {
				ends[start] = i + 1
			}
			open = open[:last]
		}
	}
	return ends
}

func (t template) wordAround(name match) (match, bool) {
	last, _ := utf8.DecodeLastRuneInString(t.shadow[:name.start])
	return name, !isWordRune(last) && !startsWord(t.shadow[name.end:]) && !t.escaped(name)
}

// escaped reports whether the name is that of a $$NAME, which Compose leaves for the container.
func (t template) escaped(name match) bool {
	before := strings.TrimSuffix(t.shadow[:name.start], "{")
	dollars := len(before) - len(strings.TrimRight(before, "$"))
	return t.compose && dollars > 0 && dollars%2 == 0
}

func startsWord(text string) bool {
	first, _ := utf8.DecodeRuneInString(text)
	return isWordRune(first)
}

func isWordRune(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }

func (t template) replace(matches []match, replacement mark.Text) mark.Text {
	var text mark.Text
	done := 0
	for _, m := range matches {
		text = append(t.appendRange(text, done, m.start), replacement...)
		done = m.end
	}
	return t.appendRange(text, done, len(t.shadow))
}

func (t template) appendRange(text mark.Text, start, end int) mark.Text {
	for at := start; at < end; at++ {
		if t.shadow[at] != 0 {
			continue
		}
		if span, found := t.inserted[at]; found {
			text = append(text, mark.Span{Text: t.shadow[start:at]}, span)
			start = at + 1
		}
	}
	return append(text, mark.Span{Text: t.shadow[start:end]})
}

// replaceInStrings rewrites every string of a value, but not its keys, in which Compose interpolates nothing.
func replaceInStrings(value any, old, replacement string) any {
	switch value := value.(type) {
	case string:
		return strings.ReplaceAll(value, old, replacement)
	case mark.Marked:
		return mark.Marked{Value: replaceInStrings(value.Value, old, replacement), Marks: value.Marks}
	case mark.Text:
		changed := make(mark.Text, len(value))
		for i, span := range value {
			changed[i] = mark.Span{Text: strings.ReplaceAll(span.Text, old, replacement), Marks: span.Marks}
		}
		return changed
	}
	return mark.MapMembers(value, func(member any) any { return replaceInStrings(member, old, replacement) })
}
