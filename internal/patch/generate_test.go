package patch_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/patch"
)

// generator makes files in every style that people write, and operations that fit them.
type generator struct {
	*rand.Rand
	text strings.Builder
	// anchors and maps name the anchors so far, and those of them that are on a map.
	anchors, maps []string
}

func newGenerator(seed uint64) *generator { return &generator{Rand: rand.New(rand.NewPCG(seed, 1))} }

func pick[T any](g *generator, choices ...T) T { return choices[g.IntN(len(choices))] }

func (g *generator) write(parts ...string) { g.text.WriteString(strings.Join(parts, "")) }

func (g *generator) keys() []string {
	keys := []string{"a", "b", "port", "é", "x/y", "t~", "long-key"}
	g.Shuffle(len(keys), func(i, j int) { keys[i], keys[j] = keys[j], keys[i] })
	return keys[:1+g.IntN(4)]
}

func (g *generator) yaml() string {
	g.write(pick(g, "", "", "---\n", "# head\n\n"))
	g.block(0, 0, false)
	return g.saved(g.text.String())
}

func (g *generator) json() string {
	g.write(pick(g, "", "// head\n"))
	g.flow(0, "", true, g.IntN(3) > 0)
	return g.saved(g.text.String() + "\n")
}

func (g *generator) saved(text string) string {
	if g.IntN(5) == 0 {
		text = strings.TrimSuffix(text, "\n")
	}
	if g.IntN(5) == 0 {
		text = strings.ReplaceAll(text, "\n", "\r\n")
	}
	return text
}

func (g *generator) endLine() { g.write(pick(g, "", "", "", " # note", "  "), "\n") }

func (g *generator) block(depth, indent int, begun bool) (isMap bool) {
	pad, isMap := strings.Repeat(" ", indent), g.IntN(3) > 0
	for i, key := range g.keys() {
		if i > 0 || !begun {
			g.write(pick(g, "", "", "", "\n", pad+"# about\n", "# far left\n"), pad)
		}
		switch {
		case !isMap:
			g.write("-")
		case i == 0 && len(g.maps) > 0 && g.IntN(3) == 0:
			g.write("<<: ", pick(g, "*"+pick(g, g.maps...), "[*"+pick(g, g.maps...)+", *"+pick(g, g.maps...)+"]"), "\n")
			continue
		default:
			g.write(key, ":")
		}
		g.after(depth, indent, !isMap)
	}
	return isMap
}

func (g *generator) after(depth, indent int, isItem bool) {
	if len(g.anchors) > 0 && g.IntN(8) == 0 {
		g.write(" *", pick(g, g.anchors...))
		g.endLine()
		return
	}
	anchor, pad := "", strings.Repeat(" ", indent+2)
	if g.IntN(5) == 0 {
		anchor = "n" + strconv.Itoa(g.text.Len())
		g.write(" &", anchor)
		defer func() { g.anchors = append(g.anchors, anchor) }()
	}
	switch kind := g.IntN(10); {
	case kind < 3 && depth < 3:
		begun := isItem && anchor == "" && g.IntN(4) > 0
		if begun {
			g.write(" ")
		} else {
			g.endLine()
		}
		if g.block(depth+1, indent+2, begun) && anchor != "" {
			g.maps = append(g.maps, anchor)
		}
	case kind == 3:
		g.write(" ", pick(g, "|", "|-", "|+", ">", ">-"), "\n", pad, "one\n", pick(g, "", "\n"), pad, "# two\n", pick(g, "", "\n"))
	case kind == 4:
		g.write(" ")
		g.flow(depth, pad, false, g.IntN(2) == 0)
		g.endLine()
	default:
		g.write(pick(g, "", " 1", " 1.50", " true", " ~", " plain text", " 'it''s'", ` "a\tb"`, " !!str 5", " two\n"+pad+"lines", "\n"+pad+"below", " {}", " []"))
		g.endLine()
	}
}

func (g *generator) flow(depth int, pad string, isJSON, ownLines bool) {
	brackets, keys := pick(g, "{}", "[]"), g.keys()
	keys = keys[:len(keys)-g.IntN(2)]
	gap := func(pad string) string {
		if !ownLines || g.IntN(12) == 0 {
			return pick(g, "", " ")
		}
		return pick(g, "", "", map[bool]string{true: " // note", false: " # note"}[isJSON]) + "\n" + pad
	}
	g.write(brackets[:1])
	for i, key := range keys {
		if g.write(gap(pad + "  ")); brackets == "{}" {
			g.write(strconv.Quote(key), ": ")
		}
		if depth < 3 && g.IntN(3) == 0 {
			g.flow(depth+1, pad+"  ", isJSON, ownLines && g.IntN(3) > 0)
		} else {
			g.write(pick(g, "1", "true", "null", `"a, b"`, `"]"`, "12345678901234567890"))
		}
		if i < len(keys)-1 || g.IntN(6) == 0 {
			g.write(",")
		}
	}
	g.write(gap(pad), brackets[1:])
}

var awkwardStrings = []string{
	"", " ", "yes", "on", "01234", "1082:21", "1e3", "null", "~", "2001-01-01", "a: b", "a #b", "- x", "*a", "&a", "{a}", "[", "'", `"`, `\`,
	"<<", "---", "one\ntwo", "one\ntwo\n", "\nlead", "trail\n\n", " indented\nlines\n", "tab\there", "é😀", "\u2028", "$x ${y}", "# no comment\nat all\n",
}

func (g *generator) value(depth int) any {
	switch kind := g.IntN(8); {
	case kind == 0 && depth < 2:
		object := map[string]any{}
		for _, key := range g.keys()[1:] {
			object[pick(g, key, key, pick(g, awkwardStrings...))] = g.value(depth + 1)
		}
		return object
	case kind == 1 && depth < 2:
		items := []any{}
		for range g.IntN(3) {
			items = append(items, g.value(depth+1))
		}
		return items
	case kind < 4:
		return pick[any](g, nil, true, json.Number("356136738"), json.Number("-0.5"), json.Number("9007199254740993"))
	}
	return pick(g, awkwardStrings...)
}

// places lists the pointers to all that a value holds, and those at which something could be added.
func places(value any, at patch.Pointer) (existing, open []string) {
	visit := func(key string, member any) {
		pointer := append(slices.Clip(at), key)
		below, openBelow := places(member, pointer)
		existing, open = append(append(existing, pointer.String()), below...), append(append(open, pointer.String()), openBelow...)
	}
	switch value := value.(type) {
	case map[string]any:
		open = append(open, at.String()+"/new", at.String()+"/on")
		for _, key := range document.SortedKeys(value) {
			visit(key, value[key])
		}
	case []any:
		open = append(open, at.String()+"/-", fmt.Sprintf("%s/%d", at, len(value)))
		for i, item := range value {
			visit(strconv.Itoa(i), item)
		}
	}
	return existing, open
}

func (g *generator) operation(value any) map[string]any {
	existing, open := places(value, nil)
	verb := pick(g, "add", "add", "remove", "remove", "replace", "replace", "copy", "move")
	switch {
	case verb == "add" || len(existing) == 0:
		return map[string]any{"op": "add", "path": pick(g, open...), "value": g.value(0)}
	case verb == "copy" || verb == "move":
		return map[string]any{"op": verb, "from": pick(g, existing...), "path": pick(g, open...)}
	}
	return map[string]any{"op": verb, "path": pick(g, existing...), "value": g.value(0)}
}
