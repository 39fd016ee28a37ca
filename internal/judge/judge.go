// Package judge lets tests hand catalogs to Backstage's own validators, and diagrams to Mermaid itself.
//
// Both are npm packages, which "npm ci --prefix .ci/validators" installs. Without them the tests are skipped.
// Each call starts Node, so pass all texts at once.
package judge

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/corpus"
)

// Consumer is a program that judges.
type Consumer string

// The consumers are named after their scripts.
const (
	Backstage Consumer = "backstage"
	Mermaid   Consumer = "mermaid"
)

// Verdict is what a consumer made of one text.
type Verdict struct {
	Problems []string
	// Nodes, Groups and Arrows are the labels of a diagram as they are drawn, with "\n" between lines.
	Nodes, Groups, Arrows []string
}

// Accepts fails the test for each of the named texts that the consumer finds fault with.
func (c Consumer) Accepts(t testing.TB, texts map[string]string) map[string]Verdict {
	t.Helper()
	verdicts := c.Judge(t, texts)
	for name, verdict := range verdicts {
		if len(verdict.Problems) > 0 {
			t.Errorf("%s refuses %s:\n%s", c, name, strings.Join(verdict.Problems, "\n"))
		}
	}
	return verdicts
}

// Judge returns a verdict for each of the named texts.
func (c Consumer) Judge(t testing.TB, texts map[string]string) map[string]Verdict {
	t.Helper()
	input, err := json.Marshal(texts)
	if err != nil {
		t.Fatal(err)
	}
	var errorOutput strings.Builder
	command := exec.CommandContext(t.Context(), "node", "validate.js", string(c))
	command.Dir, command.Stdin, command.Stderr = Require(t), bytes.NewReader(input), &errorOutput
	output, err := command.Output()
	if err != nil {
		t.Fatalf("running the %s validator: %v\n%s", c, err, &errorOutput)
	}
	var verdicts map[string]Verdict
	if err := json.Unmarshal(output, &verdicts); err != nil || len(verdicts) != len(texts) || len(texts) == 0 {
		t.Fatalf("%d texts got %d verdicts: %v\n%s", len(texts), len(verdicts), err, output)
	}
	return verdicts
}

// Require skips the test unless the validators are installed, and returns their folder.
func Require(t testing.TB) string {
	t.Helper()
	dir := filepath.Join(corpus.Repository(t), ".ci", "validators")
	if _, err := os.Stat(filepath.Join(dir, "node_modules")); err != nil {
		t.Skip("Backstage and Mermaid are not asked: run npm ci --prefix .ci/validators")
	}
	return dir
}

// HardNames returns names that mean something in YAML, Markdown, HTML, Mermaid or Backstage, or that collide once
// they are made valid.
func HardNames() []string {
	return []string{
		`say "hi"`, "it's", "a[0]", "a(1)", "{x}", "a|b", "café", "Café", "cafe", "日本語", "한국어", "🚀", "ß",
		"web", "Web", "WEB", "web app", "web-app", "web_app", "web.app", "-web", "web-", " web", "web ", "web  app",
		"end", "subgraph", "graph", "style", "classDef", "click", "default", "outside", "clients", "o", "x", "X", "X2eX",
		"direction LR", "style a:#fff;", "accTitle: x", "a --> b", "a & b", "a;b", "a:::b", "a@{ shape: circle }",
		"%% note", "%%{init: {'theme':'dark'}}%%", "<b>bold</b>", "<br>", "&amp;", "#quot;", "#35;", "`code`",
		"**bold**", "_it_", "__init__", "# title", "- item", "1. item", "1) item", "---", "[a](b)", "www.example.com",
		"http://example.com", "fa:fa-user", "$$x^2$$", `a\nb`, `a\`, "$text", "${x}", "{{x}}", "yes", "null", "0123", "1e3",
		"a: b", "*a", "!a", "group:default/a", strings.Repeat("long", 30) + "1", strings.Repeat("long", 30) + "2",
	}
}
