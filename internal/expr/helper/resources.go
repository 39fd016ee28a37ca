package helper

import (
	"cmp"
	"slices"
	"strings"

	"github.com/bufbuild/protocompile/parser"
	"github.com/bufbuild/protocompile/reporter"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/memo"
)

// EndpointsVariable may hold the endpoints with their schemas, which the variable workload does not show.
const EndpointsVariable = "@endpoints"

// The formats of an API's schema.
const (
	OpenAPI  = "openapi"
	Protobuf = "grpc"
)

// SchemaFormat tells the format of an endpoint's schema, or gives "" if it is neither OpenAPI nor Protobuf.
func SchemaFormat(schemaType, endpointType string) string {
	switch strings.ToLower(strings.TrimSpace(schemaType)) {
	case "openapi", "openapiv3", "oas", "oas3", "swagger":
		return OpenAPI
	case "proto", "protobuf", "grpc":
		return Protobuf
	case "":
		return map[string]string{"HTTP": OpenAPI, "REST": OpenAPI, "gRPC": Protobuf}[endpointType]
	}
	return ""
}

type apiSchema struct{ format, content string }

var operationsOf memo.Map[apiSchema, []any]

func endpointResources(in *input) (any, error) {
	endpoints, found := in.read(EndpointsVariable).(map[string]any)
	if !found {
		endpoints, _ = in.read("workload", "endpoints").(map[string]any)
	}
	results := map[string]any{}
	for name, endpoint := range endpoints {
		schema := apiSchema{
			SchemaFormat(text(endpoint, "schema", "type"), text(endpoint, "type")), text(endpoint, "schema", "content"),
		}
		// A schema that cannot be read is no error: the helper gives an empty optional.
		if operations, err := operationsOf.Get(schema, schema.operations); err == nil && len(operations) > 0 {
			results[name] = operations
		}
	}
	return results, nil
}

func (s apiSchema) operations() (operations []any, err error) {
	switch s.format {
	case OpenAPI:
		operations, err = httpOperations(s.content)
	case Protobuf:
		operations, err = grpcOperations(s.content)
	}
	slices.SortFunc(operations, func(a, b any) int {
		by := func(key string) int { return strings.Compare(text(a, key), text(b, key)) }
		return cmp.Or(by("service"), by("path"), by("method"))
	})
	return operations, err
}

func httpOperations(content string) ([]any, error) {
	syntax := document.YAML
	if strings.HasPrefix(strings.TrimSpace(content), "{") {
		syntax = document.JSON
	}
	file, err := document.ParseText("schema", content, syntax)
	if err != nil {
		return nil, err
	}
	paths := file.Documents[0].Get("paths")
	if paths == nil {
		return nil, nil
	}
	var operations []any
	for _, path := range paths.Members {
		for _, method := range []string{"connect", "delete", "get", "head", "options", "patch", "post", "put", "trace"} {
			if operation := path.Node.Get(method); operation != nil && operation.Kind == document.Map && !strings.HasPrefix(path.Key, "x-") {
				operations = append(operations, map[string]any{"kind": "HTTP", "method": strings.ToUpper(method), "path": path.Key})
			}
		}
	}
	return operations, nil
}

func grpcOperations(content string) ([]any, error) {
	handler := reporter.NewHandler(nil)
	file, err := parser.Parse("schema.proto", strings.NewReader(content), handler)
	if err != nil {
		return nil, err
	}
	parsed, err := parser.ResultFromAST(file, false, handler)
	if err != nil {
		return nil, err
	}
	descriptor := parsed.FileDescriptorProto()
	var operations []any
	for _, service := range descriptor.GetService() {
		name := strings.TrimPrefix(descriptor.GetPackage()+"."+service.GetName(), ".")
		for _, method := range service.GetMethod() {
			operations = append(operations, map[string]any{"kind": "gRPC", "service": name, "method": method.GetName()})
		}
	}
	return operations, nil
}
