// Package schema completes and checks a feature's inputs against its JSON Schema.
//
// It never fetches a schema, and writes its own messages, because the validator's would show secrets.
package schema

import (
	"errors"
	"maps"
	"regexp"
	"strings"
	"time"

	"github.com/dlclark/regexp2"
	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/patch"
)

const resourceURL = "patchbay:///schema.json"

// Schema is a compiled JSON Schema. It is immutable.
type Schema struct {
	*Property
	root     *document.Node
	compiled *jsonschema.Schema
}

// Compile checks a schema. One that names no particular draft is read by the newest draft that accepts it.
func Compile(root *document.Node) (*Schema, error) {
	value, isMap := root.Value().(map[string]any)
	if !isMap && root.Kind != document.Null {
		return nil, fault.New("Invalid schema", "A schema is a map, but found %s.", root.Kind).At(root.Position)
	}
	if err := checkFanOut(root); err != nil {
		return nil, err
	}
	value = maps.Collect(maps.All(value))
	drafts := []*jsonschema.Draft{jsonschema.Draft2020}
	if declared, _ := value["$schema"].(string); !strings.Contains(declared, "json-schema.org/draft") {
		delete(value, "$schema")
		drafts = append(drafts, jsonschema.Draft7, jsonschema.Draft4)
	}
	var first error
	for _, draft := range drafts {
		compiled, err := compileAs(draft, value)
		if err == nil {
			return &Schema{Describe(root), root, compiled}, nil
		}
		if first == nil {
			first = err
		}
	}
	return nil, explainCompilation(root, first)
}

func compileAs(draft *jsonschema.Draft, value map[string]any) (*jsonschema.Schema, error) {
	compiler := jsonschema.NewCompiler()
	compiler.DefaultDraft(draft)
	compiler.UseLoader(jsonschema.SchemeURLLoader{})
	compiler.UseRegexpEngine(compilePattern)
	if err := compiler.AddResource(resourceURL, value); err != nil {
		return nil, err
	}
	return compiler.Compile(resourceURL)
}

func explainCompilation(root *document.Node, err error) error {
	if outside, ok := errors.AsType[*jsonschema.LoadURLError](err); ok {
		return fault.New("Schema refers to another file", "A schema must hold all that it refers to, but this one needs %q. "+
			`Copy that under "$defs".`, strings.TrimPrefix(outside.URL, "patchbay:///")).At(root.Position)
	}
	if invalid, ok := errors.AsType[*jsonschema.SchemaValidationError](err); ok {
		if tree, ok := errors.AsType[*jsonschema.ValidationError](invalid.Err); ok {
			return explainInvalid(root, tree)
		}
	}
	return fault.New("Invalid schema", "%s.", strings.ReplaceAll(err.Error(), resourceURL, "")).At(root.Position)
}

// explainInvalid gives one fault for each place at which a schema breaks the rules of JSON Schema.
func explainInvalid(root *document.Node, tree *jsonschema.ValidationError) error {
	var faults fault.List
	seen := map[string]bool{}
	var visit func(*jsonschema.ValidationError)
	visit = func(failure *jsonschema.ValidationError) {
		for _, cause := range failure.Causes {
			visit(cause)
		}
		pointer := patch.Pointer(failure.InstanceLocation).String()
		if len(failure.Causes) > 0 || seen[pointer] {
			return
		}
		seen[pointer] = true
		position := root.Position
		if node := nodeAt(root, "#"+strings.ReplaceAll(pointer, "%", "%25")); node != nil {
			position = node.Position
		}
		faults.Add(fault.New("Invalid schema", "This is not valid JSON Schema %s.", failure.Error()).At(position))
	}
	visit(tree)
	return faults
}

// compilePattern falls back on a backtracking engine for look-ahead, which password rules often use and Go lacks.
func compilePattern(pattern string) (jsonschema.Regexp, error) {
	compiled, err := regexp.Compile(pattern)
	if err == nil {
		return compiled, nil
	}
	fallback, fallbackErr := regexp2.Compile(pattern, regexp2.ECMAScript)
	if fallbackErr != nil {
		return nil, err
	}
	fallback.MatchTimeout = 5 * time.Second
	return backtracking{fallback}, nil
}

type backtracking struct{ *regexp2.Regexp }

func (b backtracking) MatchString(text string) bool {
	matches, err := b.Regexp.MatchString(text)
	return matches && err == nil
}
