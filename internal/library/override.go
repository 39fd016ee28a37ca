package library

import (
	"fmt"
	"regexp"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// Override changes what the library says of every version of some features.
type Override struct {
	// ID matches one id exactly, unless Regex is set, which matches anywhere in an id.
	ID    string
	Regex *regexp.Regexp

	Owner string
	// Info is an object, which is merged into that of earlier overrides.
	Info any
	// Disabled, if set, takes the features out or puts back those that an earlier override took out.
	Disabled *bool
}

func (o Override) matches(id string) bool {
	if o.Regex != nil {
		return o.Regex.MatchString(id)
	}
	return o.ID == id
}

func (o Override) selector() string {
	if o.Regex != nil {
		return fmt.Sprintf("the regex %q", o.Regex)
	}
	return fmt.Sprintf("%q", o.ID)
}

// override applies the overrides to an entry, and reports whether it stays in the library.
func (q Query) override(entry *Entry) bool {
	enabled := true
	for _, override := range q.Overrides {
		if !override.matches(entry.ID) {
			continue
		}
		if override.Owner != "" {
			entry.Owner = override.Owner
		}
		if override.Info != nil {
			entry.Info = mark.Merge(entry.Info, override.Info)
		}
		if override.Disabled != nil {
			enabled = !*override.Disabled
		}
	}
	return enabled
}

// ParseOverrides reads a list of objects with the keys id or regex, owner, info and disabled. It may be nil.
func ParseOverrides(value any) ([]Override, error) {
	items, isList := value.([]any)
	if value != nil && !isList {
		return nil, fault.New("Invalid overrides", "This takes a list of objects, but it is %s.", document.KindOf(value))
	}
	var faults fault.List
	overrides := make([]Override, len(items))
	for i, item := range items {
		for _, problem := range overrides[i].read(item) {
			faults.Add(fault.New("Invalid override", "overrides[%d] %s.", i, problem))
		}
	}
	return overrides, faults.Err()
}

// read fills in the override, and returns what is wrong with item.
func (o *Override) read(item any) []string {
	fields, isObject := item.(map[string]any)
	if !isObject {
		return []string{fmt.Sprintf("must be an object, but it is %s", document.KindOf(item))}
	}
	kinds := map[string]document.Kind{
		"id": document.String, "regex": document.String, "owner": document.String, "info": document.Map, "disabled": document.Bool,
	}
	var problems []string
	for _, key := range document.SortedKeys(fields) {
		found := document.KindOf(fields[key])
		if kind, known := kinds[key]; !known {
			problems = append(problems, fmt.Sprintf("has the key %q, but the keys are: %s", key, fault.Choices(document.SortedKeys(kinds))))
		} else if found != kind && found != document.Null {
			problems = append(problems, fmt.Sprintf("needs %s as its %s, but it has %s", kind, key, found))
		}
	}
	if (fields["id"] == nil) == (fields["regex"] == nil) {
		problems = append(problems, "needs either an id or a regex")
	}
	o.ID, _ = fields["id"].(string)
	o.Owner, _ = fields["owner"].(string)
	o.Info = fields["info"]
	if disabled, set := fields["disabled"].(bool); set {
		o.Disabled = &disabled
	}
	if expression, set := fields["regex"].(string); set {
		var err error
		if o.Regex, err = regexp.Compile(expression); err != nil {
			problems = append(problems, fmt.Sprintf("needs a regex in RE2 syntax: %v", err))
		}
	}
	return problems
}
