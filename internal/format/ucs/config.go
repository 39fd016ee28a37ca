package ucs

import (
	"bytes"
	"strings"

	"k8s.io/apimachinery/pkg/util/validation"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/ucs/placeholder"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
	"github.com/patchbay/terraform-provider-patchbay/internal/patch"
)

// config is a file whose placeholders are filled in: one in configs/, or the values of a pre-built chart.
type config struct {
	position fault.Position
	data     []byte
	text     string
	// parsed is set for valid YAML or JSON. Otherwise unparsed says why not, and undecoded why there is no text.
	parsed              *document.File
	unparsed, undecoded error
}

func readConfig(location string, data []byte) *config {
	c := &config{position: fault.Position{File: location}, data: data}
	c.text, c.undecoded = document.Decode(location, data)
	if _, structured := document.SyntaxOf(location); structured {
		c.parsed, c.unparsed = document.Parse(location, data)
	}
	return c
}

func (c *config) hasPlaceholders() bool {
	for _, prefix := range []string{"$params.", "$egress.", "$secrets."} {
		if strings.Contains(c.text, prefix) || bytes.Contains(c.data, []byte(prefix)) {
			return true
		}
	}
	return false
}

// configFiles returns the contents of /opt/configs by path.
func (r *rendering) configFiles() any {
	given, _ := mark.Get(r.values, "configs")
	inner, marks := mark.Peel(given)
	overrides, _ := inner.(map[string]any)
	files := map[string]any{}
	for _, name := range document.SortedKeys(r.configs) {
		// Patches that are unknown as a whole may not be meant for this file, and leave its ConfigMap unknown anyway.
		patches := r.patchesOf("configs/" + name)
		if _, whole := mark.Peel(r.settings.Patches); whole.Has(mark.Unknown) {
			patches = nil
		}
		files[name] = r.fillConfig(r.configs[name], mark.With(overrides[name], marks), patches)
	}
	for _, name := range document.SortedKeys(overrides) {
		if r.configs[name] == nil && overrides[name] != nil {
			files[name] = r.addConfig(name, mark.With(overrides[name], marks))
		}
	}
	return mark.With(files, marks)
}

func (r *rendering) configPaths() []string {
	var paths []string
	for name := range r.configs {
		paths = append(paths, "configs/"+name)
	}
	return paths
}

// addConfig writes a file that only the input configs has.
func (r *rendering) addConfig(name string, content any) any {
	added := fault.Warn("Input adds a config file", "The input configs names %q, which is then made of that input alone. "+
		"The files of the microservice are: %s.", name, fault.Choices(document.SortedKeys(r.configs)))
	if broken := validation.IsConfigMapKey(name); len(broken) > 0 {
		added = fault.New("Invalid file name", "The input configs cannot add the file %q: %s.", name, strings.Join(broken, "; "))
	}
	r.faults.Add(added.At(r.manifest.Position).On(r.settings.InputArgument("configs", name)...))
	var empty []byte
	if syntax, _ := document.SyntaxOf(name); syntax == document.JSON {
		empty = []byte("{}\n")
	}
	return r.fillConfig(readConfig(r.tree.Locate("configs/"+name), empty), content, nil)
}

// fillConfig returns a file's text after placeholders, an override and the user's patches. An override that is a
// string replaces the file. Any other is laid over its YAML or JSON.
func (r *rendering) fillConfig(c *config, override any, patches []patch.UserPatch) any {
	inner, marks := mark.Peel(override)
	if _, isString := inner.(string); isString || marks.Has(mark.Unknown) {
		// It is filled in all the same, so that what an egress needs does not depend on inputs.
		r.fillConfig(c, nil, nil)
		return r.patch(override, patches)
	}
	switch {
	case override == nil && len(patches) == 0 && !c.hasPlaceholders():
		return string(c.data)
	case c.parsed != nil:
		return r.write(c, r.documents(c, override, patches))
	case c.undecoded != nil:
		r.faults.Add(c.undecoded)
	case override != nil:
		r.faults.Add(c.unparsed)
		r.faults.Add(fault.New("File has no keys to override", "Only valid YAML or JSON takes an override of its keys. "+
			"Give the input configs a string for this file, which replaces it.").At(c.position).On(r.settings.InputArgument("configs")...))
	}
	return r.patch(r.fillText(c), patches)
}

// documents returns the filled value of each document of a parsed file.
func (r *rendering) documents(c *config, override any, patches []patch.UserPatch) []any {
	values := make([]any, len(c.parsed.Documents))
	target := 0
	for i, root := range c.parsed.Documents {
		if values[i] = r.filler.Node(root); root.Kind != document.Null {
			target = i
		}
	}
	if override == nil && len(patches) == 0 {
		return values
	}
	if filled := c.parsed.Filled(); len(filled) > 1 {
		r.faults.Add(fault.New("Change is ambiguous", "An override or a patch needs a file with one document, but a "+
			"second starts here.").At(filled[1].Position))
	}
	if override != nil {
		values[target] = mark.Merge(values[target], override)
	}
	values[target] = r.patch(values[target], patches)
	return values
}

// fillText fills a file in as plain text. JSON gets here when a placeholder stands outside quotes; those inside
// quotes are then still escaped.
func (r *rendering) fillText(c *config) any {
	syntax, _ := document.SyntaxOf(c.position.File)
	pieces := r.filler.Split(c.text, fault.Position{File: c.position.File, Line: 1})
	quoted := false
	for i, piece := range pieces {
		switch {
		case syntax != document.JSON:
		case !piece.Filled:
			quotes := strings.Count(strings.NewReplacer(`\\`, "", `\"`, "").Replace(piece.Text), `"`)
			quoted = quoted != (quotes%2 == 1)
		case quoted:
			pieces[i].Value = escaped(mark.TextOf(placeholder.Join(pieces[i:i+1])), syntax)
		}
	}
	return placeholder.Join(pieces)
}
