package bundle

import (
	"path"
	"regexp"
	"strconv"
	"strings"

	"github.com/Masterminds/semver/v3"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// includeManifests ends the chart's one template. Files.Get evaluates nothing, but Helm deletes "<no value>" from
// all output and trims each document, so the first is wrapped in itself and a comment guards the last line.
const includeManifests = `}}
---
{{ $.Files.Get $path | replace "<no value>" "<no <no value>value>" | trimSuffix "\n" }}
# End of {{ $path }}
{{- end }}
`

// HelmChart returns the files that, beside the given ones, make a chart that installs their manifests verbatim.
// Paths must start with the name of their feature.
func HelmChart(name, version string, files []feature.File) ([]feature.File, error) {
	listed, err := list(files)
	faults := fault.From(err)
	faults.Add(CheckChart(name, version))
	faults.Add(refuseFeatures(files, "Helm", "templates", "charts", "crds", "Chart.yaml", "Chart.lock", "values.yaml",
		"values.schema.json", "requirements.yaml", "requirements.lock", ".helmignore"))
	if err == nil && len(listed.paths) == 0 {
		faults.Add(fault.New("Chart would be empty", "A chart installs Kubernetes manifests, and no feature of this "+
			"architecture renders any. Add a UCS or OpenChoreo feature, or leave helm_chart out.").On("helm_chart"))
	}
	if err := faults.Err(); err != nil {
		return nil, err
	}
	return []feature.File{
		feature.TextFile(".helmignore", ignoreRules(files)),
		feature.YAMLFile("Chart.yaml", map[string]any{
			"apiVersion": "v2", "type": "application", "name": name, "version": version,
			"description": "Kubernetes manifests rendered by Patchbay",
		}),
		feature.TextFile("templates/manifests.yaml", mark.With(template(listed.paths), listed.marks)),
	}, nil
}

// CheckChart refuses a name or a version that Helm would not take.
func CheckChart(name, version string) error {
	var faults fault.List
	if !regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._-]{0,249}$`).MatchString(name) {
		faults.Add(fault.New("Invalid chart name", "A chart's name starts with a letter or digit, and goes on with "+
			"those, dots, dashes and underscores. Found %q.", name).On("helm_chart", "name"))
	}
	if _, err := semver.StrictNewVersion(strings.TrimPrefix(version, "v")); err != nil {
		faults.Add(fault.New("Invalid chart version", "A chart's version is a semantic version such as \"1.2.0\". "+
			"Found %q.", version).On("helm_chart", "version"))
	}
	return faults.Err()
}

func template(paths []string) string {
	var text strings.Builder
	text.WriteString("{{- range $path := list\n")
	for _, path := range paths {
		text.WriteString("  " + strconv.Quote(path) + "\n")
	}
	return text.String() + includeManifests
}

// ignoreRules keeps all other files out of the chart, since Helm stores the whole of it in every release.
func ignoreRules(files []feature.File) string {
	needed := map[string]bool{".": true}
	for _, file := range files {
		for at := file.Path; file.Manifest && !needed[at]; at = path.Dir(at) {
			needed[at] = true
		}
	}
	literal := strings.NewReplacer("*", "[*]", "?", "[?]", "[", "[[]", " ", "[ ]")
	rules := map[string]bool{"/kustomization.yaml": true}
	for _, file := range files {
		at := file.Path
		for !needed[path.Dir(at)] {
			at = path.Dir(at)
		}
		if !file.Manifest {
			rules["/"+literal.Replace(at)] = true
		}
	}
	return strings.Join(document.SortedKeys(rules), "\n") + "\n"
}
