package feature

import (
	"context"
	"errors"
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/source"
)

// BuiltinFormat names the format of features that need no folder.
const BuiltinFormat = "builtin"

// ExternalEndpoint is the source that stands for a service outside the architecture.
const ExternalEndpoint = "builtin:external-endpoint"

// ErrNotYet is what Format.Load returns for a feature that cannot be read while a setting of the provider is unknown.
var ErrNotYet = errors.New("the feature cannot be read until the provider's settings are known")

// Format reads one kind of feature. Its methods are called from many goroutines.
type Format interface {
	Name() string
	// Recognizes reports whether the folder or file at location is meant to be of this format, even if it is broken.
	// It reads as little as it can.
	Recognizes(location string) bool
	// Describe lists the features at location, for libraries. It reads little, and uses no network.
	Describe(location string) ([]Outline, error)
	// Load reads one feature and checks its settings. It runs in every plan, so it leaves rendering to the Renderer.
	// The Loader takes disabled endpoints out of the result.
	Load(ctx context.Context, request *Request) (*Feature, error)
}

// Request is one call of Format.Load. Whatever is opened through it joins the feature's digest.
type Request struct {
	Settings
	loader *Loader
	opened []opened
}

type opened struct {
	location string
	tree     *source.Tree
}

// Open reads a folder or a file. A location gives the same pointer for the whole process, so the pointer can key
// a memo.Map of what was parsed from it.
func (r *Request) Open(location string) (*source.Tree, error) {
	tree, err := r.loader.trees.Get(location, func() (*source.Tree, error) { return source.Open(location) })
	if err == nil {
		r.opened = append(r.opened, opened{location, tree})
	}
	return tree, err
}

// OpenOnly is Open for a folder of which only files with these extensions count, such as ".yaml".
func (r *Request) OpenOnly(location string, extensions ...string) (*source.Tree, error) {
	key := location
	for _, extension := range extensions {
		key += "\x00" + extension
	}
	tree, err := r.loader.trees.Get(key, func() (*source.Tree, error) { return source.Open(location, extensions...) })
	if err == nil {
		r.opened = append(r.opened, opened{location, tree})
	}
	return tree, err
}

// Refuse returns an error for each of the named arguments that is set, since the format would ignore it. It knows
// "select", "library", "environment", "secrets", "external_files" and "patches".
func (r *Request) Refuse(format string, arguments ...string) error {
	var faults fault.List
	for _, argument := range []struct {
		name string
		set  bool
	}{
		{"select", r.Select != ""}, {"library", len(r.Library) > 0}, {"environment", r.Environment != ""},
		{"secrets", holdsAny(r.Secrets)}, {"external_files", holdsAny(r.ExternalFiles)}, {"patches", holdsAny(r.Patches)},
	} {
		if argument.set && slices.Contains(arguments, argument.name) {
			faults.Add(fault.New("Argument does not apply", "Features of the format %q have no use for %s. Leave it out.",
				format, argument.name).On(argument.name))
		}
	}
	return faults.Err()
}

func holdsAny(object any) bool {
	members, _ := object.(map[string]any)
	return len(members) > 0
}
