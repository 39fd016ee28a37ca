package feature

import (
	"context"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/mark"
)

// Renderer turns a feature into files. It is called from many goroutines, and again when routes form a loop.
// Equal wiring must give equal results.
type Renderer interface {
	// Render applies, in this order: inputs, the user's patches, the ingresses in use, and the egresses.
	// Leave costly work to the Rendering, since most callers want only one part of it.
	Render(ctx context.Context, wiring Wiring) (Rendering, error)
}

// Rendering is a feature with its routes applied. Only one goroutine uses it.
type Rendering interface {
	// Returns gives the object that a client of this ingress receives, as the finished files have it.
	Returns(ctx context.Context, ingress string) (any, error)
	// Output is never asked of a partial rendering.
	Output(ctx context.Context) (Output, error)
}

// Wiring lists the routes that touch a feature, in the order in which they apply.
type Wiring struct {
	// Ingresses holds each ingress once, however many routes use it.
	Ingresses []IngressUse
	Egresses  []EgressUse
	// Partial is set when only returns are wanted, and egresses that have a route may be missing here.
	Partial bool
}

// IngressUse is an ingress that some route reaches.
type IngressUse struct {
	ID string
	// Route names the first of those routes, for messages.
	Route string
	// Variables is an object.
	Variables any
}

// EgressUse is one route that leaves the feature.
type EgressUse struct {
	ID    string
	Route string
	To    End
	// Variables is an object: the ingress's returns, overlaid by the route's mapping and variables.
	Variables any
}

// Output is what a feature renders to.
type Output struct {
	Files []File
	// Incomplete is set when unknown values may still add, drop or rename files.
	Incomplete bool
	Warnings   fault.List
}

// File is one rendered file.
type File struct {
	// Path is relative to the feature's folder in the output, with forward slashes.
	Path    string
	Content string
	// Marks say whether Content is Secret, Unknown or MaybeSecret.
	Marks mark.Set
	// Redacted is the masked twin of a secret file. It is often known while Content is not.
	Redacted        string
	RedactedUnknown bool
	Executable      bool
	// Binary is set when Content is not UTF-8 text.
	Binary bool
	// Manifest is set for a Kubernetes object that belongs in the architecture's kustomization or chart.
	Manifest bool
}
