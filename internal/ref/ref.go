// Package ref writes and reads the opaque values by which one resource hands itself to another.
//
// A ref is one string, so a single unknown input makes all of it unknown. Its parts are the same content as a map of
// maps, in which only that input is unknown. They are read only while the string is, and keep the first plan precise.
// Terraform demands that the keys of a known map stay the same in the apply, so each map either has keys that no
// unknown value can change, or is unknown as a whole.
package ref

import (
	"encoding/json"
	"fmt"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// Handle is the attributes ref and ref_parts, as document values that may be unknown.
type Handle struct {
	Ref, Parts any
}

const (
	version = "v1"
	// fixedSection holds the core, and the values that are not split by key.
	fixedSection = "settings"
	coreKey      = "core"
	// leafSection holds the scalars below the top level of all values, by their paths.
	leafSection = "leaves"
)

var unknown = mark.With(nil, mark.Unknown)

// layout describes the ref of one kind of resource. Its names are stored in state, so they never change.
type layout struct {
	kind string
	// keyed values are objects that get a section each. The others are known or unknown as a whole.
	keyed, whole []string
	// withLeaves keeps a nested value known around an unknown scalar in it.
	withLeaves bool
}

// content is what a ref says. Values may be unknown in part, and carry no other marks.
type content struct {
	Core   json.RawMessage `json:"core"`
	Values map[string]any  `json:"values,omitempty"`
}

func (l layout) prefix() string { return l.kind + "/" + version + ":" }

func (l layout) write(core json.RawMessage, values map[string]any) Handle {
	fixed := map[string]any{coreKey: l.prefix() + string(core)}
	parts, known := map[string]any{fixedSection: fixed}, map[string]any{}
	for _, name := range l.whole {
		fixed[name] = encode(values[name])
	}
	for _, name := range l.keyed {
		parts[name] = encodeMembers(values[name])
	}
	if l.withLeaves {
		parts[leafSection] = l.leaves(values)
	}
	if mark.Of(values).Has(mark.Unknown) {
		return Handle{unknown, parts}
	}
	for name, value := range values {
		if members, _ := value.(map[string]any); len(members) > 0 || value != nil && members == nil {
			known[name] = mark.Strip(value)
		}
	}
	return Handle{l.prefix() + marshal(content{core, known}), parts}
}

func encode(value any) any {
	if mark.Of(value).Has(mark.Unknown) {
		return unknown
	}
	return marshal(mark.Strip(value))
}

func encodeMembers(object any) any {
	inner, marks := mark.Peel(object)
	if marks.Has(mark.Unknown) {
		return unknown
	}
	members, _ := inner.(map[string]any)
	return mark.MapMembers(members, encode)
}

// read returns nil while not even the core is known.
func (l layout) read(handle Handle) (*content, error) {
	if text, known := handle.Ref.(string); known {
		var read content
		return &read, l.decode(text, &read)
	}
	core, _ := mark.Get(handle.Parts, fixedSection, coreKey)
	text, known := core.(string)
	if !known {
		return nil, nil
	}
	read := content{Values: map[string]any{}}
	for _, name := range l.whole {
		part, _ := mark.Get(handle.Parts, fixedSection, name)
		read.Values[name] = decodePart(part)
	}
	for _, name := range l.keyed {
		section, _ := mark.Get(handle.Parts, name)
		read.Values[name] = mark.MapMembers(section, decodePart)
	}
	leaves, _ := mark.Get(handle.Parts, leafSection)
	l.restoreLeaves(read.Values, leaves)
	return &read, l.decode(text, &read.Core)
}

func (l layout) decode(text string, into any) error {
	encoded, fits := strings.CutPrefix(text, l.prefix())
	if fits && unmarshal(encoded, into) == nil {
		return nil
	}
	if !fits && strings.HasPrefix(text, l.kind+"/v") {
		return fault.New("Ref is from a later release", "This %s was planned by a later release of the provider. Upgrade this one.", l.kind)
	}
	return l.foreign()
}

func (l layout) foreign() error {
	return fault.New("Not a "+l.kind, "This takes a whole patchbay_%[1]s resource, as in patchbay_%[1]s.example, "+
		"but the ref is not that of a %[1]s.", l.kind)
}

func decodePart(part any) any {
	var value any
	if text, known := part.(string); !known || unmarshal(text, &value) != nil {
		return unknown
	}
	return value
}

func unmarshal(text string, into any) error {
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	return decoder.Decode(into)
}

// marshal writes JSON in ASCII, which Terraform's normalising of strings cannot change.
func marshal(value any) string {
	encoded := document.EncodeJSON(value)
	if !strings.ContainsFunc(encoded, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return encoded
	}
	var escaped []byte
	for _, unit := range utf16.Encode([]rune(encoded)) {
		if unit < utf8.RuneSelf {
			escaped = append(escaped, byte(unit))
		} else {
			escaped = fmt.Appendf(escaped, `\u%04x`, unit)
		}
	}
	return string(escaped)
}
