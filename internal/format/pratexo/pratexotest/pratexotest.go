// Package pratexotest builds small Pratexo features for tests.
package pratexotest

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// Feature holds a feature's files by path.
type Feature map[string]string

// The paths of the files that Server and Client have.
const (
	Manifest = "manifest.yaml"
	Schema   = "container/schemas/ui.schema.json"
	Midlayer = "container/schemas/ui.schema.midlayer.json"
	Ingress  = "container/routing/in.json"
	Egress   = "container/routing/out.json"
	Compose  = "container/compose.yaml"
)

// Server has the inputs "port" and "password", and an ingress that returns them with its address and a URL.
func Server() Feature {
	return Feature{
		Manifest: "id: server\nversion: 1.0.0\ningresses:\n  - id: in\n",
		Schema: `{"properties": {
			"port": {"title": "Service Port", "type": "integer", "maximum": 65535, "default": 80},
			"password": {"type": "string", "minLength": 4}}}`,
		Midlayer: `{"Service Port": ` + Rule("compose.yaml", Copy("userInput", Env("PORT")), Splice("userInput", "PORT", Env("URL"))) +
			`, "password": ` + Rule("compose.yaml", Copy("userInput", Env("PASSWORD")), Splice("userInput", "PASSWORD", Env("URL"))) + "}",
		Ingress: `{"returns": {"address": ` + Return("/services/app/hostname") + `, "port": ` + Return(Env("PORT")) +
			`, "password": ` + Return(Env("PASSWORD")) + `, "url": ` + Return(Env("URL")) + "}}",
		Compose: "services:\n  app:\n    image: server\n    hostname: server\n    environment:\n      PORT: 80 # listens\n" +
			"      PASSWORD: none\n      URL: db://admin:PASSWORD@server:PORT\n",
		"container/notes.txt": "Nothing patches this.\n",
	}
}

// Client has an egress that writes a Server's port and URL into its Compose file.
func Client() Feature {
	return Feature{
		Manifest: "id: client\nconnections:\n  - id: out\n    featureReference: server\n",
		Egress: `{"externalVariables": ["port", "url"], "files": ` +
			Rule("compose.yaml", Copy("port", Env("PORT")), Copy("url", Env("URL"))) + "}",
		Compose: "services:\n  app:\n    image: client\n    environment:\n      PORT: 0 # dials\n",
	}
}

// Env points at a variable of the one service in a Compose file.
func Env(name string) string { return "/services/app/environment/" + name }

// Rule returns a map from a file to one rule that always applies.
func Rule(file string, operations ...string) string {
	return RuleIf(`{"type": "always"}`, file, operations...)
}

// RuleIf is Rule with comparisons.
func RuleIf(comparisons, file string, operations ...string) string {
	return fmt.Sprintf(`{%q: [{"comparison": [%s], "operations": [%s]}]}`, file, comparisons, strings.Join(operations, ",\n"))
}

// Copy returns the operation that copies a variable to a place in the file.
func Copy(variable, path string) string {
	return fmt.Sprintf(`{"op": "copy", "from": "/externalVariables/%s", "path": "/self%s"}`, variable, path)
}

// Splice returns the operation that puts a variable in the place of a placeholder.
func Splice(variable, placeholder, path string) string {
	return fmt.Sprintf(`{"op": "textReplacement", "from": "/externalVariables/%s", "variableName": %q, "path": "/self%s"}`,
		variable, placeholder, path)
}

// Return reads a place in the Compose file.
func Return(path string) string {
	return fmt.Sprintf(`{"file": "compose.yaml", "path": "/self%s"}`, path)
}

// With returns a copy in which files, given as path and content in turn, are added or replaced.
func (f Feature) With(pathsAndContents ...string) Feature {
	changed := maps.Clone(f)
	for i := 0; i+1 < len(pathsAndContents); i += 2 {
		changed[pathsAndContents[i]] = pathsAndContents[i+1]
	}
	return changed
}

// Write puts the files in a folder, and returns it.
func (f Feature) Write(tb testing.TB, dir string) string {
	tb.Helper()
	for path, content := range f {
		path = filepath.Join(dir, filepath.FromSlash(path))
		err := os.MkdirAll(filepath.Dir(path), 0o755)
		if err == nil {
			err = os.WriteFile(path, []byte(content), 0o644)
		}
		if err != nil {
			tb.Fatal(err)
		}
	}
	return dir
}
