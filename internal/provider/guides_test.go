package provider_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/patchbay/terraform-provider-patchbay/internal/corpus"
	"github.com/patchbay/terraform-provider-patchbay/internal/tftest"
)

func readRepository(t *testing.T, name string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(corpus.Repository(t), name))
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func TestFirstFeatureGuideWorksAsWritten(t *testing.T) {
	t.Parallel()
	w, results := tftest.New(t, ""), map[string]string{}
	w.Write("versions.tf", "")
	listing := regexp.MustCompile("(?s)\n`([^`\n]+)`:\n\n```\\w+\n(.*?)```")
	for _, match := range listing.FindAllStringSubmatch(readRepository(t, "templates/guides/first-feature.md"), -1) {
		if strings.HasPrefix(match[1], "rendered/") {
			results[match[1]] = match[2]
		} else {
			w.Write(match[1], match[2])
		}
	}
	if warnings := w.Apply(); len(warnings) > 0 || len(results) == 0 {
		t.Errorf("%d results, warnings %v", len(results), warnings)
	}
	for name, want := range results {
		expectText(t, w.Read(name), want)
	}
}

// The snippets of the reference pages leave out their sources or need a cluster, so they are held to the schemas.
func TestReferenceSnippetsAreValid(t *testing.T) {
	t.Parallel()
	root := filepath.Join(corpus.Repository(t), "examples")
	snippets, err := filepath.Glob(filepath.Join(root, "[dfr]*", "*", "*.tf"))
	if err != nil || len(snippets) == 0 {
		t.Fatalf("found no snippets: %v", err)
	}
	for _, snippet := range snippets {
		t.Run(strings.TrimPrefix(filepath.Dir(snippet), root), func(t *testing.T) {
			t.Parallel()
			w := tftest.Copy(t, filepath.Dir(snippet))
			w.Write("versions.tf", tftest.Requirements)
			w.Run("validate", "-no-color")
			w.Run("fmt", "-check", "-diff")
		})
	}
}

func TestLinksInTheManualLeadSomewhere(t *testing.T) {
	root := corpus.Repository(t)
	pages, _ := filepath.Glob(filepath.Join(root, "docs", "*", "*.md"))
	link := regexp.MustCompile(`\]\(([^):#]+)(#[^)]*)?\)`)
	for _, page := range append(pages, filepath.Join(root, "README.md"), filepath.Join(root, "docs", "index.md")) {
		for _, match := range link.FindAllStringSubmatch(readRepository(t, strings.TrimPrefix(page, root)), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(page), match[1])); err != nil {
				t.Errorf("%s links to %s, which does not exist", strings.TrimPrefix(page, root), match[1])
			}
		}
	}
}
