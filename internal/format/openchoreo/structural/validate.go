package structural

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"k8s.io/kube-openapi/pkg/validation/strfmt"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// Violation is one rule that a value breaks. It holds no secret.
type Violation struct {
	// Keys lead to the value, but not into a secret.
	Keys []string
	// Problem ends a sentence whose subject is the value.
	Problem string
	// Missing is set when a required member is not there.
	Missing bool
	// Rule is where the schema says so.
	Rule fault.Position
}

// Sentence describes the violation. Root names the whole value.
func (v Violation) Sentence(root string) string {
	return strings.Join(append([]string{root}, v.Keys...), ".") + " " + v.Problem + "."
}

// Validate returns every violation that is certain. What depends on an unknown value is left for when it is known.
func (s *Schema) Validate(value any) []Violation {
	var v validation
	v.visit(s, value, nil, 0)
	return v.found
}

type validation struct{ found []Violation }

// subject is a value under validation.
type subject struct {
	*Schema
	// value has no marks at its top. Those are in marks, with the marks of all that lies above it.
	value any
	marks mark.Set
	keys  []string
}

func (v *validation) add(at subject, format string, args ...any) {
	problem := fmt.Sprintf(format, args...) + ", but found " + mark.Show(mark.With(at.value, at.marks))
	v.found = append(v.found, Violation{Keys: at.keys, Problem: problem, Rule: at.Position})
}

func (v *validation) visit(schema *Schema, value any, keys []string, above mark.Set) {
	value, marks := mark.Peel(value)
	if schema == nil || marks.Has(mark.Unknown) || value == nil && schema.nullable {
		return
	}
	if integer, isInt := value.(int64); isInt {
		value = json.Number(strconv.FormatInt(integer, 10))
	}
	at := subject{schema, value, marks | above, keys}
	if schema.Type != "" && !hasType(value, schema.Type) {
		v.add(at, "must be of type %s", schema.Type)
		return
	}
	switch value := value.(type) {
	case string:
		v.text(at, value)
	case json.Number:
		v.number(at, value)
	case []any:
		v.list(at, value)
	case map[string]any:
		v.object(at, value)
	}
	v.alternatives(at)
}

func hasType(value any, typeName string) bool {
	if number, isNumber := value.(json.Number); isNumber && typeName == "integer" {
		double, err := number.Float64()
		return err == nil && double == math.Trunc(double)
	}
	return typeName == [...]string{
		document.Bool: "boolean", document.Number: "number", document.String: "string",
		document.List: "array", document.Map: "object",
	}[document.KindOf(value)]
}

func (v *validation) text(at subject, text string) {
	v.size(at, utf8.RuneCountInString(text), "Length", "characters")
	if at.pattern != nil && !at.pattern.MatchString(text) {
		v.add(at, "must match the pattern %s", at.pattern)
	}
	if at.format != "" && strfmt.Default.ContainsName(at.format) && !strfmt.Default.Validates(at.format, text) {
		v.add(at, "must have the format %s", at.format)
	}
}

func (v *validation) number(at subject, number json.Number) {
	value, _ := number.Float64()
	if least, isSet := at.bound("minimum"); isSet && (value < least || value == least && at.exclusiveMinimum) {
		v.add(at, "must be greater than %s%s (minimum)", orEqual(at.exclusiveMinimum), at.bounds["minimum"])
	}
	if most, isSet := at.bound("maximum"); isSet && (value > most || value == most && at.exclusiveMaximum) {
		v.add(at, "must be less than %s%s (maximum)", orEqual(at.exclusiveMaximum), at.bounds["maximum"])
	}
	// 0.3 is a multiple of 0.1, although their doubles do not divide evenly.
	const tolerance = 1e-9
	if step, isSet := at.bound("multipleOf"); isSet && (step <= 0 || math.Abs(math.Remainder(value, step)) > step*tolerance) {
		v.add(at, "must be a multiple of %s (multipleOf)", at.bounds["multipleOf"])
	}
}

func orEqual(exclusive bool) string {
	if exclusive {
		return ""
	}
	return "or equal to "
}

func (r *rules) bound(keyword string) (float64, bool) {
	bound, isSet := r.bounds[keyword]
	if !isSet {
		return 0, false
	}
	value, _ := bound.Float64()
	return value, true
}

func (v *validation) size(at subject, size int, keyword, unit string) {
	if least, isSet := at.bound("min" + keyword); isSet && float64(size) < least {
		v.add(at, "must have at least %v %s (min%s)", least, unit, keyword)
	}
	if most, isSet := at.bound("max" + keyword); isSet && float64(size) > most {
		v.add(at, "must have at most %v %s (max%s)", most, unit, keyword)
	}
}

// below returns the keys of a member. The keys of a secret are secret too, unless the schema names them.
func (at subject) below(key string) []string {
	if at.marks.Has(mark.Secret) && at.Property(key) == nil {
		key = mark.Mask
	}
	return append(slices.Clip(at.keys), key)
}

func (v *validation) list(at subject, items []any) {
	v.size(at, len(items), "Items", "items")
	for i, item := range items {
		v.visit(at.items, item, at.below(strconv.Itoa(i)), at.marks)
	}
	if !at.uniqueItems || mark.Of(items).Has(mark.Unknown) {
		return
	}
	distinct := map[string]bool{}
	for _, item := range items {
		distinct[document.EncodeJSON(mark.Strip(item))] = true
	}
	if len(distinct) < len(items) {
		v.add(at, "must not repeat an item (uniqueItems)")
	}
}

func (v *validation) object(at subject, members map[string]any) {
	present := slices.DeleteFunc(document.SortedKeys(members), func(name string) bool {
		marked, _ := members[name].(mark.Marked)
		return marked.Marks.Has(mark.Absent)
	})
	v.size(at, len(present), "Properties", "members")
	for _, name := range at.required {
		if _, found := slices.BinarySearch(present, name); !found {
			rule := at.Position
			if property := at.Property(name); property != nil {
				rule = property.Position
			}
			v.found = append(v.found, Violation{append(slices.Clip(at.keys), name), "is required, and has no default", true, rule})
		}
	}
	for _, name := range present {
		if at.closed && at.Property(name) == nil {
			v.found = append(v.found, Violation{Keys: at.below(name), Rule: at.Position,
				Problem: "is a forbidden property (additionalProperties). The properties are: " + fault.Choices(at.Names())})
		}
		v.visit(at.member(name), members[name], at.below(name), at.marks)
	}
}

// alternatives checks the rules that look at the value as a whole.
func (v *validation) alternatives(at subject) {
	for _, part := range at.allOf {
		v.visit(part, at.value, at.keys, at.marks)
	}
	if len(at.enum)+len(at.anyOf)+len(at.oneOf) == 0 && at.not == nil || mark.Of(at.value).Has(mark.Unknown) {
		return
	}
	plain := mark.Strip(at.value)
	if len(at.enum) > 0 && !slices.ContainsFunc(at.enum, func(choice any) bool { return document.Equal(choice, plain) }) {
		v.add(at, "must be one of %s (enum)", document.EncodeJSON(at.enum))
	}
	if len(at.anyOf) > 0 && satisfied(plain, at.anyOf...) == 0 {
		v.add(at, "must satisfy at least one schema of anyOf")
	}
	if len(at.oneOf) > 0 && satisfied(plain, at.oneOf...) != 1 {
		v.add(at, "must satisfy exactly one schema of oneOf")
	}
	if at.not != nil && satisfied(plain, at.not) == 1 {
		v.add(at, "must not satisfy the schema under not")
	}
}

func satisfied(value any, schemas ...*Schema) int {
	count := 0
	for _, schema := range schemas {
		if len(schema.Validate(value)) == 0 {
			count++
		}
	}
	return count
}
