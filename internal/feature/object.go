package feature

import (
	"maps"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// ManifestPath returns the Path of the file that holds a Kubernetes object.
func ManifestPath(kind, name string) string {
	return "manifests/" + strings.ToLower(kind) + "-" + name + ".yaml"
}

// ObjectFile writes a Kubernetes object, which may carry marks. A Secret is always sensitive, with its data masked.
func ObjectFile(path string, object any) File {
	kind, _ := mark.Get(object, "kind")
	isSecret := mark.Strip(kind) == "Secret"
	if isSecret {
		object = withSecretData(object)
	}
	file := YAMLFile(path, object)
	if isSecret && !file.Marks.Has(mark.Secret) {
		file.Redacted, file.RedactedUnknown = file.Content, file.Marks.Has(mark.Unknown)
		file.Marks |= mark.Secret
	}
	file.Manifest = true
	return file
}

func withSecretData(secret any) any {
	inner, marks := mark.Peel(secret)
	fields, _ := inner.(map[string]any)
	fields = maps.Clone(fields)
	for _, key := range []string{"data", "stringData"} {
		switch data := fields[key].(type) {
		case nil:
		case map[string]any:
			fields[key] = mark.MapMembers(data, func(value any) any { return mark.With(value, mark.Secret) })
		default:
			fields[key] = mark.With(data, mark.Secret)
		}
	}
	return mark.With(fields, marks)
}

// YAMLFile writes a value that may carry marks, with a masked twin if it holds a secret.
func YAMLFile(path string, value any) File {
	return markedFile(path, value, func(value any) string { return document.EncodeYAML(mark.Strip(value)) })
}

// TextFile writes a string that may carry marks, with a masked twin if it holds a secret.
func TextFile(path string, text any) File {
	return markedFile(path, text, func(text any) string { return mark.TextOf(text).String() })
}

func markedFile(path string, value any, write func(any) string) File {
	file := File{Path: path, Marks: mark.Of(value)}
	if !file.Marks.Has(mark.Unknown) {
		file.Content = write(value)
	}
	if file.Marks.Has(mark.Secret) {
		masked := mark.Redact(value)
		if file.RedactedUnknown = mark.Of(masked).Has(mark.Unknown); !file.RedactedUnknown {
			file.Redacted = write(masked)
		}
	}
	return file
}
