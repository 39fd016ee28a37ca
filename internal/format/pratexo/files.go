package pratexo

import (
	"context"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
	"github.com/patchbay/terraform-provider-patchbay/internal/patch"
)

// open returns a file of the output for reading and patching.
func (r *rendering) open(name string) (*patch.File, error) {
	if r.files[name] == nil {
		original, err := r.definition.parse(name)
		if err != nil {
			return nil, err
		}
		r.files[name] = original.Fresh()
	}
	return r.files[name], nil
}

func (d *definition) parse(name string) (*patch.File, error) {
	return d.parsed.Get(name, func() (*patch.File, error) {
		original, _ := d.tree.File(d.within(name))
		file, err := patch.Read(d.tree.Locate(original.Path), original.Data)
		if err != nil {
			return nil, err
		}
		file.Compose = d.isCompose(name, file)
		file.Conceal(secretData)
		return file, nil
	})
}

// isCompose tells a Compose file by its name or, in a feature that Compose installs, by its services.
func (d *definition) isCompose(name string, file *patch.File) bool {
	if syntax, structured := document.SyntaxOf(name); !structured || syntax != document.YAML {
		return false
	}
	parts := strings.FieldsFunc(strings.ToLower(path.Base(name)), func(r rune) bool { return strings.ContainsRune(".-_", r) })
	services, _ := mark.Get(file.Value(), "services")
	definitions, _ := services.(map[string]any)
	runsSomething := slices.ContainsFunc(document.SortedKeys(definitions), func(service string) bool {
		_, hasImage := mark.Get(definitions, service, "image")
		_, hasBuild := mark.Get(definitions, service, "build")
		return hasImage || hasBuild
	})
	return slices.Contains(parts, "compose") || d.chart == nil && (d.kind == "docker_compose" || d.installType == "container") && runsSomething
}

// secretData points at the data of the Kubernetes Secrets in a document, which is masked whether or not an input reaches it.
func secretData(object any) []patch.Pointer {
	kind, _ := mark.Get(object, "kind")
	version, _ := mark.Get(object, "apiVersion")
	if mark.Strip(kind) == "Secret" && mark.Strip(version) == "v1" {
		return []patch.Pointer{{"data"}, {"stringData"}}
	}
	var found []patch.Pointer
	listed, _ := mark.Get(object, "items")
	inner, _ := mark.Peel(listed)
	items, _ := inner.([]any)
	for i, item := range items {
		for _, pointer := range secretData(item) {
			found = append(found, append(patch.Pointer{"items", strconv.Itoa(i)}, pointer...))
		}
	}
	return found
}

func declaresSecret(text string) bool {
	for line := range strings.Lines(text) {
		if value, isKind := strings.CutPrefix(strings.TrimLeft(line, " -"), "kind:"); isKind && strings.Trim(value, " \"'\r\n") == "Secret" {
			return true
		}
	}
	return false
}

// Output implements feature.Rendering.
func (w *wired) Output(ctx context.Context) (feature.Output, error) {
	output := feature.Output{Files: make([]feature.File, len(w.definition.paths)), Warnings: w.writes.conflicts}
	var faults fault.List
	for i, name := range w.definition.paths {
		var err error
		if file := w.files[name]; file != nil {
			output.Files[i], err = w.definition.write(name, file)
		} else {
			output.Files[i], err = w.definition.unpatched.Get(name, func() (feature.File, error) { return w.definition.copy(name) })
		}
		faults.Add(err)
	}
	if w.release != nil && len(faults) == 0 {
		warnings, err := w.release.check(ctx, w)
		output.Warnings = append(output.Warnings, warnings...)
		faults.Add(err)
	}
	return output, faults.Err()
}

func (d *definition) write(name string, file *patch.File) (feature.File, error) {
	original, _ := d.tree.File(d.within(name))
	result, err := file.Write()
	return feature.File{
		Path: name, Executable: original.Executable,
		Content: result.Content, Marks: result.Marks, Redacted: result.Redacted, RedactedUnknown: result.RedactedUnknown,
	}, err
}

// copy returns a file that nothing patches. It need not parse, as it may be a template for another tool.
func (d *definition) copy(name string) (feature.File, error) {
	original, _ := d.tree.File(d.within(name))
	file := feature.File{Path: name, Executable: original.Executable, Content: string(original.Data), Binary: !patch.IsText(original.Data)}
	if _, structured := document.SyntaxOf(name); !structured {
		return file, nil
	}
	if text, err := document.Decode(name, original.Data); err == nil {
		file.Content, file.Binary = text, false
	}
	if strings.Contains(file.Content, "Secret") {
		if parsed, err := d.parse(name); err == nil {
			return d.write(name, parsed)
		}
		if declaresSecret(file.Content) {
			file.Marks, file.Redacted = mark.Secret, mark.Mask
		}
	}
	return file, nil
}
