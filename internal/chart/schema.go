package chart

import (
	"bytes"
	"errors"
	"slices"
	"strings"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"golang.org/x/text/language"
	"golang.org/x/text/message"
	helmchart "helm.sh/helm/v3/pkg/chart"

	"github.com/patchbay/terraform-provider-patchbay/internal/chart/trace"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// compiledSchema is a values.schema.json. Helm's own validation uses the same library with the same settings, but
// it follows references to servers and files, and quotes the values that it rejects.
type compiledSchema struct {
	schema *jsonschema.Schema
	// skipped are the references that lead out of the file.
	skipped []string
}

// standIn is a jsonschema.URLLoader that gives, for every URL, a schema that accepts anything.
type standIn struct {
	// schema is empty but for the places that references point at.
	schema map[string]any
	asked  []string
}

func (s *standIn) Load(url string) (any, error) {
	s.asked = append(s.asked, url)
	return s.schema, nil
}

// makeRoomFor adds the places that the outside references in a schema point at.
func (s *standIn) makeRoomFor(schema any) any {
	object, _ := schema.(map[string]any)
	reference, _ := object["$ref"].(string)
	if file, pointer, _ := strings.Cut(reference, "#/"); file != "" && pointer != "" {
		at := s.schema
		for key := range strings.SplitSeq(pointer, "/") {
			if at[key] == nil {
				at[key] = map[string]any{}
			}
			at, _ = at[key].(map[string]any)
		}
	}
	return mark.MapMembers(schema, s.makeRoomFor)
}

func compileSchema(text []byte) (compiledSchema, error) {
	const location = "file:///values.schema.json"
	parsed, err := jsonschema.UnmarshalJSON(bytes.NewReader(text))
	if err != nil {
		return compiledSchema{}, err
	}
	compiler, outside := jsonschema.NewCompiler(), &standIn{schema: map[string]any{}}
	outside.makeRoomFor(parsed)
	compiler.UseLoader(outside)
	if err := compiler.AddResource(location, parsed); err != nil {
		return compiledSchema{}, err
	}
	schema, err := compiler.Compile(location)
	return compiledSchema{schema, outside.asked}, err
}

// validate checks the merged values at a path against the schemas of that chart and its sub-charts.
func (r *render) validate(scope *helmchart.Chart, values map[string]any, at []string) fault.List {
	var faults fault.List
	if scope.Schema != nil {
		position := r.position(scope.ChartFullPath()+"/values.schema.json", 0)
		compiled, err := r.content.schemas.Get(string(scope.Schema), func() (compiledSchema, error) { return compileSchema(scope.Schema) })
		if len(compiled.skipped) > 0 {
			faults.Add(fault.Warn("Schema reference is not followed", "No schema is fetched, so values are not checked against %s.",
				fault.Choices(compiled.skipped)).At(position))
		} else if err != nil {
			faults.Add(fault.New("Chart is not valid", "The schema cannot be used: %v.", err).At(position))
		}
		if err == nil {
			failure, _ := errors.AsType[*jsonschema.ValidationError](compiled.schema.Validate(values))
			for _, violation := range slices.Compact(slices.Sorted(slices.Values(r.violations(failure, at)))) {
				faults.Add(fault.New("Values do not fit the chart", "%s.", violation).At(position))
			}
		}
	}
	for _, sub := range scope.Dependencies() {
		if nested, ok := values[sub.Name()].(map[string]any); ok {
			faults = append(faults, r.validate(sub, nested, append(slices.Clip(at), sub.Name()))...)
		}
	}
	return faults
}

func (r *render) violations(failure *jsonschema.ValidationError, at []string) []string {
	if failure == nil {
		return nil
	}
	var found []string
	for _, cause := range failure.Causes {
		found = append(found, r.violations(cause, at)...)
	}
	keyword := strings.Join(failure.ErrorKind.KeywordPath(), "/")
	if len(found) > 1 && (keyword == "anyOf" || keyword == "oneOf") {
		return []string{strings.Join(found, ". Or else: ")}
	}
	if len(found) > 0 {
		return found
	}
	path := slices.Concat(at, failure.InstanceLocation)
	for length := range len(path) + 1 {
		if r.heap.At(r.values, path[:length]...).Has(trace.Secret) {
			return []string{"The sensitive value at /" + strings.Join(path[:length], "/") + " breaks the schema's rule " + keyword}
		}
	}
	return []string{"At /" + strings.Join(path, "/") + ": " + failure.ErrorKind.LocalizedString(message.NewPrinter(language.English))}
}
