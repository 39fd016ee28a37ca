package definition

import (
	"slices"
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/source"
)

const (
	openAPI  = "openapi: 3.0.3\ninfo: {title: t, version: '1'}\npaths:\n"
	answered = "{responses: {'200': {description: ok}}}"
	proto    = "syntax = \"proto3\";\npackage shop;\nimport \"google/protobuf/empty.proto\";\n"
	ping     = "rpc Ping (google.protobuf.Empty) returns (google.protobuf.Empty);"
	asyncAPI = "asyncapi: 2.2.0\ninfo: {title: t, version: '1'}\nchannels:\n"
)

// read takes the names and texts of files in turn.
func read(scheme string, files ...string) (*feature.Definition, []feature.Finding) {
	var tree []source.File
	for pair := range slices.Chunk(files, 2) {
		tree = append(tree, source.File{Path: Folder + "/" + pair[0], Data: []byte(pair[1])})
	}
	return Read(source.NewTree("ms", tree), feature.Endpoint{ID: "e", Scheme: scheme})
}

func TestRead(t *testing.T) {
	for _, c := range []struct {
		scheme string
		files  []string
		want   string
	}{
		{"http", []string{"e.yaml", openAPI + "  /a: {get: " + answered + "}"}, ""},
		{"http", []string{"e.yaml", openAPI + "  /a: {$ref: a.json}", "a.json", `{"summary": "s"}`}, ""},
		{"http", []string{"e.yaml", openAPI + "  /a: {$ref: ../../outside.yaml}"}, "not a file of this microservice"},
		{"http", []string{"e.yaml", openAPI + "  /a: {get: {}}"}, "responses"},
		{"http", []string{"e.json", `{"swagger": "2.0"}`}, `"openapi"`},
		{"http", []string{"e.yaml", "a: b\n c: d"}, "endpoints/e.yaml:2"},
		{"http", nil, "no OpenAPI 3.0 definition in endpoints/e.yaml"},
		{"grpc", []string{"e.proto", "\uFEFF" + proto + "service S {" + ping + "}"}, ""},
		{"grpc", []string{"e.proto", proto + `import "m.proto"; message A { M m = 1; }`, "m.proto", proto + "message M {}"}, ""},
		{"grpc", []string{"e.proto", proto + "service S { rpc A (Gone) returns (Gone); }"}, "endpoints/e.proto:4"},
		{"grpc", []string{"e.proto", `syntax = "proto2";`}, "proto3"},
		{"grpc", []string{"e.yaml", ""}, "endpoints/e.proto"},
		{"asyncio", []string{"e.yaml", asyncAPI + "  ping: {publish: {message: {}}}"}, ""},
		{"resp", []string{"e.yaml", asyncAPI + "  ping: {publish: often}"}, `e.yaml:4: The field "publish" must be a map`},
		{"resp", []string{"e.yaml", asyncAPI}, `"channels"`},
		{"rtsp", []string{"e.json", `{"mediaPath": "/live", "user": "u"}`}, ""},
		{"rtsp", []string{"e.json", `{"user": "u"}`}, `"mediaPath"`},
		{"none", []string{"e.yaml", "transportProtocol: RTP\nmulticast: true"}, `"multicast" must be a string`},
		{"none", nil, ""}, {"ucx", nil, ""}, {"mongodb-wire", nil, ""},
	} {
		_, findings := read(c.scheme, c.files...)
		if c.want == "" && len(findings) > 0 || c.want != "" && (len(findings) != 1 || !strings.Contains(findings[0].Message, c.want)) {
			t.Errorf("%s %q: %v, want %q", c.scheme, c.files, findings, c.want)
		}
	}
}

func TestLacking(t *testing.T) {
	for _, c := range []struct{ scheme, file, client, server, want string }{
		{"http", "e.yaml", openAPI + "  /a/{id}: {get: {}, put: {}, summary: s}", openAPI + "  /a/{key}: {get: {}}", "PUT /a/{id}"},
		{"http", "e.yaml", openAPI + "  /a: {get: {}}", "not: [valid", ""},
		{"grpc", "e.proto", proto + "service S {" + ping + "} service T {" + ping + "}", proto + "service S {" + ping + "}", "shop.T/Ping"},
		{"asyncio", "e.yaml", asyncAPI + "  a: {}\n  b: {}", asyncAPI + "  a: {}\n  c: {}", "b"},
		{"rtsp", "e.yaml", "mediaPath: /a", "mediaPath: /b", "/a"},
		{"none", "e.yaml", "transportProtocol: RTP", "transportProtocol: RAW", ""},
	} {
		client, _ := read(c.scheme, c.file, c.client)
		server, _ := read(c.scheme, c.file, c.server)
		if got := strings.Join(Lacking(client, server), ","); got != c.want || Lacking(client, nil) != nil {
			t.Errorf("%s: lacking %q, want %q", c.scheme, got, c.want)
		}
	}
}
