// Package bundle makes the Kubernetes manifests of an architecture installable in one step.
//
// It only adds files that name the manifests. No manifest is moved, copied or changed, so its secret and unknown
// parts stay where they are, and a plan shows each change once.
package bundle

import (
	"slices"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// Kustomize returns the root kustomization.yaml for these files, or nothing if none is a manifest.
// Paths must start with the name of their feature.
func Kustomize(files []feature.File) ([]feature.File, error) {
	listed, err := list(files)
	if err != nil || len(listed.paths) == 0 {
		return nil, err
	}
	if err := refuseFeatures(files, "kustomize", "kustomization.yaml", "kustomization.yml", "Kustomization"); err != nil {
		return nil, err
	}
	resources := make([]any, len(listed.paths))
	for i, path := range listed.paths {
		resources[i] = localPath(path)
	}
	return []feature.File{feature.YAMLFile("kustomization.yaml", map[string]any{
		"apiVersion": "kustomize.config.k8s.io/v1beta1",
		"kind":       "Kustomization",
		"resources":  mark.With(resources, listed.marks),
	})}, nil
}

// localPath keeps kustomize from taking a folder such as "github.com" or "git@host:" for a repository.
func localPath(path string) string {
	if strings.ContainsAny(featureOf(path), ".:@") {
		return "./" + path
	}
	return path
}

func featureOf(path string) string {
	name, _, _ := strings.Cut(path, "/")
	return name
}

// refuseFeatures reports features whose folder would have a name that the tool gives a meaning of its own.
func refuseFeatures(files []feature.File, tool string, reserved ...string) error {
	names := map[string]bool{}
	for _, file := range files {
		names[featureOf(file.Path)] = true
	}
	var faults fault.List
	for _, name := range document.SortedKeys(names) {
		if slices.ContainsFunc(reserved, func(taken string) bool { return strings.EqualFold(taken, name) }) {
			faults.Add(fault.New("Feature name is reserved", "The feature %q becomes a folder at the root of the "+
				"output, where %s reserves the names %s. Rename the feature.", name, tool, fault.Choices(reserved)).
				On("features"))
		}
	}
	return faults.Err()
}
