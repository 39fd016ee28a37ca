// Package placeholder fills in $params, $egress and $secrets.
//
// Only text that a microservice's author wrote is searched, and only once, so a value that holds a placeholder
// stays as it is. A name ends where the longest name that exists does: with a parameter "host", the text
// "$params.host.example.com" is that parameter and a domain.
package placeholder

import (
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// Scope holds what placeholders can name. Its values may carry marks.
type Scope struct {
	Params any
	// Egresses has every declared egress. One without a route has no targets, and its placeholders stay as written.
	Egresses map[string][]Target
	// Secrets maps every declared secret to the path of its file.
	Secrets map[string]string
}

// Target is where one route of an egress leads.
type Target struct {
	Address, Port any
}

// Piece is a run of the author's text, or one placeholder.
type Piece struct {
	// Text is the piece as it was written.
	Text string
	// Filled tells a placeholder, which has a Value, from plain text.
	Filled bool
	Value  any
}

// Filler fills placeholders from one scope, and records what they named and what was wrong.
type Filler struct {
	Scope
	Faults fault.List
	// Used holds every placeholder that was met, without its dollar sign: "params.db.host", "egress.redis.port".
	Used map[string]bool
	// inserted counts the bytes of all values so far.
	inserted int
}

// NewFiller returns a Filler that has met nothing yet.
func NewFiller(scope Scope) *Filler { return &Filler{Scope: scope, Used: map[string]bool{}} }

// Node returns the value of a node with every string and key filled in. It may be called with nil.
func (f *Filler) Node(node *document.Node) any {
	if node == nil {
		return nil
	}
	switch node.Kind {
	case document.String:
		return typed(f.Split(node.Text, TextPosition(node)))
	case document.List:
		items := make([]any, len(node.Items))
		for i, item := range node.Items {
			items[i] = f.Node(item)
		}
		return items
	case document.Map:
		return f.members(node)
	}
	return node.Value()
}

func (f *Filler) members(node *document.Node) any {
	object := make(map[string]any, len(node.Members))
	var marks mark.Set
	for _, member := range node.Members {
		filled := Join(f.Split(member.Key, member.Position))
		key, keyMarks := mark.TextOf(filled).String(), mark.Of(filled)
		if _, taken := object[key]; taken && !(marks | keyMarks).Has(mark.Unknown) {
			f.Faults.Add(fault.New("Key is repeated", "Once placeholders are filled in, the key %q equals an earlier "+
				"one, and one value would hide the other.", member.Key).At(member.Position))
		}
		// A key cannot carry marks, so its map does.
		marks |= keyMarks
		object[key] = f.Node(member.Node)
	}
	return mark.With(object, marks)
}

// TextPosition returns where the text of a scalar starts, which for a block is the line after its header.
func TextPosition(node *document.Node) fault.Position {
	at := node.Position
	if strings.Contains(node.Text, "\n") {
		at.Line++
	}
	return at
}

// typed is Join, except that a lone placeholder keeps its type.
func typed(pieces []Piece) any {
	if len(pieces) == 1 && pieces[0].Filled {
		return pieces[0].Value
	}
	return Join(pieces)
}

// Join returns the pieces as one string, which may carry marks.
func Join(pieces []Piece) any {
	if len(pieces) == 1 && !pieces[0].Filled {
		return pieces[0].Text
	}
	var joined Builder
	for _, piece := range pieces {
		if piece.Filled {
			joined.Add(piece.Value)
		} else {
			joined.Add(piece.Text)
		}
	}
	return joined.Text()
}

// Builder joins values as text, in time that is linear in their size.
type Builder struct {
	spans mark.Text
	plain strings.Builder
}

// Add appends a value. Null adds no text, and a list or a map is written as JSON.
func (b *Builder) Add(value any) {
	if inner, marks := mark.Peel(value); inner == nil {
		value = mark.With("", marks)
	}
	for _, span := range mark.TextOf(value) {
		if span.Marks == 0 {
			b.plain.WriteString(span.Text)
			continue
		}
		b.spans = append(b.spans, mark.Span{Text: b.plain.String()}, span)
		b.plain.Reset()
	}
}

// Text returns a string, or a mark.Text if any value had marks.
func (b *Builder) Text() any { return mark.Concat(b.spans, b.plain.String()) }
