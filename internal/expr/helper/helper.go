// Package helper computes what OpenChoreo's helper methods return, such as configurations.toVolumes().
//
// A helper is known by its signature, in which "_" stands for an argument. The value of a helper with an argument is
// a map from each valid argument to its result.
package helper

import (
	"errors"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// Variables is where a helper finds its receiver, and the metadata that names are made from.
type Variables interface {
	Lookup(name string) (any, bool)
}

const endpointResourcesSignature = "workload.toEndpointResources(_)"

var helpers = sync.OnceValue(func() map[string]func(*input) (any, error) {
	return map[string]func(*input) (any, error){
		"configurations.toContainerEnvFrom()":       ofOnlyContainer(container.envFrom),
		"configurations.toContainerEnvFrom(_)":      ofNamedContainer(container.envFrom),
		"configurations.toContainerVolumeMounts()":  ofOnlyContainer(container.volumeMounts),
		"configurations.toContainerVolumeMounts(_)": ofNamedContainer(container.volumeMounts),
		"configurations.toConfigEnvsByContainer()":  ofEveryContainer(container.configEnvs),
		"configurations.toSecretEnvsByContainer()":  ofEveryContainer(container.secretEnvs),
		"configurations.toConfigFileList()":         ofEveryContainer(container.configFiles),
		"configurations.toSecretFileList()":         ofEveryContainer(container.secretFiles),
		"configurations.toVolumes()":                volumes,
		"workload.toServicePorts()":                 servicePorts,
		endpointResourcesSignature:                  endpointResources,
		"dependencies.toContainerEnvs()":            dependencyList("envVars"),
		"dependencies.toContainerVolumeMounts()":    dependencyList("volumeMounts"),
		"dependencies.toVolumes()":                  dependencyList("volumes"),
	}
})

// Signatures lists the helpers.
func Signatures() []string { return slices.Sorted(maps.Keys(helpers())) }

// Exists reports whether signature is that of a helper.
func Exists(signature string) bool { return helpers()[signature] != nil }

// IsOptional reports whether a helper gives an optional, which is empty for an argument that its map lacks.
func IsOptional(signature string) bool { return signature == endpointResourcesSignature }

// Call computes a helper that Exists. The result has the marks of all that went into it.
func Call(signature string, variables Variables) (any, error) {
	receiver, _, _ := strings.Cut(signature, ".")
	if _, declared := variables.Lookup(receiver); !declared {
		return nil, errors.New("there is no variable " + receiver)
	}
	in := &input{variables: variables}
	result, err := helpers()[signature](in)
	if in.marks.Has(mark.Unknown) {
		return mark.With(nil, in.marks), nil
	}
	return mark.With(result, in.marks), err
}

// input reads variables, and collects their marks.
type input struct {
	variables Variables
	marks     mark.Set
}

func (in *input) read(variable string, keys ...string) any {
	value, _ := in.variables.Lookup(variable)
	value, _ = mark.Get(value, keys...)
	marks := mark.Of(value)
	if in.marks |= marks; marks != 0 {
		return mark.Strip(value)
	}
	return value
}

// dependencyList hands a list on unread, so that one secret variable does not hide the others.
func dependencyList(key string) func(*input) (any, error) {
	return func(in *input) (any, error) {
		dependencies, _ := in.variables.Lookup("dependencies")
		if list, found := mark.Get(dependencies, key); found && list != nil {
			return list, nil
		}
		return []any{}, nil
	}
}

func field(value any, keys ...string) any {
	for _, key := range keys {
		object, _ := value.(map[string]any)
		value = object[key]
	}
	return value
}

func text(value any, keys ...string) string {
	found, _ := field(value, keys...).(string)
	return found
}

func items(value any, keys ...string) []any {
	found, _ := field(value, keys...).([]any)
	return found
}
