package kube

import (
	"maps"
	"slices"
	"strings"

	apivalidation "k8s.io/apimachinery/pkg/api/validation"
	"k8s.io/apimachinery/pkg/util/validation"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// CheckName checks the name of an object. An empty name passes: whether one is required is for the caller to say.
func CheckName(name string, argument ...string) fault.List {
	if name == "" || len(validation.IsDNS1123Subdomain(name)) == 0 {
		return nil
	}
	return fault.List{fault.New("Invalid name", "%q is not a Kubernetes name: at most 253 lower-case letters, digits, "+
		"and inner hyphens and dots.", name).On(argument...)}
}

// CheckShortName is CheckName for a name that must be one DNS label, such as a namespace.
func CheckShortName(name string, argument ...string) fault.List {
	if name == "" || len(validation.IsDNS1123Label(name)) == 0 {
		return nil
	}
	return fault.List{fault.New("Invalid name", "%s must be at most 63 lower-case letters, digits and inner hyphens. Found: %q.",
		strings.Join(argument, "."), name).On(argument...)}
}

// CheckLabels checks the argument labels.
func CheckLabels(labels map[string]string) fault.List {
	var faults fault.List
	for _, key := range slices.Sorted(maps.Keys(labels)) {
		for _, rule := range slices.Concat(validation.IsQualifiedName(key), validation.IsValidLabelValue(labels[key])) {
			faults = append(faults, fault.New("Invalid label", "%q = %q: %s.", key, labels[key], rule).On("labels", key))
		}
	}
	return faults
}

// CheckAnnotations checks the argument annotations.
func CheckAnnotations(annotations map[string]string) fault.List {
	var faults fault.List
	for _, key := range slices.Sorted(maps.Keys(annotations)) {
		for _, rule := range validation.IsQualifiedName(strings.ToLower(key)) {
			faults = append(faults, fault.New("Invalid annotation", "Key %q: %s.", key, rule).On("annotations", key))
		}
	}
	if err := apivalidation.ValidateAnnotationsSize(annotations); err != nil {
		faults = append(faults, fault.New("Invalid annotation", "%v.", err).On("annotations"))
	}
	return faults
}
