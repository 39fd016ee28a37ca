package patch

import (
	"slices"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
)

// Text patches text of unknown syntax. It is JSON if it reads as such, and otherwise YAML.
func Text(name, text string, operations []Operation) (string, error) {
	body := strings.TrimLeft(text, document.ByteOrderMark)
	file := &File{documents: []draft{{value: body}}}
	if !onlyReplacesText(operations) {
		var err error
		if file, err = readUnnamed(name, body); err != nil {
			return "", err
		}
	}
	if err := file.Apply(operations, nil); err != nil {
		return "", err
	}
	result, err := file.Write()
	return text[:len(text)-len(body)] + result.Content, err
}

func readUnnamed(name, body string) (*File, error) {
	parsed, err := document.ParseText(name, body, document.JSON)
	if err != nil || !looksLikeJSON(parsed) {
		var yamlErr error
		if parsed, yamlErr = document.ParseText(name, body, document.YAML); yamlErr != nil {
			if err == nil || !strings.HasPrefix(strings.TrimSpace(body), "{") {
				err = yamlErr
			}
			return nil, err
		}
	}
	file := Open(parsed)
	file.name = ""
	return file, nil
}

// looksLikeJSON tells JSON from the YAML that its lenient reader also takes: nothing at all, or comments with #.
func looksLikeJSON(parsed *document.File) bool {
	content := strings.TrimSpace(parsed.Text)
	return content != "" && content[0] != '#'
}

// onlyReplacesText reports whether the operations treat the whole file as one string.
func onlyReplacesText(operations []Operation) bool {
	return len(operations) > 0 && !slices.ContainsFunc(operations, func(o Operation) bool {
		return o.Verb != TextReplacement || !o.Path.Contains(Pointer{selfRoot})
	})
}
