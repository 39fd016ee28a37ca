package pratexo

import (
	"path"
	"slices"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/memo"
	"github.com/patchbay/terraform-provider-patchbay/internal/patch"
	"github.com/patchbay/terraform-provider-patchbay/internal/source"
)

// definition is one variant of a feature, read and checked. Every feature with that source shares it.
type definition struct {
	variant
	tree *source.Tree
	// paths are those of the output, relative to the install-type folder.
	paths  []string
	inputs *inputSet
	// routing holds the patch file of each endpoint.
	routing  map[string]*patchFile
	warnings fault.List

	parsed    memo.Map[string, *patch.File]
	unpatched memo.Map[string, feature.File]
}

func readDefinition(tree *source.Tree, choice string) (*definition, error) {
	variants, faults, err := readVariants(treeFolder{tree})
	if err != nil {
		return nil, err
	}
	d := &definition{tree: tree, routing: map[string]*patchFile{}}
	if d.variant, err = selectVariant(variants, choice); err != nil {
		return nil, err
	}
	if err := d.listFiles(); err != nil {
		return nil, err
	}
	faults = append(faults, d.readInputs()...)
	d.outline.Ingresses, d.outline.Egresses = slices.Clone(d.outline.Ingresses), slices.Clone(d.outline.Egresses)
	for i := range d.outline.Ingresses {
		faults = append(faults, d.readRouting(&d.outline.Ingresses[i].Endpoint, true)...)
	}
	for i := range d.outline.Egresses {
		faults = append(faults, d.readRouting(&d.outline.Egresses[i].Endpoint, false)...)
	}
	d.warnings = faults
	return d, faults.Err()
}

func (d *definition) listFiles() error {
	if d.installType == "" {
		if slices.ContainsFunc(d.tree.Files, func(f source.File) bool { return strings.Contains(f.Path, "/") }) {
			return fault.New("No install-type folder", "A feature's files belong in one of the folders %s beside its "+
				"manifest, but it has none of them.", fault.Choices(installTypes)).At(fault.Position{File: d.tree.Locate(".")})
		}
	} else {
		for _, file := range d.tree.Under(d.installType) {
			name := strings.TrimPrefix(file.Path, d.installType+"/")
			if !strings.HasPrefix(name, "routing/") && !strings.HasPrefix(name, "schemas/") && !d.inChart(file.Path) {
				d.paths = append(d.paths, name)
			}
		}
	}
	if d.chart != nil && !slices.Contains(d.paths, d.chart.valuesFile) {
		return fault.New("Values file is missing", "The chart's values file is %s, but there is none. It may be empty.",
			d.tree.Locate(d.within(d.chart.valuesFile))).At(d.chart.position)
	}
	return nil
}

// inChart reports whether a file belongs to a chart that the feature brings along.
func (d *definition) inChart(file string) bool {
	if d.chart == nil || file == d.within(d.chart.valuesFile) {
		return false
	}
	return strings.HasPrefix(file+"/", path.Clean(d.chart.address)+"/")
}

func (d *definition) readRouting(endpoint *feature.Endpoint, isIngress bool) fault.List {
	name := d.within("routing") + "/" + endpoint.ID + ".json"
	root, err := parseFirst(treeFolder{d.tree}, name)
	if err != nil {
		return fault.From(err)
	}
	if root == nil {
		var present []string
		for _, file := range d.tree.Under(d.within("routing")) {
			present = append(present, path.Base(file.Path))
		}
		return fault.List{fault.New("Patch file is missing", "The endpoint %q needs the file %s. That folder holds: %s.",
			endpoint.ID, d.tree.Locate(name), fault.Choices(present)).At(endpoint.Position)}
	}
	reader := ruleReader{paths: d.paths}
	file := reader.patchFile(root, isIngress)
	d.routing[endpoint.ID], endpoint.Needs = file, file.needs
	return reader.Faults
}
