package definition

import (
	"errors"
	"fmt"
	"net/url"
	"path"
	"slices"
	"strings"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/source"
)

func checkOpenAPI(tree *source.Tree, file source.File) error {
	loader := openapi3.NewLoader()
	// References lead into the microservice's own folder, and never to the disk or the network.
	loader.ReadFromURIFunc = func(_ *openapi3.Loader, location *url.URL) ([]byte, error) {
		referred, found := tree.File(path.Clean(location.Path))
		if !found || location.Host != "" {
			return nil, fmt.Errorf("%s is not a file of this microservice", location)
		}
		return asJSON(referred)
	}
	data, err := asJSON(file)
	if err != nil {
		return err
	}
	api, err := loader.LoadFromDataWithPath(data, &url.URL{Path: file.Path})
	if err != nil {
		return err
	}
	if !strings.HasPrefix(api.OpenAPI, "3.") {
		return errors.New(`the field "openapi" must give a version such as "3.0.3"`)
	}
	return api.Validate(loader.Context, openapi3.DisableExamplesValidation(), openapi3.DisableSchemaPatternValidation())
}

// asJSON passes a file through our own reader, for its limits and its positions.
func asJSON(file source.File) ([]byte, error) {
	root, err := document.ParseOne(file.Path, file.Data)
	return []byte(document.EncodeJSON(root.Value())), err
}

func operations(definition *feature.Definition) map[string]string {
	paths := rootOf(definition).Get("paths")
	if paths == nil {
		return nil
	}
	verbs := []string{"get", "put", "post", "delete", "options", "head", "patch", "trace"}
	found := map[string]string{}
	for _, item := range paths.Members {
		if item.Node.Get("$ref") != nil {
			return nil // Some operations are out of sight, so nothing can be said to be missing.
		}
		for _, verb := range item.Node.Keys() {
			if slices.Contains(verbs, verb) {
				found[verb+" "+anonymous(item.Key)] = strings.ToUpper(verb) + " " + item.Key
			}
		}
	}
	return found
}
