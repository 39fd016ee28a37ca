package ucs

import (
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/ucs/definition"
	"github.com/patchbay/terraform-provider-patchbay/internal/format/ucs/manifest"
	"github.com/patchbay/terraform-provider-patchbay/internal/source"
)

// microservice is all that follows from a folder alone. Features of one source share it, so it is immutable.
type microservice struct {
	tree     *source.Tree
	manifest *manifest.Manifest
	// outline is the manifest's, with the definitions of its endpoints.
	outline    feature.Outline
	configs    map[string]*config
	templates  *templates
	compliance []feature.Finding
	warnings   fault.List
}

func (f *Format) read(tree *source.Tree) (*microservice, error) {
	for _, name := range manifestNames {
		file, found := tree.File(name)
		if !found {
			continue
		}
		parsed, err := manifest.Parse(tree.Locate(name), file.Data)
		if err != nil {
			return nil, err
		}
		m := &microservice{tree: tree, manifest: parsed, outline: parsed.Outline, warnings: slices.Clone(parsed.Warnings)}
		m.readDefinitions()
		m.compliance = slices.Concat(m.compliance, checkReadme(tree), checkManualResults(tree))
		if parsed.Chart != "" {
			return m, nil
		}
		m.configs = map[string]*config{}
		for _, file := range tree.Under("configs") {
			m.configs[strings.TrimPrefix(file.Path, "configs/")] = readConfig(tree.Locate(file.Path), file.Data)
		}
		m.templates, err = readTemplates(f.charts, tree, parsed)
		return m, err
	}
	return nil, source.Unreadable(tree.Locate(manifestNames[0]), fs.ErrNotExist)
}

func (m *microservice) readDefinitions() {
	var ids []string
	define := func(endpoint *feature.Endpoint) {
		var findings []feature.Finding
		endpoint.Definition, findings = definition.Read(m.tree, *endpoint)
		for _, finding := range findings {
			// An ingress and an egress of one name share their file.
			if !slices.Contains(m.compliance, finding) {
				m.compliance = append(m.compliance, finding)
			}
		}
		ids = append(ids, endpoint.ID)
	}
	m.outline.Ingresses, m.outline.Egresses = slices.Clone(m.outline.Ingresses), slices.Clone(m.outline.Egresses)
	for i := range m.outline.Ingresses {
		define(&m.outline.Ingresses[i].Endpoint)
	}
	for i := range m.outline.Egresses {
		egress := &m.outline.Egresses[i]
		define(&egress.Endpoint)
		egress.Check = contractCheck(egress.Endpoint)
	}
	m.warnOfStrayDefinitions(ids)
}

// warnOfStrayDefinitions points at files that may be misnamed, unless another definition refers to them.
func (m *microservice) warnOfStrayDefinitions(ids []string) {
	files := m.tree.Under(definition.Folder)
	for _, file := range files {
		name, extension := path.Base(file.Path), path.Ext(file.Path)
		if path.Dir(file.Path) != definition.Folder || slices.Contains(ids, strings.TrimSuffix(name, extension)) ||
			!slices.Contains([]string{".yaml", ".yml", ".json", ".proto"}, extension) ||
			slices.ContainsFunc(files, func(other source.File) bool { return strings.Contains(string(other.Data), name) }) {
			continue
		}
		m.warnings.Add(fault.Warn("Definition belongs to no endpoint", "A definition has the name of its endpoint. "+
			"The endpoints are: %s.", fault.Choices(ids)).At(fault.Position{File: m.tree.Locate(file.Path)}))
	}
}

// contractCheck warns of what a client's definition uses and the server's lacks.
func contractCheck(egress feature.Endpoint) func(*feature.Feature, feature.Ingress) fault.List {
	return func(to *feature.Feature, ingress feature.Ingress) fault.List {
		lacking := definition.Lacking(egress.Definition, ingress.Definition)
		if len(lacking) == 0 {
			return nil
		}
		return fault.List{fault.Warn("Server lacks what the client uses", "The egress %q uses %s, which the ingress %q "+
			"of %q does not offer according to %s.", egress.ID, fault.Choices(lacking), ingress.ID, to.Name(),
			ingress.Definition.Position).At(egress.Definition.Position)}
	}
}
