package overlay

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
)

type stepKind int

const (
	byKey stepKind = iota
	byIndex
	atEnd
	everyItem
	byFilter
)

// step is one move down a path.
type step struct {
	kind  stepKind
	key   string
	index int
	// field and literal are the two sides of a filter.
	field   []string
	literal string
}

func (s step) selects() bool { return s.kind == everyItem || s.kind == byFilter }

var filterSyntax = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?s)^\[\?\(\s*@\.([^\s=!<>]+)\s*==\s*(?:'(.*?)'|"(.*?)")\s*\)\]`)
})

func parsePath(path string) ([]step, error) {
	var steps []step
	for segment := range strings.SplitSeq(strings.TrimPrefix(path, "/"), "/") {
		segment = strings.ReplaceAll(strings.ReplaceAll(segment, "~1", "/"), "~0", "~")
		name, _, hasBrackets := strings.Cut(segment, "[")
		if name != "" || !hasBrackets {
			steps = append(steps, plainStep(name))
		}
		for rest := segment[len(name):]; rest != ""; {
			next, length := bracketStep(rest)
			if length == 0 {
				return nil, fmt.Errorf("%q is none of [2], [-], [*] and [?(@.field=='text')]; a filter has only ==, "+
					"against quoted text in which a slash is written ~1", rest)
			}
			steps, rest = append(steps, next), rest[length:]
		}
	}
	if path == "" || len(steps) > document.MaxDepth {
		return nil, fmt.Errorf("a path needs between 1 and %d steps", document.MaxDepth)
	}
	return steps, nil
}

func plainStep(name string) step {
	if name == "-" {
		return step{kind: atEnd}
	}
	if name != "" && strings.Trim(name, "0123456789") == "" {
		// A number that is too large comes back as the largest int, which is out of bounds as well.
		index, _ := strconv.Atoi(name)
		return step{kind: byIndex, index: index}
	}
	return step{key: name}
}

// bracketStep reads the step at the start of text, and gives its length, or 0 if there is none.
func bracketStep(text string) (step, int) {
	if match := filterSyntax().FindStringSubmatch(text); match != nil {
		return step{kind: byFilter, field: strings.Split(match[1], "."), literal: match[2] + match[3]}, len(match[0])
	}
	bracket, _, closed := strings.Cut(text, "]")
	inside, opened := strings.CutPrefix(bracket, "[")
	next := plainStep(inside)
	if inside == "*" {
		next = step{kind: everyItem}
	}
	if !opened || !closed || next.kind == byKey {
		return step{}, 0
	}
	return next, len(bracket) + len("]")
}
