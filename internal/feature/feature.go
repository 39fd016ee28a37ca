// Package feature is the model that every format is read into, and the small interface that a format implements.
//
// Every field of type any holds a document value that may carry marks (see package mark). An object may be unknown
// as a whole, so look into one with mark.Get or mark.Peel rather than with a type assertion.
package feature

import (
	"slices"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// Outline is what a source says about a feature before any settings apply.
type Outline struct {
	// Format is filled in by the Loader.
	Format string
	ID     string
	// Aliases are further names that an egress may use for this feature.
	Aliases []string
	Version string
	// Select picks this feature among those of its source. It is empty when the source holds only one.
	Select      string
	Title       string
	Description string
	Owner       string
	// Project is the group that the feature belongs to, in formats that have groups.
	Project    string
	Categories []string
	Tags       []string
	// Dependencies are reported, not enforced.
	Dependencies []Dependency
	Inputs       []Input
	Ingresses    []Ingress
	Egresses     []Egress
	Position     fault.Position
}

// Dependency names another feature that this one expects to be installed.
type Dependency struct {
	ID, Version string
}

// Input describes one key of a feature's inputs.
type Input struct {
	// Name is dotted for a nested key.
	Name, Title, Type, Description string
	// Default is nil when there is none, and for a sensitive input.
	Default             any
	Required, Sensitive bool
}

// Feature is a source that has been read and checked with its settings. It is immutable once loaded.
type Feature struct {
	Outline
	// Settings, Digest and Sources are filled in by the Loader.
	Settings Settings
	// Digest covers every source that was opened and the chart, but not where they lie.
	Digest  string
	Sources []string
	// Chart is set when the feature's output is the values of a Helm chart.
	Chart *Chart
	// Compliance lists shortcomings that do not stop a plan.
	Compliance []Finding
	Warnings   fault.List
	Renderer   Renderer
}

// Chart says where a Helm chart is, in the terms of helm_release.
type Chart struct {
	// Repository is empty when Reference is a path or a whole URL.
	Repository string
	Reference  string
	Name       string
	Version    string
	Digest     string
	// ValuesFile is the Path of the File that holds the values.
	ValuesFile string
}

// Finding is one shortcoming of a feature.
type Finding struct {
	Check, Message string
}

// Name is the name that the user gave this instance.
func (f *Feature) Name() string { return f.Settings.Name }

// Identities returns every id that an egress may ask for and get this feature.
func (f *Feature) Identities() []string {
	return slices.Concat([]string{f.ID}, f.Aliases, f.Settings.Provides)
}

// IdentitiesFor is Identities as one egress sees them.
func (f *Feature) IdentitiesFor(egress Egress) []string {
	if egress.WantsInstance {
		return append(f.Identities(), f.Name())
	}
	return f.Identities()
}

// Ingress returns the ingress with this id.
func (o *Outline) Ingress(id string) (Ingress, bool) {
	i := slices.IndexFunc(o.Ingresses, func(ingress Ingress) bool { return ingress.ID == id })
	if i < 0 {
		return Ingress{}, false
	}
	return o.Ingresses[i], true
}

// Egress returns the egress with this id.
func (o *Outline) Egress(id string) (Egress, bool) {
	i := slices.IndexFunc(o.Egresses, func(egress Egress) bool { return egress.ID == id })
	if i < 0 {
		return Egress{}, false
	}
	return o.Egresses[i], true
}
