package placeholder

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// Each function here takes text that starts with a placeholder, and returns its value and the text after it.

func (f *Filler) param(text string) (any, string, error) {
	value, rest := f.Params, strings.TrimPrefix(text, "$params")
	for {
		next, after, err := step(value, rest)
		if err != nil {
			return nil, "", err
		}
		if len(after) == len(rest) {
			f.Used[text[1:len(text)-len(rest)]] = true
			return value, rest, nil
		}
		value, rest = next, after
	}
}

// step follows one key or index, and returns rest unchanged when the name has ended.
func step(value any, rest string) (any, string, error) {
	inner, marks := mark.Peel(value)
	dotted := startsWithName(rest, ".")
	if !dotted && !strings.HasPrefix(rest, "[") {
		return value, rest, nil
	}
	switch inner := inner.(type) {
	case map[string]any:
		if dotted && !marks.Has(mark.Unknown) {
			return member(inner, marks, rest[1:])
		}
	case []any:
		if index, after, found := cutIndex(rest); found && !marks.Has(mark.Unknown) {
			if index >= len(inner) {
				return nil, "", fmt.Errorf("the list has no item %d; they count from 0", index)
			}
			return mark.With(inner[index], marks), after, nil
		}
	case nil:
	default:
		return value, rest, nil
	}
	if !marks.Has(mark.Unknown) {
		return value, rest, nil
	}
	// Until the shape is known, so is where the name ends, and with it what a masked twin would show.
	if marks.Has(mark.Secret) {
		marks = mark.Unknown | mark.MaybeSecret
	}
	return mark.With(nil, marks), rest[max(1, len(word(rest))):], nil
}

func member(object map[string]any, marks mark.Set, text string) (any, string, error) {
	key, found := longestName(object, text)
	switch {
	case found:
		return mark.With(object[key], marks), text[len(key):], nil
	case marks.Has(mark.Secret):
		return nil, "", errors.New("the sensitive object has no such key")
	}
	return nil, "", fmt.Errorf("there is no such parameter. The names here are: %s",
		fault.Choices(document.SortedKeys(object)))
}

// cutIndex reads ".0" or "[0]".
func cutIndex(text string) (index int, rest string, found bool) {
	rest = strings.TrimLeft(text[1:], "0123456789")
	index, err := strconv.Atoi(text[1 : len(text)-len(rest)])
	if text[0] == '[' {
		rest, found = strings.CutPrefix(rest, "]")
	} else {
		found = endsName(rest)
	}
	return index, rest, found && err == nil
}

func (f *Filler) secret(text string) (any, string, error) {
	text = strings.TrimPrefix(text, "$secrets.")
	name, found := longestName(f.Secrets, text)
	if !found || !strings.HasPrefix(text[len(name):], ".") {
		return nil, "", fmt.Errorf("the form is $secrets.NAME.path, and the declared secrets are: %s",
			fault.Choices(document.SortedKeys(f.Secrets)))
	}
	rest, found := cutField(text[len(name):], ".path")
	if !found {
		return nil, "", errors.New(`a secret has only the field "path"`)
	}
	return f.Secrets[name], rest, nil
}

// egress gives strings. Several targets are joined by commas, and ADDRESS:PORT gives one such pair for each.
func (f *Filler) egress(text string) (any, string, error) {
	name, found := longestName(f.Egresses, text[len("$egress."):])
	prefix := "$egress." + name
	if !found || !strings.HasPrefix(text, prefix+".") {
		return nil, "", fmt.Errorf("the form is $egress.NAME.address or $egress.NAME.port, and the declared "+
			"egresses are: %s", fault.Choices(document.SortedKeys(f.Egresses)))
	}
	targets := f.Egresses[name]
	rest, address := cutField(text, prefix+".address")
	var port bool
	switch {
	case !address:
		rest, port = cutField(text, prefix+".port")
	case len(targets) > 1:
		rest, port = cutField(rest, ":"+prefix+".port")
	}
	if !address && !port {
		return nil, "", errors.New(`an egress has only the fields "address" and "port"`)
	}
	if address {
		f.Used[prefix[1:]+".address"] = true
	}
	if port {
		f.Used[prefix[1:]+".port"] = true
	}
	if len(targets) == 0 {
		return text[:len(text)-len(rest)], rest, nil
	}
	return joinTargets(targets, address, port), rest, nil
}

func joinTargets(targets []Target, address, port bool) any {
	var joined Builder
	for i, target := range targets {
		if i > 0 {
			joined.Add(",")
		}
		if address {
			joined.Add(target.Address)
		}
		if address && port {
			joined.Add(":")
		}
		if port {
			joined.Add(target.Port)
		}
	}
	return joined.Text()
}

func cutField(text, field string) (string, bool) {
	if rest, found := strings.CutPrefix(text, field); found && endsName(rest) {
		return rest, true
	}
	return text, false
}
