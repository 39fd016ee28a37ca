package definition

import (
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/source"
)

// checkShape reads a file that must hold a map, and returns the faults that check records.
func checkShape(file source.File, check func(fields *document.Fields, root *document.Node)) error {
	root, err := document.ParseOne(file.Path, file.Data)
	if err != nil {
		return err
	}
	if root.Kind != document.Map {
		return fault.New("Wrong type", "It must hold a map, but found %s.", root.Kind).At(root.Position)
	}
	var fields document.Fields
	check(&fields, root)
	return fields.Faults.Err()
}

// checkStrings returns the check for a map of strings.
func checkStrings(required string, optional ...string) func(*source.Tree, source.File) error {
	return func(_ *source.Tree, file source.File) error {
		return checkShape(file, func(fields *document.Fields, root *document.Node) {
			requireKind(fields, root, required, document.String)
			for _, key := range optional {
				fields.Is(root.Get(key), document.String, `The field "`+key+`"`)
			}
		})
	}
}

func requireKind(fields *document.Fields, object *document.Node, key string, kind document.Kind) bool {
	node := object.Get(key)
	if node == nil || node.Kind == document.Null {
		fields.Required(object, key)
	}
	return fields.Is(node, kind, `The field "`+key+`"`)
}

func checkAsyncAPI(_ *source.Tree, file source.File) error {
	return checkShape(file, func(fields *document.Fields, root *document.Node) {
		if version := fields.Required(root, "asyncapi"); version != "" && !strings.HasPrefix(version, "2.") {
			fields.Faults.Add(fault.New("Wrong version", "The field \"asyncapi\" must give a version such as \"2.2.0\", "+
				"but found %q.", version).At(root.Get("asyncapi").Position))
		}
		if requireKind(fields, root, "info", document.Map) {
			fields.Required(root.Get("info"), "title")
			fields.Required(root.Get("info"), "version")
		}
		if !requireKind(fields, root, "channels", document.Map) {
			return
		}
		for _, channel := range root.Get("channels").Members {
			fields.Is(channel.Node, document.Map, "Each channel")
			for _, operation := range []string{"publish", "subscribe"} {
				fields.Is(channel.Node.Get(operation), document.Map, `The field "`+operation+`"`)
				fields.Is(channel.Node.Get(operation, "message"), document.Map, `The field "message"`)
			}
		}
	})
}

func channels(definition *feature.Definition) map[string]string {
	listed := rootOf(definition).Get("channels")
	if listed == nil {
		return nil
	}
	found := map[string]string{}
	for _, name := range listed.Keys() {
		found[anonymous(name)] = name
	}
	return found
}

func mediaPaths(definition *feature.Definition) map[string]string {
	if node := rootOf(definition).Get("mediaPath"); node != nil {
		return map[string]string{node.Text: node.Text}
	}
	return nil
}
