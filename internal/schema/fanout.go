package schema

import (
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// mostSubschemas is how many may apply to one value. References let a few lines double that number again and again.
const mostSubschemas = 10_000

func checkFanOut(root *document.Node) error {
	counts := map[*document.Node]int{}
	var count func(*document.Node) int
	count = func(node *document.Node) int {
		if counted, seen := counts[node]; seen || node == nil {
			return counted
		}
		// A cycle counts once. The validator refuses it.
		total := 1
		counts[node] = total
		for _, applied := range alongside(root, node) {
			total = min(total+count(applied), mostSubschemas+1)
		}
		counts[node] = total
		return total
	}
	for pending := []*document.Node{root}; len(pending) > 0; pending = pending[1:] {
		node := pending[0]
		if node.Kind == document.Map && count(node) > mostSubschemas {
			return fault.New("Schema is too complex", "At most %d subschemas may apply to one value, and here more do.",
				mostSubschemas).At(node.Position)
		}
		pending = append(append(pending, node.Items...), memberNodes(node)...)
	}
	return nil
}

// alongside returns the subschemas that apply to the same value as node.
func alongside(root, node *document.Node) []*document.Node {
	applied := slices.Concat(memberNodes(node.Get("dependencies")), memberNodes(node.Get("dependentSchemas")),
		[]*document.Node{node.Get("not"), node.Get("if"), node.Get("then"), node.Get("else")})
	for _, keyword := range []string{"allOf", "anyOf", "oneOf"} {
		if list := node.Get(keyword); list != nil {
			applied = append(applied, list.Items...)
		}
	}
	if reference := node.Get("$ref"); reference != nil {
		applied = append(applied, nodeAt(root, reference.Text))
	}
	return applied
}

func memberNodes(node *document.Node) []*document.Node {
	var nodes []*document.Node
	for _, member := range members(node) {
		nodes = append(nodes, member.Node)
	}
	return nodes
}
