package catalog

import (
	"cmp"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// describer puts what people say about a feature into its entity. That is free-form, so what Backstage would refuse
// is adapted or left out with a warning, and never fails a plan.
type describer struct {
	*entity
	warnings fault.List
}

func (d *describer) addInfo(info any) {
	fields := d.object("info", info)
	for _, key := range document.SortedKeys(fields) {
		value := fields[key]
		text := textOf(value)
		switch key {
		case "title":
			d.title = cmp.Or(text, d.title)
		case "description":
			d.description = cmp.Or(text, d.description)
		case "type":
			d.specType = cmp.Or(text, d.specType)
		case "lifecycle":
			d.lifecycle = cmp.Or(text, d.lifecycle)
		case "tags":
			for _, tag := range itemsOf(value) {
				d.addTags([]string{textOf(tag)})
			}
		case "homepage":
			d.addLink("info.homepage", value, Link{Title: "Homepage"})
		case "links":
			for _, link := range itemsOf(value) {
				d.addLink("info.links", link, Link{})
			}
		case "labels":
			d.addPairs(d.labels, "info.labels", value, labelValue)
		case "annotations":
			d.addPairs(d.annotations, "info.annotations", value, func(text string) string { return text })
		default:
			if text != "" {
				d.annotations[validKey(annotationPrefix+"info."+key)] = text
			}
		}
	}
}

func (d *describer) addTags(tags []string) {
	for _, tag := range tags {
		if valid := slug(tag, tagSigns, longestName); valid != "" {
			d.tags = append(d.tags, valid)
		} else if tag != "" {
			d.warnings.Add(fault.Warn("Tag is left out", "A Backstage tag needs Latin letters or digits. Found %q.", tag))
		}
	}
}

func (d *describer) addLink(field string, value any, defaults Link) {
	links := linkList{links: d.links}
	links.add(field, value, defaults)
	d.links, d.warnings = links.links, append(d.warnings, links.warnings...)
}

func (d *describer) addPairs(into map[string]any, field string, value any, valid func(string) string) {
	pairs := d.object(field, value)
	for _, key := range document.SortedKeys(pairs) {
		if pairs[key] == nil {
			continue
		}
		text := mark.TextOf(pairs[key]).String()
		newKey, newText := validKey(key), valid(text)
		into[newKey] = newText
		if newKey != key || newText != text {
			d.warnings.Add(fault.Warn("Metadata is adapted", "Backstage takes as a key, and as the value of a label, "+
				"at most 63 letters and digits with inner hyphens, dots and underscores. In %s, %q = %s is written "+
				"as %q = %s.", field, key, mark.Show(text), newKey, mark.Show(newText)))
		}
	}
}

func (d *describer) object(field string, value any) map[string]any {
	members, isObject := value.(map[string]any)
	if value != nil && !isObject {
		d.warnings.Add(fault.Warn("Metadata is left out", "%s must be an object, but it is %s.", field, document.KindOf(value)))
	}
	return members
}

func labelValue(text string) string {
	if text == "" {
		return ""
	}
	return nearestName(text)
}

// textOf writes anything but a string as JSON, which is what keeps {"$text": …} from being an object.
func textOf(value any) string {
	if value == nil {
		return ""
	}
	return strings.TrimSpace(mark.TextOf(value).String())
}

// itemsOf takes a single value for a list of one.
func itemsOf(value any) []any {
	if items, isList := value.([]any); isList {
		return items
	}
	return []any{value}
}
