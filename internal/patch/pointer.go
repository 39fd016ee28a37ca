package patch

import (
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// Pointer is a JSON Pointer (RFC 6901) as its unescaped keys. An empty one means the whole document.
type Pointer []string

// The roots of pointers in a feature's own patch files.
const (
	selfRoot      = "self"
	variablesRoot = "externalVariables"
)

// ParsePointer reads a pointer.
func ParsePointer(text string) (Pointer, error) {
	if text == "" {
		return Pointer{}, nil
	}
	keys := strings.Split(norm.NFC.String(text), "/")
	if keys[0] != "" {
		return nil, fault.New("Invalid pointer", "A pointer starts with a slash, as in /services/web, but found %q.", text)
	}
	if strings.Count(text, "~") != strings.Count(text, "~0")+strings.Count(text, "~1") {
		return nil, fault.New("Invalid pointer", "In a pointer, ~ is written ~0 and / is written ~1, but found %q.", text)
	}
	if len(keys)-1 > document.MaxDepth {
		return nil, fault.New("Nesting is too deep", "A pointer may have %d keys, and this one has more.", document.MaxDepth)
	}
	for i, key := range keys {
		keys[i] = strings.ReplaceAll(strings.ReplaceAll(key, "~1", "/"), "~0", "~")
	}
	return keys[1:], nil
}

func (p Pointer) String() string {
	var text strings.Builder
	for _, key := range p {
		text.WriteString("/" + strings.ReplaceAll(strings.ReplaceAll(key, "~", "~0"), "/", "~1"))
	}
	return text.String()
}

// Contains reports whether other is p or lies below it.
func (p Pointer) Contains(other Pointer) bool {
	return len(p) <= len(other) && slices.Equal(p, other[:len(p)])
}

// place names what the pointer points at, for a message.
func (p Pointer) place() string {
	if len(p) == 0 {
		return "the top level"
	}
	return p.String()
}

// Reference is a pointer into the file or into the variables.
type Reference struct {
	Pointer
	ToVariables bool
}

// ParseReference reads a pointer that starts with /self or /externalVariables.
func ParseReference(text string) (Reference, error) {
	pointer, err := ParsePointer(text)
	if err != nil {
		return Reference{}, err
	}
	if len(pointer) == 0 || pointer[0] != selfRoot && pointer[0] != variablesRoot {
		return Reference{}, fault.New("Invalid pointer", "A pointer starts with /%s or /%s, but found %q.",
			selfRoot, variablesRoot, text)
	}
	return Reference{pointer[1:], pointer[0] == variablesRoot}, nil
}

// index reads a key as the index of a list, which has digits only and no leading zero.
func index(key string) (int, bool) {
	i, err := strconv.Atoi(key)
	return i, err == nil && i >= 0 && key == strconv.Itoa(i)
}
