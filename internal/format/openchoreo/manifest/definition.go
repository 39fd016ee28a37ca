package manifest

import (
	"slices"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/expr"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/openchoreo/structural"
)

// The planes that objects go to.
const (
	DataPlane          = "dataplane"
	ObservabilityPlane = "observabilityplane"
)

// Definition is what types, traits and workflows share: schemas, and the expressions that read their values.
type Definition struct {
	*Object
	// Parameters and Configs are nil where there is no schema.
	Parameters, Configs *structural.Schema
	// Shorthand is set when the schemas are under spec.schema, as they were up to v0.17.
	Shorthand bool
	// Refusals are what the admission checks of a current cluster hold against it.
	Refusals fault.List

	expressions []expression
}

type expression struct {
	text     string
	position fault.Position
}

// Mentions reports whether any expression of the definition holds this text.
func (d *Definition) Mentions(text string) bool {
	return slices.ContainsFunc(d.expressions, func(e expression) bool { return strings.Contains(e.text, text) })
}

// Loop is a forEach with its variable. Over is nil when there is none.
type Loop struct {
	Over     *expr.Template
	Variable string
}

// Resource is the template of one object, or with a Loop of several.
type Resource struct {
	// ID of a trait's resource is its place in creates.
	ID    string
	Plane string
	// Kind is as it is written, so it could hold an expression.
	Kind        string
	IncludeWhen *expr.Template
	Loop
	Template *expr.Template
}

// Rule is a validation. One that runs after rendering has a Target.
type Rule struct {
	Rule    *expr.Template
	Message string
	When    *expr.Template
	Selection
	MustMatch bool
}

// Selection picks rendered objects, once for each round of its Loop.
type Selection struct {
	Loop
	// Group and Version match any when empty.
	Group, Version, Kind, Plane string
	Where                       *expr.Template
	Position                    fault.Position
}

// definitionReader reads the parts that definitions share.
type definitionReader struct {
	*reader
	*Definition
}

func (r *reader) definition() definitionReader {
	d := definitionReader{r, &Definition{Object: r.object, Shorthand: r.spec.Get("schema") != nil}}
	if d.Shorthand && (r.spec.Get("parameters") != nil || r.spec.Get("environmentConfigs") != nil) {
		r.fail(r.spec.Get("schema"), "Schemas are given twice", `"schema" is the older form of "parameters" and "environmentConfigs". Keep one form.`)
	}
	d.Parameters, d.Configs = d.schema("parameters", "parameters"), d.schema("environmentConfigs", "envOverrides")
	return d
}

func (d definitionReader) schema(key, shorthandKey string) (schema *structural.Schema) {
	var err error
	if d.Shorthand {
		shorthand := d.section(d.spec, "schema")
		schema, err = structural.Shorthand(shorthand.Get(shorthandKey), d.section(shorthand, "types"))
	} else {
		section := d.section(d.spec, key)
		d.WarnOfOthers(section, "openAPIV3Schema")
		schema, err = structural.OpenAPI(section.Get("openAPIV3Schema"))
	}
	d.Faults.Add(err)
	return schema
}

// template reads a field that may hold expressions. It gives nil if the field is missing or empty.
func (d definitionReader) template(parent *document.Node, key string) *expr.Template {
	node := parent.Get(key)
	if node == nil || node.Kind == document.Null || node.Kind == document.String && node.Text == "" {
		return nil
	}
	return d.parse(node)
}

func (d definitionReader) parse(node *document.Node) *expr.Template {
	template := expr.Parse(node)
	for text, position := range template.Expressions() {
		d.expressions = append(d.expressions, expression{text, position})
	}
	return template
}

// objectTemplate reads the template of a Kubernetes object.
func (d definitionReader) objectTemplate(parent *document.Node, key string) *expr.Template {
	if node := parent.Get(key); node == nil || node.Kind == document.Null {
		d.Required(parent, key)
	}
	return d.parse(d.section(parent, key))
}

func (d definitionReader) loop(node *document.Node) Loop {
	loop := Loop{d.template(node, "forEach"), d.String(node, "var")}
	if loop.Over != nil && loop.Variable == "" {
		d.fail(node, "Loop has no variable", `"var" is required when "forEach" is set.`)
	}
	return loop
}

func (d definitionReader) resource(node *document.Node, id string) Resource {
	d.WarnOfOthers(node, "id", "targetPlane", "includeWhen", "forEach", "var", "template")
	d.checkTemplate(node.Get("template"))
	return Resource{
		ID: id, Plane: d.oneOf(node, "targetPlane", DataPlane, ObservabilityPlane), Kind: textOf(node.Get("template", "kind")),
		IncludeWhen: d.template(node, "includeWhen"), Loop: d.loop(node), Template: d.objectTemplate(node, "template"),
	}
}

func (d definitionReader) selection(node *document.Node) Selection {
	target := d.section(node, "target")
	d.WarnOfOthers(target, "group", "version", "kind", "where", "targetPlane", "mustMatch")
	holdsPlane := node
	if target.Get("targetPlane") != nil {
		holdsPlane = target
	}
	where := d.template(target, "where")
	if where == nil {
		where = d.template(node, "where")
	}
	return Selection{
		Loop: d.loop(node), Group: d.String(target, "group"), Version: d.String(target, "version"),
		Kind: d.Required(target, "kind"), Plane: d.oneOf(holdsPlane, "targetPlane", DataPlane, ObservabilityPlane),
		Where: where, Position: node.Position,
	}
}

// rules reads the validations that run before and after rendering.
func (d definitionReader) rules() (before, after []Rule) {
	if len(d.List(d.spec, "validations")) > 0 && len(d.List(d.spec, "preRenderValidations")) > 0 {
		d.fail(d.spec.Get("validations"), "Validations are given twice", `Only one of "validations" and "preRenderValidations" may be set.`)
	}
	for _, node := range slices.Concat(d.Maps(d.spec, "validations"), d.Maps(d.spec, "preRenderValidations")) {
		d.WarnOfOthers(node, "rule", "message")
		before = append(before, d.rule(node))
	}
	for _, node := range d.Maps(d.spec, "postRenderValidations") {
		d.WarnOfOthers(node, "rule", "message", "when", "forEach", "var", "target", "targetPlane")
		rule := d.rule(node)
		rule.When, rule.Selection = d.template(node, "when"), d.selection(node)
		rule.MustMatch = node.Get("target", "mustMatch") == nil || d.Bool(node.Get("target"), "mustMatch")
		after = append(after, rule)
	}
	return before, after
}

func (d definitionReader) rule(node *document.Node) Rule {
	d.Required(node, "rule")
	return Rule{Rule: d.template(node, "rule"), Message: strings.TrimSpace(d.String(node, "message"))}
}
