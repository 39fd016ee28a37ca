package chart

import (
	"bytes"
	"cmp"
	"path"
	"regexp"
	"slices"
	"strings"
	"sync"
	"text/template/parse"

	helmchart "helm.sh/helm/v3/pkg/chart"
	"helm.sh/helm/v3/pkg/chartutil"

	"github.com/patchbay/terraform-provider-patchbay/internal/chart/trace"
	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// variant is a chart with its sub-charts switched on or off. That is the costly step of preparing a render, and
// most releases of a chart agree on it, so they share the result.
type variant struct {
	content *content
	root    *helmchart.Chart
	// templates are in the order in which Helm parses and runs them.
	templates []templateFile
	// ownRouting is the name of the feature's routing template among them, if there is one.
	ownRouting string
	defined    func() (map[string]*parse.Tree, error)
}

type variantKey struct{ switches, routing string }

type templateFile struct {
	parsedFile
	// scope leads from the root to the sub-chart that holds the file.
	scope []string
}

type parsedFile struct {
	// name is Helm's, such as "parent/charts/child/templates/service.yaml".
	name string
	file *helmchart.File
}

func (t templateFile) isPartial() bool { return strings.HasPrefix(path.Base(t.name), "_") }

func (t templateFile) mentions(text string) bool { return bytes.Contains(t.file.Data, []byte(text)) }

func (c *content) variant(loaded *helmchart.Chart, switches map[string]any, routing routingFile) (*variant, error) {
	return c.variants.Get(variantKey{document.EncodeJSON(switches), routing.text}, func() (*variant, error) {
		built := &variant{content: c, root: copyChart(loaded)}
		if err := chartutil.ProcessDependenciesWithMerge(built.root, switches); err != nil {
			return nil, badSubchartValues(err)
		}
		if routing.text != "" {
			built.addRouting(routing.text)
		}
		built.collect(built.root, nil)
		slices.SortFunc(built.templates, func(a, b templateFile) int {
			return cmp.Or(cmp.Compare(strings.Count(b.name, "/"), strings.Count(a.name, "/")), cmp.Compare(b.name, a.name))
		})
		built.defined = sync.OnceValues(built.define)
		return built, nil
	})
}

// badSubchartValues drops the end of Helm's message, which quotes the value.
func badSubchartValues(err error) error {
	reason, _, _ := strings.Cut(err.Error(), ":")
	return fault.New("Values do not fit the chart", "The values of a sub-chart must be a map: %s.", reason)
}

// copyChart copies all that Helm changes when it processes dependencies.
func copyChart(original *helmchart.Chart) *helmchart.Chart {
	copied, metadata := *original, *original.Metadata
	copied.Metadata = &metadata
	metadata.Dependencies = slices.Clone(metadata.Dependencies)
	for i, dependency := range metadata.Dependencies {
		metadata.Dependencies[i] = new(*dependency)
	}
	subs := slices.Clone(original.Dependencies())
	for i, sub := range subs {
		subs[i] = copyChart(sub)
	}
	copied.SetDependencies(subs...)
	return &copied
}

// switchKeys collects every key that can be on the way to a value that switches a sub-chart.
func switchKeys(loaded *helmchart.Chart, keys map[string]bool) map[string]bool {
	for _, dependency := range loaded.Metadata.Dependencies {
		conditions := strings.FieldsFunc(strings.TrimSpace(dependency.Condition), func(r rune) bool { return r == '.' || r == ',' })
		for _, key := range slices.Concat(conditions, dependency.Tags, []string{dependency.Name, dependency.Alias, "tags", "global"}) {
			keys[key] = true
		}
	}
	for _, sub := range loaded.Dependencies() {
		keys[sub.Name()] = true
		switchKeys(sub, keys)
	}
	return keys
}

func (v *variant) addRouting(text string) {
	name := "templates/routing.yaml"
	for slices.ContainsFunc(v.root.Templates, func(file *helmchart.File) bool { return file.Name == name }) {
		name = "templates/feature-" + path.Base(name)
	}
	v.root.Templates = append(slices.Clip(v.root.Templates), &helmchart.File{Name: name, Data: []byte(text)})
	v.ownRouting = path.Join(v.root.Name(), name)
}

func (v *variant) collect(from *helmchart.Chart, scope []string) {
	for _, file := range from.Templates {
		found := templateFile{parsedFile{path.Join(from.ChartFullPath(), file.Name), file}, scope}
		if found.isPartial() || !strings.EqualFold(from.Metadata.Type, "library") {
			v.templates = append(v.templates, found)
		}
	}
	for _, sub := range from.Dependencies() {
		v.collect(sub, append(slices.Clip(scope), sub.Name()))
	}
}

func (v *variant) parse(file templateFile) (map[string]*parse.Tree, error) {
	return v.content.trees.Get(file.parsedFile, func() (map[string]*parse.Tree, error) {
		return trace.Parse(file.name, string(file.file.Data))
	})
}

var definition = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\{\{-?\s*(define|block)\b`) })

// define gathers the named templates. As in text/template, a later one wins unless it is empty.
func (v *variant) define() (map[string]*parse.Tree, error) {
	defined := map[string]*parse.Tree{}
	for _, file := range v.templates {
		if !definition().Match(file.file.Data) {
			continue
		}
		trees, err := v.parse(file)
		if err != nil {
			return nil, err
		}
		for name, tree := range trees {
			if defined[name] == nil || !parse.IsEmptyTree(tree.Root) {
				defined[name] = tree
			}
		}
	}
	return defined, nil
}

// lookup is the variant's trace.Library. A file that defines nothing is parsed only when it is asked for.
func (v *variant) lookup(name string) (*parse.Tree, error) {
	defined, err := v.defined()
	if err != nil || defined[name] != nil {
		return defined[name], err
	}
	i := slices.IndexFunc(v.templates, func(file templateFile) bool { return file.name == name })
	if i < 0 {
		return nil, nil
	}
	trees, err := v.parse(v.templates[i])
	return trees[name], err
}
