package patch_test

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"github.com/patchbay/terraform-provider-patchbay/internal/corpus"
	"github.com/patchbay/terraform-provider-patchbay/internal/patch"
)

// scalar is a place that the YAML library, not the code under test, finds in a file.
type scalar struct {
	pointer patch.Pointer
	line    int
}

func unsharedScalars(node *yaml.Node, at patch.Pointer, lines []string, aliased map[string]bool) []scalar {
	if aliased[node.Anchor] {
		return nil
	}
	if node.Kind == yaml.ScalarNode {
		isBlock := node.Style&(yaml.LiteralStyle|yaml.FoldedStyle) != 0
		if isBlock || node.Line > len(lines) || !strings.Contains(lines[node.Line-1], node.Value) || node.Value == "" && node.Style == 0 && node.Tag != "!!null" {
			return nil
		}
		return []scalar{{at, node.Line}}
	}
	var found []scalar
	for i, child := range node.Content {
		switch {
		case node.Kind == yaml.DocumentNode:
			found = append(found, unsharedScalars(child, at, lines, aliased)...)
		case node.Kind == yaml.SequenceNode:
			found = append(found, unsharedScalars(child, append(slices.Clip(at), strconv.Itoa(i)), lines, aliased)...)
		case i%2 == 1 && node.Content[i-1].Value != "<<":
			found = append(found, unsharedScalars(child, append(slices.Clip(at), node.Content[i-1].Value), lines, aliased)...)
		}
	}
	return found
}

func collectAliases(node *yaml.Node, aliased map[string]bool) map[string]bool {
	if node.Kind == yaml.AliasNode {
		aliased[node.Value] = true
	}
	for _, child := range node.Content {
		collectAliases(child, aliased)
	}
	return aliased
}

func TestRealFilesChangeOnlyInTheReplacedLine(t *testing.T) {
	paths, _ := filepath.Glob(filepath.Join(corpus.Dir(t, "yaml"), "*", "*.yaml"))
	if len(paths) == 0 {
		t.Fatal("the corpus holds no YAML")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			data, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			if same, err := patch.Text(path, string(data), nil); same != string(data) {
				t.Fatalf("no operations changed the file: %v", err)
			}
			checkEachScalar(t, path, data)
		})
	}
}

func checkEachScalar(t *testing.T, path string, data []byte) {
	var root yaml.Node
	if err := yaml.Unmarshal(data, &root); err != nil {
		t.Fatal(err)
	}
	original, err := patch.Read(path, data)
	if err != nil {
		t.Fatal(err)
	}
	before := strings.Split(string(data), "\n")
	scalars := unsharedScalars(&root, nil, before, collectAliases(&root, map[string]bool{}))
	if len(scalars) == 0 {
		t.Fatal("no scalar was found")
	}
	for _, s := range scalars {
		got, err := applyTo(original.Fresh(), []any{map[string]any{"op": "replace", "path": s.pointer.String(), "value": "changed: value"}})
		after := strings.Split(got, "\n")
		if err != nil || len(after) != len(before) || !strings.Contains(after[s.line-1], "changed: value") {
			t.Fatalf("%s, line %d: %v", s.pointer, s.line, err)
		}
		if after[s.line-1] = before[s.line-1]; !slices.Equal(before, after) {
			t.Fatalf("%s changed more than line %d", s.pointer, s.line)
		}
	}
}
