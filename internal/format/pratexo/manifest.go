package pratexo

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
)

// deployment is one way to install a feature. A manifest without "deployments" describes a single one.
type deployment struct {
	outline feature.Outline
	kind    string
	// schemaPath and rulesPath are relative to the install-type folder, and empty when the manifest names none.
	schemaPath, rulesPath string
	chart                 *helmChart
}

// helmChart is the manifest's "helmChart".
type helmChart struct {
	name, address, version string
	// valuesFile is relative to the install-type folder.
	valuesFile string
	position   fault.Position
}

var (
	deploymentFields = []string{
		"kind", "featureId", "version", "name", "description", "categories", "tags", "uiSchemaRef",
		"schemaParserRulesRef", "helmChart", "dependencies", "ingresses", "connections",
	}
	manifestFields = append([]string{"id", "organization", "owner", "deployments"}, deploymentFields...)
	endpointFields = []string{"id", "name", "description", "default", "scheme", "protocol"}
)

type manifestReader struct {
	document.Fields
}

func readManifest(files folder) ([]deployment, fault.List, error) {
	root, err := parseFirst(files, manifestNames...)
	if err != nil {
		return nil, nil, err
	}
	if root == nil || root.Kind == document.Null {
		return nil, nil, fault.New("Manifest is empty", "A manifest needs at least an id, but this file is empty.").
			At(fault.Position{File: files.locate(manifestNames[0])})
	}
	var r manifestReader
	if !r.Is(root, document.Map, "A manifest") {
		return nil, nil, r.Faults
	}
	r.WarnOfOthers(root, manifestFields...)
	shared := deployment{outline: feature.Outline{
		ID: r.Required(root, "id"), Title: r.String(root, "name"), Position: root.Position,
		Owner:   cmp.Or(r.String(root, "owner"), r.String(root, "organization")),
		Version: versionFolder(root.Position.File),
	}}
	shared.outline.Aliases = alias(shared.outline, shared.outline.Title)
	shared = r.deployment(root, shared)
	var deployments []deployment
	for _, node := range r.Maps(root, "deployments") {
		r.WarnOfOthers(node, deploymentFields...)
		own := r.deployment(node, shared)
		// The vendor's kit puts the description in a deployment's name.
		own.outline.Description = cmp.Or(own.outline.Description, r.String(node, "name"))
		deployments = append(deployments, own)
	}
	if len(deployments) == 0 {
		deployments = append(deployments, shared)
	}
	return deployments, r.Faults, r.Faults.Err()
}

// versionFolder returns the version in <id>/<version>/manifest.yaml, for a manifest that states none.
func versionFolder(manifest string) string {
	name := path.Base(path.Dir(manifest))
	if digits := strings.TrimPrefix(name, "v"); strings.Contains(digits, ".") && strings.IndexAny(digits, "0123456789") == 0 {
		return name
	}
	return ""
}

func alias(outline feature.Outline, name string) []string {
	if name == "" || name == outline.ID || slices.Contains(outline.Aliases, name) {
		return outline.Aliases
	}
	return append(slices.Clip(outline.Aliases), name)
}

// deployment lays the fields of node over those that d already has.
func (r *manifestReader) deployment(node *document.Node, d deployment) deployment {
	d.kind = cmp.Or(r.String(node, "kind"), d.kind)
	d.schemaPath = cmp.Or(r.innerPath(node, "uiSchemaRef"), d.schemaPath)
	d.rulesPath = cmp.Or(r.innerPath(node, "schemaParserRulesRef"), d.rulesPath)
	if chart := node.Get("helmChart"); r.Is(chart, document.Map, `The field "helmChart"`) {
		r.WarnOfOthers(chart, "name", "nameOfFeatureInRepo", "versionOfFeature", "valuesFile")
		d.chart = &helmChart{
			name: r.String(chart, "name"), address: r.Required(chart, "nameOfFeatureInRepo"),
			version: r.String(chart, "versionOfFeature"), position: chart.Position,
			valuesFile: cmp.Or(r.innerPath(chart, "valuesFile"), "helm/values.yaml"),
		}
	}
	o := &d.outline
	o.Aliases = alias(*o, r.String(node, "featureId"))
	o.Version = cmp.Or(r.String(node, "version"), o.Version)
	o.Description = cmp.Or(r.String(node, "description"), o.Description)
	o.Categories = slices.Concat(o.Categories, r.Strings(node, "categories"))
	o.Tags = slices.Concat(o.Tags, r.Strings(node, "tags"))
	for _, needed := range r.Maps(node, "dependencies") {
		o.Dependencies = append(slices.Clip(o.Dependencies), feature.Dependency{
			ID: cmp.Or(r.String(needed, "featureId"), r.String(needed, "name")), Version: r.String(needed, "version"),
		})
	}
	r.endpoints(node, o)
	return d
}

func (r *manifestReader) endpoints(node *document.Node, o *feature.Outline) {
	for _, item := range r.Maps(node, "ingresses") {
		external := r.Bool(item, "isExternal")
		o.Ingresses = append(slices.Clip(o.Ingresses), feature.Ingress{
			Endpoint: r.endpoint(item, o, "isExternal"), Internal: !external, External: external,
		})
	}
	for _, item := range r.Maps(node, "connections") {
		o.Egresses = append(slices.Clip(o.Egresses), feature.Egress{
			Endpoint: r.endpoint(item, o, "featureReference", "mandatory", "multi"),
			Wants:    r.String(item, "featureReference"), Mandatory: r.Bool(item, "mandatory"), Multi: r.Bool(item, "multi"),
		})
	}
}

func (r *manifestReader) endpoint(node *document.Node, earlier *feature.Outline, ownFields ...string) feature.Endpoint {
	r.WarnOfOthers(node, slices.Concat(endpointFields, ownFields)...)
	endpoint := feature.Endpoint{
		ID: r.Required(node, "id"), Description: cmp.Or(r.String(node, "description"), r.String(node, "name")),
		Scheme: r.String(node, "scheme"), Protocol: r.String(node, "protocol"),
		Default: r.Bool(node, "default"), Position: node.Position,
	}
	ingress, isIngress := earlier.Ingress(endpoint.ID)
	egress, isEgress := earlier.Egress(endpoint.ID)
	if (isIngress || isEgress) && endpoint.ID != "" {
		r.Faults.Add(fault.New("Endpoint is repeated", "The id %q is also on line %d. Each endpoint needs its own, "+
			"since it names the patch file.", endpoint.ID, max(ingress.Position.Line, egress.Position.Line)).At(node.Position))
	}
	return endpoint
}

// innerPath reads a path that must stay inside the feature.
func (r *manifestReader) innerPath(node *document.Node, key string) string {
	written := r.String(node, key)
	if written == "" {
		return ""
	}
	cleaned := path.Clean(strings.ReplaceAll(written, `\`, "/"))
	if path.IsAbs(cleaned) || cleaned == ".." || strings.HasPrefix(cleaned, "../") {
		r.Faults.Add(fault.New("Path leaves the feature", "The field %q must name a file inside the install-type folder, "+
			"but found %q.", key, written).At(node.Get(key).Position))
	}
	return cleaned
}
