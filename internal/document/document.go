// Package document is the one reader and writer of YAML and JSON.
//
// It takes files as people save them, enforces the limits, and knows the line of every node. Its values are
// map[string]any, []any, string, bool, json.Number and nil; numbers stay text, so none passes through a float.
// File.Rewrite changes a file's value while every line that need not change stays byte for byte.
package document

import (
	"path"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// The limits of one file.
const (
	MaxBytes = 16 << 20
	MaxDepth = 200
	MaxNodes = 1_000_000
)

// Syntax is the language of a file.
type Syntax int

// JSON also takes comments, trailing commas, and True and False.
const (
	YAML Syntax = iota
	JSON
)

// SyntaxOf tells the syntax from a file's extension, and reports whether that is one of YAML or JSON.
func SyntaxOf(name string) (Syntax, bool) {
	switch strings.ToLower(path.Ext(name)) {
	case ".json", ".jsonc":
		return JSON, true
	case ".yaml", ".yml":
		return YAML, true
	}
	return YAML, false
}

// File is a parsed file. It is immutable.
type File struct {
	Name   string
	Syntax Syntax
	// Text is the content as UTF-8, without a byte order mark.
	Text string
	// Documents has at least one member. An empty document, or file, is a node of kind Null.
	Documents []*Node
	// Warnings come from ParseLoosely.
	Warnings fault.List
}

// Parse reads a file as JSON if its name says so, and otherwise as YAML. The name also leads every error.
func Parse(name string, data []byte) (*File, error) { return parse(name, data, false) }

// ParseLoosely is Parse, except that a repeated key is a warning and its last value counts.
func ParseLoosely(name string, data []byte) (*File, error) { return parse(name, data, true) }

// ParseOne is Parse for a file that may hold only one document.
func ParseOne(name string, data []byte) (*Node, error) {
	file, err := Parse(name, data)
	if err != nil {
		return nil, err
	}
	switch filled := file.Filled(); len(filled) {
	case 0:
		return file.Documents[0], nil
	case 1:
		return filled[0], nil
	default:
		return nil, fault.New("Too many documents", "This file may hold one YAML document, but a second starts here.").
			At(filled[1].Position)
	}
}

// ParseText reads text that is already decoded.
func ParseText(name, text string, syntax Syntax) (*File, error) {
	return parseText(name, text, syntax, false)
}

// Filled returns the documents that are not empty.
func (f *File) Filled() []*Node {
	var filled []*Node
	for _, root := range f.Documents {
		if root.Kind != Null {
			filled = append(filled, root)
		}
	}
	return filled
}

func parse(name string, data []byte, loose bool) (*File, error) {
	text, err := Decode(name, data)
	if err != nil {
		return nil, err
	}
	syntax, _ := SyntaxOf(name)
	return parseText(name, text, syntax, loose)
}

func parseText(name, text string, syntax Syntax, loose bool) (*File, error) {
	if len(text) > MaxBytes {
		return nil, fault.New("File is too large", "A file may hold at most %d MiB, but this one has %d bytes.",
			MaxBytes>>20, len(text)).At(fault.Position{File: name})
	}
	tree := &treeBuilder{name: name, loose: loose}
	read := readYAML
	if syntax == JSON {
		read = readJSON
	}
	roots, err := read(tree, text)
	tree.faults.Add(err)
	if err := tree.faults.Err(); err != nil {
		return nil, err
	}
	if len(roots) == 0 {
		roots = []*Node{{Position: tree.at(1), layout: layout{start: len(text), content: len(text), end: len(text)}}}
	}
	return &File{Name: name, Syntax: syntax, Text: text, Documents: roots, Warnings: tree.faults}, nil
}
