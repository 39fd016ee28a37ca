package structural_test

import (
	"encoding/json"
	"testing"

	"k8s.io/apiextensions-apiserver/pkg/apis/apiextensions"
	v1 "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"
	"k8s.io/apiextensions-apiserver/pkg/apiserver/schema"
	"k8s.io/apiextensions-apiserver/pkg/apiserver/schema/defaulting"
	"k8s.io/apiextensions-apiserver/pkg/apiserver/validation"
	"pgregory.net/rapid"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
)

func drawValue(t *rapid.T, depth int) any {
	switch kind := rapid.IntRange(0, min(2*depth, 3)).Draw(t, "kind"); kind {
	case 0:
		return rapid.SampledFrom([]any{nil, "", "ab", 0, 2, 1.5, false}).Draw(t, "scalar")
	case 1:
		return []any{drawValue(t, depth-1), drawValue(t, depth-1)}
	}
	members := map[string]any{}
	for _, key := range rapid.SliceOfN(rapid.SampledFrom([]string{"a", "b", "c"}), 0, 3).Draw(t, "keys") {
		members[key] = drawValue(t, depth-1)
	}
	return members
}

func drawSchema(t *rapid.T, depth int) map[string]any {
	shapes := []func() map[string]any{
		func() map[string]any { return map[string]any{"type": "string", "maxLength": 1} },
		func() map[string]any { return map[string]any{"type": "integer", "minimum": 1} },
		func() map[string]any { return map[string]any{"type": "array", "items": drawSchema(t, depth-1)} },
		func() map[string]any {
			return map[string]any{"type": "object", "additionalProperties": drawSchema(t, depth-1)}
		},
		func() map[string]any {
			properties := map[string]any{"a": drawSchema(t, depth-1), "b": drawSchema(t, depth-1)}
			return map[string]any{"type": "object", "required": []string{"a"}, "properties": properties}
		},
	}
	drawn := shapes[rapid.IntRange(0, min(1+3*depth, 4)).Draw(t, "shape")]()
	drawn["nullable"] = rapid.Bool().Draw(t, "nullable")
	if value := drawValue(t, 1); value != nil {
		drawn["default"] = value
	}
	return drawn
}

// Kubernetes' own defaulting and validation, which OpenChoreo uses, are the judges.
func TestAgreesWithKubernetes(outer *testing.T) {
	rapid.Check(outer, func(t *rapid.T) {
		must := func(err error) {
			if err != nil {
				t.Fatal(err)
			}
		}
		schemaText := document.EncodeJSON(map[string]any{"type": "object", "properties": map[string]any{"a": drawSchema(t, 2)}})
		valueText := document.EncodeJSON(map[string]any{rapid.SampledFrom([]string{"a", "a", "b"}).Draw(t, "key"): drawValue(t, 2)})

		var external v1.JSONSchemaProps
		var internal apiextensions.JSONSchemaProps
		var theirs any
		must(json.Unmarshal([]byte(schemaText), &external))
		must(v1.Convert_v1_JSONSchemaProps_To_apiextensions_JSONSchemaProps(&external, &internal, nil))
		must(json.Unmarshal([]byte(valueText), &theirs))
		structure, err := schema.NewStructural(&internal)
		must(err)
		validator, _, err := validation.NewSchemaValidator(&internal)
		must(err)
		defaulting.Default(theirs, structure)

		ourSchema := openAPI(outer, schemaText)
		ours := ourSchema.Defaulted(parse(outer, valueText).Value())
		if document.EncodeJSON(ours) != document.EncodeJSON(theirs) {
			t.Fatalf("%s on %s gives %v, but Kubernetes gives %v", schemaText, valueText, ours, theirs)
		}
		if result, found := validator.Validate(theirs), sentences(ourSchema.Validate(ours)); result.IsValid() != (found == "") {
			t.Fatalf("%s on %v: %q, but Kubernetes says %v", schemaText, ours, found, result.Errors)
		}
	})
}
