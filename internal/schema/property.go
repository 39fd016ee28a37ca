package schema

import (
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/patch"
)

// Property is what a schema says about one value, with references and combinators followed.
type Property struct {
	Name, Title, Description string
	// Types is empty when any type will do.
	Types []string
	// Default is nil when there is none.
	Default             any
	Required, Sensitive bool
	// Path is the node of the "path" keyword, if there is one.
	Path       *document.Node
	Position   fault.Position
	Properties []*Property

	// rest describes the items of a list, and the members of a map that have no property.
	rest *Property
}

// Describe reads the properties of a schema without compiling it, which is much quicker.
func Describe(root *document.Node) *Property {
	// References can make a small file describe a vast tree.
	const mostProperties = 20_000
	reader := propertyReader{root: root, budget: mostProperties}
	return reader.read("", []part{{root, true}})
}

// Find returns the property with this name or, failing that, this title. It may be called on nil.
func (p *Property) Find(key string) *Property {
	if p == nil {
		return nil
	}
	i := slices.IndexFunc(p.Properties, func(c *Property) bool { return c.Name == key })
	if i < 0 && key != "" {
		i = slices.IndexFunc(p.Properties, func(c *Property) bool { return c.Title == key })
	}
	if i < 0 {
		return nil
	}
	return p.Properties[i]
}

// Walk visits every property below p, parents first and in the order of the file, with the keys that lead to it.
func (p *Property) Walk(visit func(keys []string, property *Property)) { p.walk(nil, visit) }

func (p *Property) walk(above []string, visit func([]string, *Property)) {
	for _, child := range p.Properties {
		keys := append(slices.Clip(above), child.Name)
		visit(keys, child)
		child.walk(keys, visit)
	}
}

// part is one subschema that bears on a value. Those under anyOf, then and their like do not always apply.
type part struct {
	node   *document.Node
	always bool
}

type propertyReader struct {
	root   *document.Node
	budget int
	// open holds the subschemas on the way here, so that a recursive schema ends.
	open []*document.Node
}

func (r *propertyReader) read(name string, written []part) *Property {
	property := &Property{Name: name, Position: written[0].node.Position}
	var parts []part
	for _, p := range written {
		parts = r.expand(parts, p)
	}
	for _, p := range parts {
		property.absorb(p)
	}
	if r.budget--; r.budget < 0 || slices.Contains(r.open, written[0].node) {
		return property
	}
	r.open = append(r.open, written[0].node)
	defer func() { r.open = r.open[:len(r.open)-1] }()
	r.readChildren(property, parts)
	return property
}

func (r *propertyReader) readChildren(property *Property, parts []part) {
	var names, required []string
	var rest []part
	byName := map[string][]part{}
	for _, p := range parts {
		for _, member := range members(p.node.Get("properties")) {
			if byName[member.Key] == nil {
				names = append(names, member.Key)
			}
			byName[member.Key] = append(byName[member.Key], part{member.Node, p.always})
		}
		for _, keyword := range []string{"items", "additionalProperties"} {
			if node := p.node.Get(keyword); node != nil && node.Kind == document.Map {
				rest = append(rest, part{node, p.always})
			}
		}
		if p.always {
			required = append(required, texts(p.node.Get("required"))...)
		}
	}
	for _, name := range names {
		child := r.read(name, byName[name])
		child.Required = slices.Contains(required, name)
		property.Properties = append(property.Properties, child)
	}
	if len(rest) > 0 {
		property.rest = r.read("", rest)
	}
}

func (r *propertyReader) expand(parts []part, p part) []part {
	if p.node == nil || slices.Contains(parts, p) {
		return parts
	}
	parts = append(parts, p)
	if reference := p.node.Get("$ref"); reference != nil {
		parts = r.expand(parts, part{nodeAt(r.root, reference.Text), p.always})
	}
	for _, keyword := range []string{"allOf", "anyOf", "oneOf"} {
		if list := p.node.Get(keyword); list != nil {
			for _, item := range list.Items {
				parts = r.expand(parts, part{item, p.always && keyword == "allOf"})
			}
		}
	}
	for _, member := range slices.Concat(members(p.node.Get("dependencies")), members(p.node.Get("dependentSchemas"))) {
		parts = r.expand(parts, part{node: member.Node})
	}
	return r.expand(r.expand(parts, part{node: p.node.Get("then")}), part{node: p.node.Get("else")})
}

func (p *Property) absorb(from part) {
	text := func(keyword string) string { return strings.Join(texts(from.node.Get(keyword)), " ") }
	if p.Title == "" {
		p.Title = text("title")
	}
	if p.Description == "" {
		p.Description = text("description")
	}
	if p.Path == nil {
		p.Path = from.node.Get("path")
	}
	if p.Default == nil && from.always {
		p.Default = from.node.Get("default").Value()
	}
	p.Sensitive = p.Sensitive || from.node.Get("writeOnly").Value() == true || text("format") == "password"
	types := texts(from.node.Get("type"))
	if choices := from.node.Get("enum"); choices != nil && len(types) == 0 {
		for _, choice := range choices.Items {
			types = append(types, typeNames[choice.Kind])
		}
	}
	for _, name := range types {
		if !slices.Contains(p.Types, name) {
			p.Types = append(p.Types, name)
		}
	}
}

var typeNames = [...]string{
	document.Null: "null", document.Bool: "boolean", document.Number: "number",
	document.String: "string", document.List: "array", document.Map: "object",
}

// nodeAt follows the fragment of a URL, and returns nil where it leads nowhere.
func nodeAt(root *document.Node, location string) *document.Node {
	_, fragment, _ := strings.Cut(location, "#")
	fragment, _ = url.PathUnescape(fragment)
	pointer, err := patch.ParsePointer(fragment)
	if err != nil {
		return nil
	}
	node := root
	for _, key := range pointer {
		if i, err := strconv.Atoi(key); err == nil && node != nil && i >= 0 && i < len(node.Items) {
			node = node.Items[i]
		} else {
			node = node.Get(key)
		}
	}
	return node
}

func members(node *document.Node) []document.Member {
	if node == nil {
		return nil
	}
	return node.Members
}

// texts reads a string or a list of strings.
func texts(node *document.Node) []string {
	if node == nil {
		return nil
	}
	var found []string
	for _, item := range append([]*document.Node{node}, node.Items...) {
		if item.Kind == document.String {
			found = append(found, item.Text)
		}
	}
	return found
}
