package document

import (
	"encoding/json"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// jsonReader is written by hand because encoding/json gives no positions, and refuses what people type.
type jsonReader struct {
	*treeBuilder
	text sourceText
	next int
	// line is the number of the line that holds the offset counted.
	line, counted int
}

func readJSON(tree *treeBuilder, text string) ([]*Node, error) {
	r := &jsonReader{treeBuilder: tree, text: sourceText(text), line: 1}
	if r.skip(); r.next == len(text) {
		return nil, nil
	}
	root, err := r.value(0)
	if err != nil {
		return nil, err
	}
	if r.skip(); r.next < len(text) {
		return nil, r.expected("the end of the file")
	}
	return []*Node{root}, nil
}

func (r *jsonReader) skip() {
	r.next = r.text.skipTrivia(r.next, JSON)
	for ; r.counted < r.next; r.counted++ {
		if c := r.text[r.counted]; c == '\n' || c == '\r' && !r.text.is(r.counted+1, '\n') {
			r.line++
		}
	}
}

func (r *jsonReader) take(c byte) bool {
	if r.skip(); !r.text.is(r.next, c) {
		return false
	}
	r.next++
	return true
}

// expected shows one character only, as the text may hold a secret.
func (r *jsonReader) expected(what string) error {
	found := "the end of the file"
	if r.next < len(r.text) {
		first, _ := utf8.DecodeRuneInString(string(r.text[r.next:]))
		found = fmt.Sprintf("%q", first)
	}
	hint := ""
	if strings.HasPrefix(string(r.text), markdownFence) {
		hint = markdownHint
	}
	return fault.New("Invalid JSON", "Expected %s, but found %s.%s", what, found, hint).At(r.at(r.line))
}

func (r *jsonReader) value(depth int) (*Node, error) {
	r.skip()
	node := &Node{Position: r.at(r.line), layout: layout{start: r.next, content: r.next}}
	if r.text.is(r.next, '{') || r.text.is(r.next, '[') {
		depth++
	}
	if err := r.admit(1, depth, r.line); err != nil {
		return nil, err
	}
	var err error
	switch {
	case r.take('{'):
		err = r.members(node, depth)
	case r.take('['):
		err = r.items(node, depth)
	case r.text.is(r.next, '"'):
		node.Text, err = r.quoted()
		node.Kind, node.style, node.scalar = String, doubleQuotedStyle, node.Text
	default:
		err = r.word(node)
	}
	node.end = r.next
	return node, err
}

func (r *jsonReader) members(node *Node, depth int) error {
	node.Kind, node.style = Map, flowStyle
	var set memberSet
	for !r.take('}') {
		start, line := r.next, r.line
		if !r.text.is(start, '"') {
			return r.expected("a key in double quotes, or '}'")
		}
		key, err := r.quoted()
		if err != nil {
			return err
		}
		if !r.take(':') {
			return r.expected("':' after the key")
		}
		lead := r.next
		value, err := r.value(depth)
		if err != nil {
			return err
		}
		node.entries = append(node.entries, entry{key: r.add(&set, key, line, value), start: start, lead: lead, node: value})
		if !r.take(',') && !r.text.is(r.next, '}') {
			return r.expected("',' or '}'")
		}
	}
	node.Members = set.members
	return nil
}

func (r *jsonReader) items(node *Node, depth int) error {
	node.Kind, node.style = List, flowStyle
	for !r.take(']') {
		item, err := r.value(depth)
		if err != nil {
			return err
		}
		node.Items = append(node.Items, item)
		node.entries = append(node.entries, entry{start: item.start, lead: item.start, node: item})
		if !r.take(',') && !r.text.is(r.next, ']') {
			return r.expected("',' or ']'")
		}
	}
	return nil
}

func (r *jsonReader) quoted() (string, error) {
	start, escaped := r.next, false
	for r.next++; !r.text.is(r.next, '"'); r.next++ {
		if r.text.is(r.next, '\\') {
			escaped = true
			r.next++
		}
		if r.next >= len(r.text) || isBreak(r.text[r.next]) {
			return "", r.expected("the closing quote of the string")
		}
	}
	r.next++
	if !escaped {
		return string(r.text[start+1 : r.next-1]), nil
	}
	var unquoted string
	if json.Unmarshal([]byte(r.text[start:r.next]), &unquoted) != nil {
		return "", fault.New("Invalid JSON", `A string has an invalid escape. Write a backslash as \\.`).At(r.at(r.line))
	}
	return unquoted, nil
}

func (r *jsonReader) word(node *Node) error {
	end := r.next
	for end < len(r.text) && !strings.ContainsRune(" \t\r\n,:[]{}/#\"", rune(r.text[end])) {
		end++
	}
	switch node.Text = string(r.text[r.next:end]); node.Text {
	case "null":
	case "true", "True", "TRUE":
		node.Kind, node.scalar = Bool, true
	case "false", "False", "FALSE":
		node.Kind, node.scalar = Bool, false
	case "NaN", "Infinity", "-Infinity", "None", "NULL", "Null", "undefined":
		return fault.New("Invalid JSON", "JSON has no %s. Write a number, null, or text in quotes.", node.Text).At(node.Position)
	default:
		if !IsNumber(node.Text) {
			return r.expected("a value")
		}
		node.Kind, node.scalar = Number, json.Number(node.Text)
	}
	r.next = end
	return nil
}
