package document

import (
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"
)

// yamlScanner finds byte offsets in text that the library has already accepted, so it checks nothing.
type yamlScanner struct {
	text sourceText
	// The cursor only moves forward, as nodes are visited in order.
	line, column, at int
}

// offset converts the library's line and column, which counts runes.
func (s *yamlScanner) offset(parsed *yaml.Node) int {
	for s.at < len(s.text) && (s.line < parsed.Line || s.line == parsed.Line && s.column < parsed.Column) {
		r, width := utf8.DecodeRuneInString(string(s.text[s.at:]))
		s.at += width
		s.column++
		if r == '\n' || r == '\r' && !s.text.is(s.at, '\n') || isUnicodeBreak(r) {
			s.line, s.column = s.line+1, 1
		}
	}
	return s.at
}

func isUnicodeBreak(r rune) bool { return r == '\u0085' || r == '\u2028' || r == '\u2029' }

// skipProperties passes an anchor and a tag, and returns where they end and where the content starts.
func (s *yamlScanner) skipProperties(at, limit int) (end, content int) {
	end = at
	for seen := ""; at < limit && (s.text[at] == '&' || s.text[at] == '!') && strings.IndexByte(seen, s.text[at]) < 0; {
		seen += string(s.text[at])
		for at < limit && !isBlank(s.text[at]) && (strings.HasSuffix(seen, "!") || strings.IndexByte(",]}:", s.text[at]) < 0) {
			at++
		}
		end, at = at, s.text.skipTrivia(at, YAML)
	}
	return end, at
}

func (s *yamlScanner) placeScalar(node *Node, parsed *yaml.Node, lead int) {
	empty := parsed.Value == "" && parsed.Style&^yaml.TaggedStyle == 0
	if empty && !node.tagged && node.anchor == "" && !s.hasBareTag(parsed) {
		node.start, node.content, node.end = lead, lead, lead
		return
	}
	node.start = s.offset(parsed)
	node.end, node.content = s.skipProperties(node.start, len(s.text))
	switch {
	case empty:
		node.content = node.end
	case parsed.Style&yaml.DoubleQuotedStyle != 0:
		node.style, node.end = doubleQuotedStyle, s.quotedEnd(node.content, '"')
	case parsed.Style&yaml.SingleQuotedStyle != 0:
		node.style, node.end = singleQuotedStyle, s.quotedEnd(node.content, '\'')
	case parsed.Style&(yaml.LiteralStyle|yaml.FoldedStyle) != 0:
		node.style, node.end = blockScalarStyle, s.blockScalarEnd(node.content, parsed.Value)
	default:
		node.end = s.foldedEnd(node.content, parsed.Value)
	}
}

// hasBareTag finds the tag "!", which the library does not report.
func (s *yamlScanner) hasBareTag(parsed *yaml.Node) bool {
	ahead := *s
	at := ahead.offset(parsed)
	return s.text.is(at, '!') && (at+1 == len(s.text) || isBlank(s.text[at+1]))
}

func (s *yamlScanner) quotedEnd(open int, quote byte) int {
	for at := open + 1; at < len(s.text); at++ {
		switch c := s.text[at]; {
		case quote == '"' && c == '\\', quote == '\'' && c == quote && s.text.is(at+1, quote):
			at++
		case c == quote:
			return at + 1
		}
	}
	return len(s.text)
}

// blockScalarEnd takes in the blank lines that a keep indicator makes part of the value.
func (s *yamlScanner) blockScalarEnd(header int, value string) int {
	end := s.text.lineEnd(s.foldedEnd(s.text.lineEnd(header), value))
	content := strings.TrimRight(value, " \t\n")
	blankLines := strings.Count(value[len(content):], "\n")
	if content != "" {
		blankLines--
	}
	for range blankLines {
		end = s.text.lineEnd(s.text.nextLine(end))
	}
	return end
}

// foldedEnd finds the end of a scalar without escapes, whose text differs from its value only in blanks.
func (s *yamlScanner) foldedEnd(at int, value string) int {
	if strings.HasPrefix(string(s.text[at:]), value) && strings.Trim(value, " \t\n") == value {
		return at + len(value)
	}
	for i := range len(value) {
		if !isBlank(value[i]) {
			at = min(at+1+max(0, strings.IndexByte(string(s.text[at:]), value[i])), len(s.text))
		}
	}
	return at
}

// openCollection leaves node.end where the first entry may start.
func (s *yamlScanner) openCollection(node *Node, parsed *yaml.Node) {
	node.start = s.offset(parsed)
	limit := len(s.text)
	if len(parsed.Content) > 0 {
		// An anchor on the first key is not the map's own.
		ahead := *s
		limit = ahead.offset(parsed.Content[0])
	}
	_, node.content = s.skipProperties(node.start, limit)
	node.end = node.content
	if parsed.Style&yaml.FlowStyle != 0 {
		node.style = flowStyle
		// The pair in [key: value] is a map without braces.
		if node.irregular = !s.text.is(node.content, '[') && !s.text.is(node.content, '{'); !node.irregular {
			node.end++
		}
	}
}

func (s *yamlScanner) closeCollection(node *Node) {
	if node.style != flowStyle || !s.text.is(node.content, '[') && !s.text.is(node.content, '{') {
		return
	}
	node.end = min(s.afterComma(node.end)+1, len(s.text))
}

func (s *yamlScanner) afterComma(at int) int {
	if at = s.text.skipTrivia(at, YAML); s.text.is(at, ',') {
		return s.text.skipTrivia(at+1, YAML)
	}
	return at
}

func (s *yamlScanner) itemStart(list *Node) (start, lead int) {
	if list.style == flowStyle {
		start = s.afterComma(list.end)
		return start, start
	}
	start = s.text.skipTrivia(list.end, YAML)
	return start, min(start+1, len(s.text))
}

// keyLead returns where the next key stands if it is empty.
func (s *yamlScanner) keyLead(object *Node) int {
	at := s.afterComma(object.end)
	if s.text.is(at, '?') {
		return at + 1
	}
	return at
}

// valueLead returns the offset after the colon, and notes what makes the map irregular.
func (s *yamlScanner) valueLead(object, key *Node) int {
	colon := s.text.skipTrivia(key.end, YAML)
	explicit := s.text.is(s.afterComma(object.end), '?') && s.afterComma(object.end) != key.start
	object.irregular = object.irregular || explicit || key.linked || !s.text.is(colon, ':')
	object.linked = object.linked || key.linked
	if !s.text.is(colon, ':') {
		return key.end
	}
	return colon + 1
}
