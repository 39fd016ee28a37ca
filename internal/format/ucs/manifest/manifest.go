// Package manifest reads the manifest.yaml of a UCS microservice.
//
// Published manifests are looser than NVIDIA's documentation, so what does no harm is a warning at most.
package manifest

import (
	"path"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/Masterminds/semver/v3"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
)

// Manifest is a microservice as its author described it. It is immutable.
type Manifest struct {
	feature.Outline
	ChartName string
	// Chart links to a pre-built chart, which then takes the place of Specs.
	Chart         string
	ChartPosition fault.Position
	// Listeners holds what each ingress says of its own address, by id.
	Listeners     map[string]Listener
	Params        *Param
	Secrets       []Secret
	ExternalFiles []ExternalFile
	Specs         []Spec
	Warnings      fault.List
}

// Secret is a file that an application fills from a Kubernetes Secret.
type Secret struct {
	Name string
	// Path is where containers find it.
	Path      string
	Mandatory bool
	Position  fault.Position
}

// ExternalFile is a file or folder that an application supplies.
type ExternalFile struct {
	Name                   string
	Mandatory, IsDirectory bool
	Position               fault.Position
}

const idPrefix = "ucf.svc."

var chartNamePattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^[a-z0-9]([-a-z0-9]*[a-z0-9])?$`)
})

// reader collects the faults of one manifest.
type reader struct {
	document.Fields
}

// Parse reads a manifest. The name leads every fault.
func Parse(name string, data []byte) (*Manifest, error) {
	file, err := document.ParseLoosely(name, data)
	if err != nil {
		return nil, err
	}
	r := &reader{document.Fields{Faults: slices.Clone(file.Warnings)}}
	documents := file.Filled()
	if len(documents) == 0 || documents[0].Kind != document.Map {
		return nil, fault.New("Not a manifest", "A manifest starts with a map that has type, name and version.").
			At(file.Documents[0].Position)
	}
	head := documents[0]
	m := r.identity(head)
	m.Params = r.params(file, head)
	m.Inputs = m.Params.inputs(nil)
	m.Secrets, m.ExternalFiles = r.secrets(head), r.externalFiles(head)
	r.implementation(m, documents)
	r.endpoints(m, head)
	slices.SortStableFunc(r.Faults, func(a, b fault.Fault) int { return a.Position.Line - b.Position.Line })
	if err := r.Faults.Err(); err != nil {
		return nil, err
	}
	m.Warnings = r.Faults
	return m, nil
}

func (r *reader) identity(head *document.Node) *Manifest {
	r.WarnOfOthers(head, "type", "specVersion", "name", "chartName", "chart", "version", "description", "displayName",
		"category", "tags", "keywords", "publish", "metrics", "ingress-endpoints", "egress-endpoints", "params",
		"secrets", "externalFiles", "tests", "eula", "nSpectId", "spec")
	r.oneOf(head, "type", "msapplication")
	m := &Manifest{Outline: feature.Outline{
		ID: r.Required(head, "name"), Version: r.Required(head, "version"), Position: head.Position,
		Title: r.String(head, "displayName"), Description: r.String(head, "description"),
		Tags: slices.Concat(r.Strings(head, "tags"), r.Strings(head, "keywords")),
	}}
	if category := head.Get("category"); r.Is(category, document.Map, `The field "category"`) {
		m.Categories = slices.Compact(slices.DeleteFunc([]string{r.String(category, "functional"), r.String(category, "industry")},
			func(name string) bool { return name == "" }))
	}
	if m.ID != "" && (!strings.HasPrefix(m.ID, idPrefix) || m.ID == idPrefix) {
		r.Faults.Add(fault.New("Invalid microservice name", "The name must start with %q, but found %q.", idPrefix, m.ID).
			At(head.Get("name").Position))
	}
	if _, err := semver.StrictNewVersion(m.Version); err != nil && m.Version != "" {
		r.Faults.Add(fault.Warn("Version is not semantic", "The version should read like \"1.2.0\", but found %q.",
			m.Version).At(head.Get("version").Position))
	}
	if spec, err := semver.NewVersion(r.String(head, "specVersion")); err == nil && spec.Major() > 2 {
		r.Faults.Add(fault.Warn("Newer specification", "The specVersion is %s, and this is read as 2.5.0.", spec).
			At(head.Get("specVersion").Position))
	}
	return m
}

// implementation reads the link to a pre-built chart, or else the components.
func (r *reader) implementation(m *Manifest, documents []*document.Node) {
	head := documents[0]
	if m.Chart = r.String(head, "chart"); m.Chart != "" {
		m.ChartPosition = head.Get("chart").Position
		for _, root := range documents {
			if spec := root.Get("spec"); spec != nil && len(spec.Items) > 0 {
				r.Faults.Add(fault.Warn("Spec is ignored", "A pre-built chart takes the place of spec. Leave one of "+
					"them out.").At(spec.Position))
			}
		}
		return
	}
	if m.ChartName = r.Required(head, "chartName"); m.ChartName != "" && !chartNamePattern().MatchString(m.ChartName) {
		r.Faults.Add(fault.New("Invalid chart name", "The chartName holds lower-case letters, digits and inner dashes, "+
			"but found %q.", m.ChartName).At(head.Get("chartName").Position))
	}
	m.Specs = r.specs(documents)
}

func (r *reader) secrets(head *document.Node) []Secret {
	var secrets []Secret
	for name, item := range r.named(head, "secrets") {
		r.WarnOfOthers(item, "name", "description", "mountPath", "fileName", "mandatory")
		secrets = append(secrets, Secret{
			Name: name, Path: path.Join(r.Required(item, "mountPath"), r.Required(item, "fileName")),
			Mandatory: r.Bool(item, "mandatory"), Position: item.Position,
		})
	}
	return secrets
}

func (r *reader) externalFiles(head *document.Node) []ExternalFile {
	var files []ExternalFile
	for name, item := range r.named(head, "externalFiles") {
		r.WarnOfOthers(item, "name", "description", "mandatory", "isDirectory")
		if path.Clean("/"+name) != "/"+name || strings.HasPrefix(name, "..") {
			r.Faults.Add(fault.New("Invalid file name", "An external file appears under /opt/ext-files, so its name "+
				"must be a path that stays there. Found %q.", name).At(item.Position))
		}
		files = append(files, ExternalFile{name, r.Bool(item, "mandatory"), r.Bool(item, "isDirectory"), item.Position})
	}
	return files
}
