package library

import (
	"encoding/json"
	"math"
	"strconv"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
)

// Where every egress fits every ingress, a listing would grow with the square of the library. One that would hold
// more than mostFits in all therefore shows only fewFits for each egress.
const (
	mostFits = 20_000
	fewFits  = 10
)

// Listing describes the newest version of each feature, as a document value keyed by id. Text that a feature does
// not give is null.
func (l *Library) Listing() (map[string]any, fault.List) {
	matcher := l.matcher()
	total := 0
	for _, entry := range matcher.all {
		for _, egress := range entry.Egresses {
			total += len(matcher.fits(egress))
		}
	}
	limit := math.MaxInt
	if total > mostFits {
		limit = fewFits
	}
	cut := false
	listing := make(map[string]any, len(matcher.all))
	for _, entry := range matcher.all {
		egresses := map[string]any{}
		for _, egress := range entry.Egresses {
			fits := matcher.fits(egress)
			cut = cut || len(fits) > limit
			egresses[egress.ID] = egressValue(egress, fits, limit)
		}
		listing[entry.ID] = entryValue(entry, egresses, l.versions[entry.ID][1:])
	}
	if cut {
		return listing, fault.List{fault.Warn("Lists of fits are cut short", "The egresses fit %d ingresses in all, and "+
			"a listing holds at most %d. Each shows its first %d in fits, and the full number in fit_count. To see them "+
			"all, narrow the library with include or exclude.", total, mostFits, fewFits)}
	}
	return listing, nil
}

func entryValue(entry *Entry, egresses map[string]any, older []Entry) map[string]any {
	value := versionValue(*entry)
	value["id"] = entry.ID
	value["title"] = optional(entry.Title)
	value["description"] = optional(entry.Description)
	value["owner"] = optional(entry.Owner)
	value["project"] = optional(entry.Project)
	value["info"] = entry.Info
	value["categories"] = texts(entry.Categories)
	value["tags"] = texts(entry.Tags)
	value["dependencies"] = list(entry.Dependencies, func(dependency feature.Dependency) map[string]any {
		return map[string]any{"id": dependency.ID, "version": optional(dependency.Version)}
	})
	value["other_versions"] = list(older, versionValue)
	ingresses, inputs := map[string]any{}, map[string]any{}
	for _, ingress := range entry.Ingresses {
		ingresses[ingress.ID] = ingressValue(ingress)
	}
	for _, input := range entry.Inputs {
		inputs[input.Name] = inputValue(input)
	}
	value["ingresses"], value["egresses"], value["inputs"] = ingresses, egresses, inputs
	return value
}

func versionValue(entry Entry) map[string]any {
	return map[string]any{
		"source": entry.Source, "version": optional(entry.Version), "format": entry.Format,
		"select": optional(entry.Select), "other_selects": texts(entry.Alternatives), "replaced": texts(entry.Replaced),
	}
}

func inputValue(input feature.Input) map[string]any {
	return map[string]any{
		"title": optional(input.Title), "description": optional(input.Description), "type": optional(input.Type),
		"default": input.Default, "required": input.Required, "sensitive": input.Sensitive,
	}
}

func endpointValue(endpoint feature.Endpoint) map[string]any {
	return map[string]any{
		"description": optional(endpoint.Description), "scheme": optional(endpoint.Scheme),
		"protocol": optional(endpoint.Protocol), "default": endpoint.Default,
	}
}

func ingressValue(ingress feature.Ingress) map[string]any {
	value := endpointValue(ingress.Endpoint)
	value["internal"], value["external"] = ingress.Internal, ingress.External
	return value
}

func egressValue(egress feature.Egress, fits []fit, limit int) map[string]any {
	value := endpointValue(egress.Endpoint)
	value["wants"], value["mandatory"], value["multi"] = optional(egress.Wants), egress.Mandatory, egress.Multi
	value["fit_count"] = json.Number(strconv.Itoa(len(fits)))
	value["fits"] = list(fits[:min(len(fits), limit)], func(found fit) map[string]any {
		return map[string]any{"feature": found.feature, "ingress": found.ingress}
	})
	return value
}

func optional(text string) any {
	if text == "" {
		return nil
	}
	return text
}

func texts(items []string) []any { return list(items, func(text string) string { return text }) }

func list[T, V any](items []T, convert func(T) V) []any {
	values := make([]any, len(items))
	for i, item := range items {
		values[i] = convert(item)
	}
	return values
}
