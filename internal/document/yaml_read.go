package document

import (
	"errors"
	"io"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// yamlReader turns the library's nodes, which know only where they start, into nodes that know where they end.
type yamlReader struct {
	*treeBuilder
	scanner yamlScanner
	// anchored holds nil for a node that is still being read.
	anchored     map[*yaml.Node]*Node
	aliasedBytes int
}

func readYAML(tree *treeBuilder, text string) ([]*Node, error) {
	if line := lineOverNodeLimit(text); line > 0 {
		return nil, tree.tooManyNodes(line)
	}
	r := &yamlReader{treeBuilder: tree, scanner: yamlScanner{text: sourceText(text), line: 1, column: 1}, anchored: map[*yaml.Node]*Node{}}
	decoder := yaml.NewDecoder(strings.NewReader(text))
	var roots []*Node
	for {
		var parsed yaml.Node
		if err := decoder.Decode(&parsed); errors.Is(err, io.EOF) {
			return roots, nil
		} else if err != nil {
			return nil, r.syntaxFault(err)
		}
		content := parsed.Content[0]
		root, err := r.node(content, r.scanner.offset(content), 0)
		if err != nil {
			return nil, err
		}
		roots = append(roots, root)
	}
}

func (r *yamlReader) syntaxFault(err error) error {
	message, line := strings.TrimPrefix(err.Error(), "yaml: "), 1
	if numbered, found := strings.CutPrefix(message, "line "); found {
		number, rest, _ := strings.Cut(numbered, ": ")
		line, _ = strconv.Atoi(number)
		message = rest
	} else if name, isAlias := strings.CutPrefix(message, "unknown anchor '"); isAlias {
		name, _, _ = strings.Cut(name, "'")
		before, _, _ := strings.Cut(string(r.scanner.text), "*"+name)
		line = 1 + strings.Count(before, "\n")
	}
	hint := ""
	switch {
	case strings.Contains(message, "exceeded max depth"):
		return r.tooDeep(line)
	case strings.HasPrefix(string(r.scanner.text), markdownFence):
		hint = markdownHint
	case strings.Contains(string(r.scanner.text), ":\u00a0"), strings.Contains(string(r.scanner.text), "\n\u00a0"):
		hint = " The file has a no-break space (U+00A0) where YAML needs a plain one."
	case strings.Contains(message, "tab character"),
		strings.Contains(message, "cannot start any token") && strings.Contains(string(r.scanner.text), "\n\t"):
		hint = " YAML is indented with spaces, never tabs."
	case strings.HasPrefix(message, "did not find expected"):
		hint = " Check the indentation, quotes and brackets from this line on."
	}
	return fault.New("Invalid YAML", "The parser stopped: %s.%s", message, hint).At(r.at(line))
}

// node reads one node. An empty one has no place of its own, so it is put at lead.
func (r *yamlReader) node(parsed *yaml.Node, lead, depth int) (*Node, error) {
	if parsed.Kind == yaml.AliasNode {
		return r.alias(parsed, depth)
	}
	node := &Node{Position: r.at(parsed.Line), size: 1, bytes: len(parsed.Value)}
	node.anchor, node.linked, node.tagged = parsed.Anchor, parsed.Anchor != "", parsed.Style&yaml.TaggedStyle != 0
	if parsed.Kind != yaml.ScalarNode {
		node.depth = 1
	}
	if err := r.admit(1, depth+node.depth, parsed.Line); err != nil {
		return nil, err
	}
	if node.linked {
		r.anchored[parsed] = nil
		defer func() { r.anchored[parsed] = node }()
	}
	switch parsed.Kind {
	case yaml.MappingNode:
		return node, r.members(node, parsed, depth+1)
	case yaml.SequenceNode:
		return node, r.items(node, parsed, depth+1)
	}
	r.scanner.placeScalar(node, parsed, lead)
	readScalar(node, parsed)
	return node, nil
}

func (r *yamlReader) alias(parsed *yaml.Node, depth int) (*Node, error) {
	target := r.anchored[parsed.Alias]
	if target == nil {
		return nil, fault.New("Alias holds itself", "The alias *%s stands inside the value that it names.", parsed.Value).
			At(r.at(parsed.Line))
	}
	if r.aliasedBytes += target.bytes; r.aliasedBytes > MaxBytes {
		return nil, fault.New("File is too large", "The aliases of a file may stand for %d MiB of text, and these stand for more.",
			MaxBytes>>20).At(r.at(parsed.Line))
	}
	node := *target
	node.Position = r.at(parsed.Line)
	node.start = r.scanner.offset(parsed)
	node.content, node.end = node.start, min(node.start+1+len(parsed.Value), len(r.scanner.text))
	node.alias, node.anchor, node.linked, node.entries = parsed.Value, "", true, nil
	return &node, r.admit(target.size, depth+target.depth, parsed.Line)
}

func readScalar(node *Node, parsed *yaml.Node) {
	node.Text = parsed.Value
	node.Kind, node.scalar = String, parsed.Value
	switch tag := parsed.ShortTag(); {
	case tag == "!!null":
		node.Kind, node.scalar = Null, nil
	case tag == "!!bool":
		truth, _ := oldBoolean(parsed.Value)
		node.Kind, node.scalar = Bool, truth || strings.EqualFold(parsed.Value, "true")
	case tag == "!!int", tag == "!!float", parsed.Style == 0 && IsNumber(parsed.Value):
		if number, finite := readNumber(parsed.Value); finite {
			node.Kind, node.scalar = Number, number
		}
	}
}

func (n *Node) adopt(written entry) {
	n.entries = append(n.entries, written)
	n.size += written.node.size
	n.bytes += written.node.bytes + len(written.key)
	n.depth = max(n.depth, written.node.depth+1)
	n.linked = n.linked || written.node.linked
	n.end = max(n.end, written.node.end)
}

func (r *yamlReader) items(node *Node, parsed *yaml.Node, depth int) error {
	node.Kind = List
	r.scanner.openCollection(node, parsed)
	node.Items, node.entries = make([]*Node, 0, len(parsed.Content)), make([]entry, 0, len(parsed.Content))
	for _, child := range parsed.Content {
		start, lead := r.scanner.itemStart(node)
		item, err := r.node(child, lead, depth)
		if err != nil {
			return err
		}
		node.Items = append(node.Items, item)
		node.adopt(entry{start: start, lead: lead, node: item})
	}
	r.scanner.closeCollection(node)
	return nil
}

func (r *yamlReader) members(node *Node, parsed *yaml.Node, depth int) error {
	node.Kind = Map
	r.scanner.openCollection(node, parsed)
	node.entries = make([]entry, 0, len(parsed.Content)/2)
	var set memberSet
	for i := 0; i < len(parsed.Content); i += 2 {
		key, err := r.node(parsed.Content[i], r.scanner.keyLead(node), depth)
		if err != nil {
			return err
		}
		if key.Kind >= List {
			return fault.New("Key is not text", "A key must be a scalar, but this is %s. "+
				"A value that starts with {{ needs quotes.", key.Kind).At(key.Position)
		}
		r.nodes-- // Keys do not count.
		written := entry{start: key.start, lead: r.scanner.valueLead(node, key), merge: parsed.Content[i].ShortTag() == "!!merge"}
		if written.node, err = r.node(parsed.Content[i+1], written.lead, depth); err != nil {
			return err
		}
		if !written.merge {
			written.key = r.add(&set, key.Text, key.Position.Line, written.node)
		}
		node.adopt(written)
	}
	r.scanner.closeCollection(node)
	err := inherit(&set, node.entries)
	node.Members = set.members
	return err
}

// inherit adds what merge keys supply. Written members win, and then the earlier merge.
func inherit(set *memberSet, entries []entry) error {
	for _, written := range entries {
		for _, merged := range written.merged() {
			if merged.Kind != Map {
				return fault.New("Cannot merge", "The key << takes a map or a list of maps, but found %s.", merged.Kind).
					At(merged.Position)
			}
			for _, member := range merged.Members {
				if _, found := set.find(member.Key); !found {
					set.append(member)
				}
			}
		}
	}
	return nil
}

func (e entry) merged() []*Node {
	switch {
	case !e.merge:
		return nil
	case e.node.Kind == List:
		return e.node.Items
	}
	return []*Node{e.node}
}
