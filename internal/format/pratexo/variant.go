package pratexo

import (
	"path"
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

var installTypes = []string{"container", "replicaSet", "daemonSet", "native"}

// variant is a deployment with the install-type folder that holds its files.
type variant struct {
	deployment
	// installType is empty when the feature has no such folder.
	installType string
}

// within returns the path in the feature of a path in the install-type folder.
func (v variant) within(name string) string { return path.Join(v.installType, name) }

// usualTypes returns where a deployment's files are expected, since a manifest does not say.
func (d deployment) usualTypes() []string {
	switch {
	case d.chart != nil || d.kind == "helm_chart":
		return []string{"replicaSet", "daemonSet"}
	case d.kind == "docker_compose":
		return []string{"container"}
	case d.kind == "":
		return installTypes
	}
	return []string{"native"}
}

func readVariants(files folder) ([]variant, fault.List, error) {
	deployments, warnings, err := readManifest(files)
	if err != nil {
		return nil, nil, err
	}
	present := slices.DeleteFunc(slices.Clone(installTypes), func(name string) bool { return !files.holdsFolder(name) })
	if len(present) == 0 {
		present = []string{""}
	}
	var variants []variant
	for i, d := range deployments {
		for _, installType := range typesOf(deployments, i, present) {
			variants = append(variants, variant{d, installType})
		}
	}
	for i := range variants {
		if v := &variants[i]; len(variants) > 1 {
			if v.outline.Select = v.installType; len(matching(variants, v.installType)) > 1 {
				v.outline.Select = v.kind
			}
		}
	}
	return variants, warnings, nil
}

// typesOf returns the folders of one deployment. Deployments of one kind share out their folders in order.
func typesOf(deployments []deployment, i int, present []string) []string {
	usual := deployments[i].usualTypes()
	fitting := slices.DeleteFunc(slices.Clone(present), func(name string) bool { return !slices.Contains(usual, name) })
	if len(fitting) == 0 {
		return present
	}
	var alike []int
	for j, other := range deployments {
		if slices.Equal(other.usualTypes(), usual) {
			alike = append(alike, j)
		}
	}
	if len(alike) == len(fitting) {
		return fitting[slices.Index(alike, i):][:1]
	}
	return fitting
}

func matching(variants []variant, choice string) []variant {
	return slices.DeleteFunc(slices.Clone(variants), func(v variant) bool {
		return choice != "" && v.installType != choice && v.kind != choice
	})
}

func selectVariant(variants []variant, choice string) (variant, error) {
	matches := matching(variants, choice)
	if len(matches) == 1 {
		return matches[0], nil
	}
	var choices []string
	for _, v := range variants {
		for _, name := range []string{v.installType, v.kind} {
			if name != "" && len(matching(variants, name)) == 1 {
				choices = append(choices, name)
			}
		}
	}
	problem := fault.New("Deployment is ambiguous", "The feature has several deployments. Set select to one of: %s.",
		fault.Choices(choices))
	if len(matches) == 0 {
		problem = fault.New("No such deployment", "No deployment has the install type or kind %q. The choices are: %s.",
			choice, fault.Choices(choices))
	}
	return variant{}, problem.At(variants[0].outline.Position).On("select")
}
