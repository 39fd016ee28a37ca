package catalog

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// kind is that of an entity. The kinds are in the order in which they are written.
type kind int

const (
	system kind = iota
	component
	api
	resource
)

func (k kind) String() string { return [...]string{"System", "Component", "API", "Resource"}[k] }

// identity tells entities apart by the user's own words, which may be any text.
type identity struct {
	kind kind
	name string
	// part is the ingress of an API, or says what sort of thing a Resource is that is no listed feature.
	part string
	// scope is the namespace of a plane, or the System that an outside feature is seen from.
	scope string
}

func (id identity) compare(other identity) int {
	return cmp.Or(cmp.Compare(id.kind, other.kind), strings.Compare(id.name, other.name),
		strings.Compare(id.part, other.part), strings.Compare(id.scope, other.scope))
}

// plainName is the name that the entity would like: "broker", "broker.mqtt", "edge.data-plane".
func (id identity) plainName() string {
	words := slices.DeleteFunc([]string{id.scope, id.name, id.part}, func(word string) bool { return word == "" })
	return strings.Join(words, ".")
}

// assignNames gives every entity a valid name that is unique within its kind, whatever the case of its letters.
//
// A name that had to be changed ends in a hash of the identity, so it does not depend on the other entities. Only
// valid names that collide, such as "Web" and "web", do: the last in order keeps its name, which favours lower case.
func assignNames(sorted []identity) map[identity]string {
	names := make(map[identity]string, len(sorted))
	taken := make(map[string]bool, len(sorted))
	claim := func(id identity, name string) {
		if ref := id.kind.String() + ":" + strings.ToLower(name); !taken[ref] {
			names[id], taken[ref] = name, true
		}
	}
	for _, id := range slices.Backward(sorted) {
		if name := id.plainName(); isName(name) {
			claim(id, name)
		}
	}
	for _, id := range sorted {
		for attempt := 0; names[id] == ""; attempt++ {
			claim(id, hashedName(id.plainName(), fmt.Sprintf("%q %q %q %d", id.scope, id.name, id.part, attempt)))
		}
	}
	return names
}
