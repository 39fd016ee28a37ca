package judge_test

import (
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/judge"
)

// expectRefusals takes texts by a fragment of the problem that each must have.
func expectRefusals(t *testing.T, consumer judge.Consumer, texts map[string]string) {
	t.Helper()
	for fragment, verdict := range consumer.Judge(t, texts) {
		if !strings.Contains(strings.Join(verdict.Problems, "\n"), fragment) {
			t.Errorf("want a problem with %q, got %q", fragment, verdict.Problems)
		}
	}
}

func TestBackstageRefusesBadCatalogs(t *testing.T) {
	t.Parallel()
	resource := func(name, spec string) string {
		return "---\n{apiVersion: backstage.io/v1alpha1, kind: Resource, metadata: {name: " + name + "}, spec: {" + spec + "}}\n"
	}
	const valid = "type: db, owner: a"
	expectRefusals(t, judge.Backstage, map[string]string{
		`"metadata.name" is not valid`: resource("café", valid),
		"required property 'owner'":    resource("a", "type: db"),
		"no owner can have":            resource("a", "type: db, owner: team a"),
		"defined twice":                resource("a", valid) + resource("A", valid),
		"missing component:default/b":  resource("a", valid+", dependsOn: ['component:b']"),
		"placeholder $text":            resource("a", valid+", notes: {$text: notes.md}"),
		"no entity":                    "",
	})
}

func TestMermaidRefusesBadDiagrams(t *testing.T) {
	t.Parallel()
	expectRefusals(t, judge.Mermaid, map[string]string{"Parse error": "flowchart LR\n  a[b[0]] --> end\n"})
}
