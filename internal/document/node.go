package document

import (
	"encoding/json"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// Kind is the type of a node.
type Kind int

// The kinds are those of JSON.
const (
	Null Kind = iota
	Bool
	Number
	String
	List
	Map
)

// String names the kind as a message would: "a list".
func (k Kind) String() string {
	return [...]string{"nothing", "a boolean", "a number", "a string", "a list", "a map"}[k]
}

// Node is one value of a file. Aliases and merge keys are already followed.
type Node struct {
	Kind     Kind
	Position fault.Position
	// Text is a scalar as it was written, without quotes: "1.10", "True".
	Text    string
	Items   []*Node
	Members []Member

	scalar any
	// These count what aliases expand to.
	size, depth, bytes int
	layout
}

// Member is one entry of a map.
type Member struct {
	Key string
	// Position is that of the key.
	Position fault.Position
	Node     *Node
}

// Get follows keys through maps, and returns nil where there is none. It may be called on nil.
func (n *Node) Get(keys ...string) *Node {
	if n == nil || len(keys) == 0 {
		return n
	}
	for _, member := range n.Members {
		if member.Key == keys[0] {
			return member.Node.Get(keys[1:]...)
		}
	}
	return nil
}

// Keys returns the keys of a map in the order of the file.
func (n *Node) Keys() []string {
	if n == nil {
		return nil
	}
	keys := make([]string, len(n.Members))
	for i, member := range n.Members {
		keys[i] = member.Key
	}
	return keys
}

// Value returns a fresh copy of the node's value, as YAML 1.2 reads it. It may be called on nil.
func (n *Node) Value() any { return n.value(false) }

// KubernetesValue is Value as kubectl and Helm read it: a bare yes, no, on, off, y or n is a boolean.
func (n *Node) KubernetesValue() any { return n.value(true) }

func (n *Node) value(oldBooleans bool) any {
	if n == nil {
		return nil
	}
	switch n.Kind {
	case Map:
		object := make(map[string]any, len(n.Members))
		for _, member := range n.Members {
			object[member.Key] = member.Node.value(oldBooleans)
		}
		return object
	case List:
		items := make([]any, len(n.Items))
		for i, item := range n.Items {
			items[i] = item.value(oldBooleans)
		}
		return items
	case String:
		if oldBooleans && n.style == plainStyle && !n.tagged {
			if truth, isBoolean := oldBoolean(n.Text); isBoolean {
				return truth
			}
		}
	}
	return n.scalar
}

func oldBoolean(text string) (truth, isBoolean bool) {
	switch text {
	case "y", "Y", "yes", "Yes", "YES", "on", "On", "ON":
		return true, true
	case "n", "N", "no", "No", "NO", "off", "Off", "OFF":
		return false, true
	}
	return false, false
}

// holds reports whether the node's value is exactly this one, down to how its numbers are written.
func (n *Node) holds(value any) bool {
	switch value := value.(type) {
	case map[string]any:
		if n.Kind != Map || len(value) != len(n.Members) {
			return false
		}
		for _, member := range n.Members {
			if wanted, found := value[member.Key]; !found || !member.Node.holds(wanted) {
				return false
			}
		}
		return true
	case []any:
		if n.Kind != List || len(value) != len(n.Items) {
			return false
		}
		for i, item := range n.Items {
			if !item.holds(value[i]) {
				return false
			}
		}
		return true
	case json.Number:
		held, isNumber := n.scalar.(json.Number)
		return isNumber && (held == value || strings.EqualFold(string(held), yamlNumber(value)))
	}
	return n.Kind < List && n.scalar == value
}
