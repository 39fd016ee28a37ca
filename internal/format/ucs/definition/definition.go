// Package definition reads the files that describe endpoints: OpenAPI, protobuf, AsyncAPI, RTSP and raw.
package definition

import (
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/source"
)

// Folder holds the definitions of a microservice.
const Folder = "endpoints"

// language is one way to describe an endpoint.
type language struct {
	// name is the Type of its definitions, and title what people call it.
	name, title string
	extensions  []string
	// check finds fault with a file. The tree holds what the file refers to.
	check func(tree *source.Tree, file source.File) error
	// uses lists, by a key that both ends would agree on, what a definition offers or calls.
	uses func(definition *feature.Definition) map[string]string
}

func languageOf(schemeOrType string) (language, bool) {
	data := []string{".yaml", ".json", ".yml"}
	switch schemeOrType {
	case "http", "openapi":
		return language{"openapi", "OpenAPI 3.0", data, checkOpenAPI, operations}, true
	case "grpc":
		return language{"grpc", "proto3", []string{".proto"}, checkProtobuf, methods}, true
	case "asyncio", "resp", "asyncapi":
		return language{"asyncapi", "AsyncAPI 2", data, checkAsyncAPI, channels}, true
	case "rtsp":
		return language{"rtsp", "RTSP endpoint", data, checkStrings("mediaPath", "user", "password"), mediaPaths}, true
	case "none":
		return language{"none", "raw endpoint", data,
			checkStrings("transportProtocol", "mediaType", "mediaFormat", "multicast"), nil}, true
	}
	return language{}, false
}

// Read returns the definition of an endpoint, if it has one that is text, and what keeps it from being compliant.
func Read(tree *source.Tree, endpoint feature.Endpoint) (*feature.Definition, []feature.Finding) {
	language, described := languageOf(endpoint.Scheme)
	if !described {
		return nil, nil
	}
	for _, extension := range language.extensions {
		if file, found := tree.File(path.Join(Folder, endpoint.ID+extension)); found {
			return language.read(tree, file, endpoint.ID)
		}
	}
	if endpoint.Scheme == "none" {
		return nil, nil
	}
	return nil, []feature.Finding{{Check: "endpoint-definition", Message: fmt.Sprintf(
		"The endpoint %q has no %s definition in %s/%s%s.", endpoint.ID, language.title, Folder, endpoint.ID,
		language.extensions[0])}}
}

func (l language) read(tree *source.Tree, file source.File, id string) (*feature.Definition, []feature.Finding) {
	var definition *feature.Definition
	text, err := document.Decode(file.Path, file.Data)
	if err == nil {
		definition = &feature.Definition{Type: l.name, Text: text, Position: fault.Position{File: tree.Locate(file.Path)}}
		err = l.safeCheck(tree, source.File{Path: file.Path, Data: []byte(text)})
	}
	var findings []feature.Finding
	for _, f := range fault.From(err) {
		if f.Position.File == "" {
			f.Position.File = file.Path
		}
		findings = append(findings, feature.Finding{Check: "endpoint-definition", Message: fmt.Sprintf(
			"The endpoint %q has an invalid %s definition. %s", id, l.title, f.Message())})
	}
	return definition, findings
}

// safeCheck keeps a parser of another project from stopping a plan that does not depend on its verdict.
func (l language) safeCheck(tree *source.Tree, file source.File) (err error) {
	defer func() {
		if recover() != nil {
			err = errors.New("the parser gave up on it")
		}
	}()
	return l.check(tree, file)
}

// Lacking lists the operations, RPCs, channels or media paths that a client's definition has and a server's has not.
// It lists nothing unless both can be read, and are of one type.
func Lacking(client, server *feature.Definition) []string {
	if client == nil || server == nil || client.Type != server.Type {
		return nil
	}
	language, _ := languageOf(client.Type)
	if language.uses == nil {
		return nil
	}
	offered := language.uses(server)
	if offered == nil {
		return nil
	}
	var lacking []string
	for key, name := range language.uses(client) {
		if _, found := offered[key]; !found {
			lacking = append(lacking, name)
		}
	}
	slices.Sort(lacking)
	return lacking
}

// rootOf returns the map that a definition holds, or nil.
func rootOf(definition *feature.Definition) *document.Node {
	root, err := document.ParseOne(definition.Position.File, []byte(definition.Text))
	if err != nil || root.Kind != document.Map {
		return nil
	}
	return root
}

// anonymous drops the names of parameters from a path, since the two ends need not agree on those.
func anonymous(template string) string {
	parts := strings.Split(template, "{")
	for i, part := range parts[1:] {
		if end := strings.IndexByte(part, '}'); end >= 0 {
			parts[i+1] = part[end:]
		}
	}
	return strings.Join(parts, "{")
}
