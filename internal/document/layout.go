package document

import "strings"

type style uint8

const (
	// plainStyle is an unquoted scalar, or a collection laid out by indentation.
	plainStyle style = iota
	singleQuotedStyle
	doubleQuotedStyle
	blockScalarStyle
	flowStyle
)

// layout says where a node stands in its file, in bytes.
type layout struct {
	// From start to content come the anchor and the tag.
	start, content, end int
	style               style
	tagged              bool
	// irregular collections, such as those with "? key" entries, may have to be replaced whole.
	irregular bool
	// linked is set when the node or anything in it is an anchor or an alias.
	linked  bool
	anchor  string
	alias   string
	entries []entry
}

// entry is one item of a list or member of a map, as it was written.
type entry struct {
	key string
	// start is at the key or dash, and lead just after the colon or dash.
	start, lead int
	node        *Node
	merge       bool
}

func isSpace(c byte) bool { return c == ' ' || c == '\t' }
func isBreak(c byte) bool { return c == '\n' || c == '\r' }
func isBlank(c byte) bool { return isSpace(c) || isBreak(c) }

// sourceText answers questions about lines.
type sourceText string

func (t sourceText) is(at int, c byte) bool { return at < len(t) && t[at] == c }

func (t sourceText) lineStart(at int) int { return strings.LastIndexAny(string(t[:at]), "\r\n") + 1 }

func (t sourceText) lineEnd(at int) int {
	if length := strings.IndexAny(string(t[at:]), "\r\n"); length >= 0 {
		return at + length
	}
	return len(t)
}

func (t sourceText) nextLine(at int) int {
	end := t.lineEnd(at)
	if t.is(end, '\r') && t.is(end+1, '\n') {
		return end + 2
	}
	return min(end+1, len(t))
}

func (t sourceText) skipSpaces(at int) int {
	for at < len(t) && isSpace(t[at]) {
		at++
	}
	return at
}

func (t sourceText) skipSpacesBack(at int) int {
	for at > 0 && isSpace(t[at-1]) {
		at--
	}
	return at
}

func (t sourceText) startsLine(at int) bool {
	at = t.skipSpacesBack(at)
	return at == 0 || isBreak(t[at-1])
}

// indentation returns the blanks that the line of at starts with.
func (t sourceText) indentation(at int) string {
	start := t.lineStart(at)
	return string(t[start:t.skipSpaces(start)])
}

func (t sourceText) column(at int) int { return at - t.lineStart(at) }

// skipTrivia passes blanks and comments.
func (t sourceText) skipTrivia(at int, syntax Syntax) int {
	for at < len(t) {
		switch {
		case isBlank(t[at]):
			at++
		case t.lineCommentAt(at, syntax):
			at = t.lineEnd(at)
		case syntax == JSON && t[at] == '/' && t.is(at+1, '*'):
			length := strings.Index(string(t[at+2:]), "*/")
			if length < 0 {
				return at
			}
			at += length + 4
		default:
			return at
		}
	}
	return at
}

func (t sourceText) lineCommentAt(at int, syntax Syntax) bool {
	return t.is(at, '#') || syntax == JSON && t.is(at, '/') && t.is(at+1, '/')
}

// endsLine reports whether nothing but a comment follows on the line.
func (t sourceText) endsLine(at int, syntax Syntax) bool {
	at = t.skipSpaces(at)
	return at == len(t) || isBreak(t[at]) || t.lineCommentAt(at, syntax)
}

// lineBreak returns the first line end of the text, which new lines copy.
func (t sourceText) lineBreak() string {
	if end := t.lineEnd(0); end < len(t) {
		return string(t[end:t.nextLine(end)])
	}
	return "\n"
}
