package chart

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/patchbay/terraform-provider-patchbay/internal/chart/trace"
	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// output is what one template's text says about routing.
type output struct {
	position fault.Position
	filled   bool
	routings []*Routing
	// undecided is set if unknown values may yet add a routing ConfigMap, or change its keys.
	undecided bool
	faults    fault.List
}

func (o *output) isOtherwiseFilled() bool {
	return o.filled && len(o.routings) == 0 && !o.undecided && len(o.faults) == 0
}

// separator starts a document. As for Helm, it need not end its line.
var separator = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?m)^---`) })

func readOutput(text trace.Text, position fault.Position) *output {
	read := &output{position: position}
	whole, start := text.String(), 0
	for _, bounds := range append(separator().FindAllStringIndex(whole, -1), []int{len(whole), len(whole)}) {
		read.readManifest(newManifest(text, whole, start, bounds[0]))
		start = bounds[1]
	}
	if len(read.routings) > 0 || len(read.faults) > 0 {
		return read
	}
	read.undecided = read.undecided || text.Taint().Has(trace.Unknown)
	for _, span := range text {
		if span.Taint.Has(trace.Volatile) && strings.Contains(span.Branch, routingSuffix) {
			read.refuse("The presence of any key", span.Taint)
			break
		}
	}
	return read
}

func (o *output) readManifest(m *manifest) {
	taint := m.taint()
	file, err := document.ParseLoosely("rendered.yaml", []byte(strings.TrimSpace(m.text)+"\n"))
	if err != nil {
		if strings.Contains(m.text, routingSuffix) && !taint.Has(trace.Unknown) {
			o.faults.Add(notYAML(fault.From(err)[0], taint.Has(trace.Exposed)).At(o.position))
		}
		return
	}
	object := file.Documents[0]
	o.filled = o.filled || object.Kind != document.Null
	if !isRoutingConfigMap(object) {
		return
	}
	data := object.Get("data")
	if data != nil && data.Kind != document.Map && data.Kind != document.Null {
		if !taint.Has(trace.Unknown) {
			o.faults.Add(fault.New("Routing data is not valid", "The data of a ConfigMap is a map, but this is %s.", data.Kind).At(o.position))
		}
		return
	}
	o.readData(data, m.traceData(file))
}

func notYAML(cause fault.Fault, holdsSecret bool) fault.Fault {
	if holdsSecret {
		cause.Detail = "The reason is not shown, since the text holds a sensitive value. Such a value may need `| quote`."
	}
	return fault.New("Template gives invalid YAML", "Line %d of the rendered object is not valid. %s", cause.Position.Line, cause.Detail)
}

func isRoutingConfigMap(object *document.Node) bool {
	kind, name := object.Get("kind"), object.Get("metadata", "name")
	return kind != nil && kind.Text == "ConfigMap" && name != nil && strings.HasSuffix(name.Text, routingSuffix)
}

func (o *output) readData(data *document.Node, traced dataTaints) {
	if traced.keySet.Has(trace.Unknown) {
		o.undecided = true
		return
	}
	routing, values, faults := &Routing{}, map[string]any{}, len(o.faults)
	for _, key := range data.Keys() {
		node, taint := data.Get(key), traced.values[key]
		subject := fmt.Sprintf("The key %q", key)
		if traced.keySet.Has(trace.Exposed) {
			subject = "A key with a sensitive name"
		}
		switch {
		case taint.Has(trace.Volatile):
			o.refuse(subject, taint)
		case !taint.Has(trace.Unknown) && (node.Kind == document.Map || node.Kind == document.List):
			o.faults.Add(fault.New("Routing data is not valid", "%s holds %s, but a ConfigMap holds only strings.", subject, node.Kind).At(o.position))
		case taint.Has(trace.Unordered):
			routing.unordered = append(routing.unordered, key)
		}
		values[key] = mark.With(dataText(node), marksOf(taint))
	}
	if traced.keySet.Has(trace.Volatile) && len(o.faults) == faults {
		subject := "The set of keys"
		if optional := slices.DeleteFunc(traced.optional, func(key string) bool { return key == trace.Placeholder }); len(optional) > 0 {
			subject = "The presence of " + fault.Choices(optional)
		}
		o.refuse(subject, traced.keySet)
	}
	if routing.Data = values; traced.keySet.Has(trace.Exposed) {
		routing.Data = mark.With(values, mark.Secret)
	}
	if len(o.faults) == faults {
		o.routings = append(o.routings, routing)
	}
}

// dataText reads a value of a ConfigMap as it was written, so that a port without quotes is a string too.
func dataText(node *document.Node) string {
	if node.Kind == document.Null {
		return ""
	}
	return node.Text
}

func (o *output) refuse(subject string, taint trace.Taint) {
	o.faults.Add(fault.New("Return is not repeatable", "%s in ingressConfig depends on %s, so the installed chart may "+
		"not match the plan. Pass the value in through inputs or sensitive_inputs, and have the routing template read it from .Values.",
		subject, volatileCauses(taint)).At(o.position))
}

func trimLeft(text string) string { return strings.TrimLeftFunc(text, unicode.IsSpace) }
