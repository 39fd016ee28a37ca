package ucs

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/source"
)

const manualResults = "manual_compliance_test_results.yaml"

func checkReadme(tree *source.Tree) []feature.Finding {
	sections := []string{"Description", "Usage", "Performance/KPIs", "Supported Platforms", "Deployment requirements",
		"License", "Known Issues / Limitations", "References"}
	var text string
	if i := slices.IndexFunc(tree.Files, func(f source.File) bool { return strings.EqualFold(f.Path, "README.md") }); i >= 0 {
		var err error
		if text, err = document.Decode("README.md", tree.Files[i].Data); err != nil {
			text = string(tree.Files[i].Data) // The headings are ASCII, whatever the code page.
		}
	}
	found := headings(text)
	var findings []feature.Finding
	for _, section := range sections {
		// Either half of a name with a slash will do.
		if !slices.ContainsFunc(strings.Split(section, "/"), func(name string) bool {
			return slices.ContainsFunc(found, func(heading string) bool { return strings.HasPrefix(heading, letters(name)) })
		}) {
			findings = append(findings, feature.Finding{Check: "readme", Message: fmt.Sprintf("README.md has no section %q.", section)})
		}
	}
	return findings
}

// headings returns the letters of each Markdown heading.
func headings(markdown string) []string {
	var found []string
	previous, fenced := "", false
	for line := range strings.Lines(markdown) {
		switch line = strings.TrimSpace(line); {
		case strings.HasPrefix(line, "```"), strings.HasPrefix(line, "~~~"):
			fenced = !fenced
		case fenced:
		case strings.HasPrefix(line, "#"):
			found = append(found, letters(line))
		case line != "" && strings.Trim(line, "=-") == "":
			found = append(found, letters(previous))
		}
		previous = line
	}
	return found
}

func letters(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, text)
}

func checkManualResults(tree *source.Tree) []feature.Finding {
	file, found := tree.File(manualResults)
	if !found {
		return nil
	}
	var findings []feature.Finding
	report := func(message string) {
		findings = append(findings, feature.Finding{Check: "manual-test", Message: message})
	}
	root, err := document.ParseOne(manualResults, file.Data)
	fields := document.Fields{Faults: fault.From(err)}
	if fields.Is(root, document.Map, "The file") {
		for _, check := range root.Members {
			if faults := len(fields.Faults); !fields.Bool(root, check.Key) && len(fields.Faults) == faults {
				report(fmt.Sprintf("%s: The manual check %s has not passed.", check.Position, check.Key))
			}
		}
	}
	for _, f := range fields.Faults {
		report(f.Message())
	}
	return findings
}
