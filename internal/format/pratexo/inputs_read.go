package pratexo

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/patch"
	"github.com/patchbay/terraform-provider-patchbay/internal/schema"
)

// inputFiles are the schema and the midlayer. Either may be nil.
type inputFiles struct {
	schema, midlayer *document.Node
}

func readInputFiles(files folder, v variant) (inputFiles, error) {
	schemaPath := v.within(cmp.Or(v.schemaPath, "schemas/ui.schema.json"))
	var read inputFiles
	var faults fault.List
	var err error
	read.schema, err = parseFirst(files, schemaPath)
	faults.Add(err)
	read.midlayer, err = parseFirst(files, strings.TrimSuffix(schemaPath, ".json")+".midlayer.json",
		v.within("schemas/ui.schema.midlayer.json"), v.within("schemas/uiSchema.midlayer.json"))
	faults.Add(err)
	return read, faults.Err()
}

func (f inputFiles) properties() *schema.Property {
	if f.schema == nil {
		return &schema.Property{}
	}
	return schema.Describe(f.schema)
}

func (f inputFiles) describe() []feature.Input {
	var inputs []feature.Input
	properties := f.properties()
	properties.Walk(func(keys []string, p *schema.Property) {
		input := feature.Input{
			Name: strings.Join(keys, "."), Title: p.Title, Type: strings.Join(p.Types, " or "),
			Description: p.Description, Required: p.Required && p.Default == nil, Sensitive: p.Sensitive,
		}
		if !p.Sensitive {
			input.Default = p.Default
		}
		inputs = append(inputs, input)
	})
	for _, key := range f.midlayer.Keys() {
		if _, property := locate(properties, key); property == nil {
			inputs = append(inputs, feature.Input{Name: key})
		}
	}
	return inputs
}

// locate finds the property that a key of the midlayer means: at the top level, or else the first below it.
func locate(root *schema.Property, key string) (keys []string, found *schema.Property) {
	if found = root.Find(key); found != nil {
		return []string{found.Name}, found
	}
	keys = []string{key}
	root.Walk(func(path []string, p *schema.Property) {
		if found == nil && (p.Name == key || p.Title == key) {
			keys, found = path, p
		}
	})
	return keys, found
}

func (d *definition) readInputs() fault.List {
	files, err := readInputFiles(treeFolder{d.tree}, d.variant)
	if err != nil {
		return fault.From(err)
	}
	reader := ruleReader{paths: d.paths}
	reader.Faults = d.inputFileWarnings(files)
	d.outline.Inputs, d.inputs = files.describe(), &inputSet{position: d.outline.Position}
	if files.schema != nil {
		d.inputs.position = fault.Position{File: files.schema.Position.File}
		d.inputs.schema, err = schema.Compile(files.schema)
		reader.Faults.Add(err)
	}
	properties := files.properties()
	properties.Walk(func(keys []string, p *schema.Property) {
		if reader.Is(p.Path, document.String, `The field "path"`) {
			d.inputs.bindings = append(d.inputs.bindings, binding{keys: keys, property: p, written: d.valuesPlace(&reader, p)})
		}
	})
	if reader.Is(files.midlayer, document.Map, "A midlayer") {
		for _, key := range files.midlayer.Keys() {
			keys, property := locate(properties, key)
			if property == nil {
				d.inputs.unchecked = append(d.inputs.unchecked, key)
			}
			d.inputs.bindings = append(d.inputs.bindings,
				binding{keys: keys, property: property, rules: reader.rules(reader.Members(files.midlayer, key))})
		}
	}
	return reader.Faults
}

// valuesPlace returns where in the values file a property's "path" points.
func (d *definition) valuesPlace(reader *ruleReader, p *schema.Property) *valuesPlace {
	pointer, err := patch.ParsePointer(p.Path.Text)
	reader.refuse(err, p.Path.Position)
	if d.chart != nil {
		return &valuesPlace{d.chart.valuesFile, pointer}
	}
	file, err := patch.Resolve("values.yaml", d.paths)
	if err != nil {
		reader.Faults.Add(fault.New("No values file", `The input %q has a "path", which points into the feature's `+
			"values.yaml. %s", p.Name, fault.From(err)[0].Detail).At(p.Path.Position))
	}
	return &valuesPlace{file, pointer}
}

func (d *definition) inputFileWarnings(files inputFiles) fault.List {
	var warnings fault.List
	for _, root := range []*document.Node{files.schema, files.midlayer} {
		if root != nil && root.Kind == document.Null {
			warnings.Add(fault.Warn("File is empty", "This file is empty, so it describes no inputs.").At(root.Position))
		}
	}
	if files.schema == nil && d.schemaPath != "" {
		warnings.Add(fault.Warn("Schema is missing", "The uiSchemaRef names %s, but there is no such file.",
			d.tree.Locate(d.within(d.schemaPath))).At(d.outline.Position))
	}
	rulesPath := d.within(cmp.Or(d.rulesPath, "schemas/schemaParserRules.json"))
	rules, err := parseFirst(treeFolder{d.tree}, rulesPath)
	if err != nil || rules != nil && len(rules.Members)+len(rules.Items) > 0 {
		warnings.Add(fault.Warn("Parser rules are ignored", "The rules in %s are ignored, as their format is not published. "+
			"Use the midlayer instead.", path.Base(rulesPath)).At(fault.Position{File: d.tree.Locate(rulesPath)}))
	}
	return slices.Clip(warnings)
}
