package feature

import (
	"slices"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// The returns that every format gives under these names, where it knows them. The port is a number.
const (
	ReturnAddress  = "address"
	ReturnPort     = "port"
	ReturnProtocol = "protocol"
	ReturnScheme   = "scheme"
)

// Endpoint is what ingresses and egresses share. None of it may depend on inputs, which can be unknown or secret.
type Endpoint struct {
	ID          string
	Description string
	// Scheme ("http", "grpc") and Protocol ("TCP", "UDP") are compared only when both ends declare them.
	Scheme, Protocol string
	// Default breaks the tie when a route names no endpoint and several fit.
	Default bool
	// Needs are the variables that a route must supply to this end.
	Needs      []string
	Definition *Definition
	Position   fault.Position
}

// Common returns the part of an Ingress or Egress that both have.
func (e Endpoint) Common() Endpoint { return e }

// Definition is a file that describes an API.
type Definition struct {
	// Type is "openapi", "asyncapi", "grpc", "graphql", or the scheme for any other.
	Type     string
	Text     string
	Position fault.Position
}

// Ingress is something that a feature serves.
type Ingress struct {
	Endpoint
	// Internal and External say which routes it takes: from a feature, and from outside. Both may be set.
	Internal, External bool
	// FitsAny skips every check of id, scheme and protocol.
	FitsAny bool
	// Visibility lists who may dial it, in formats that limit that.
	Visibility []string
}

// Egress is something that a feature dials.
type Egress struct {
	Endpoint
	// Wants is the id of the feature to dial, or empty for any.
	Wants string
	// WantsInstance lets Wants be the name that the user gave a feature, in formats whose dependencies name instances.
	WantsInstance bool
	// WantsIngress is preferred when a route names no ingress, and the feature has one of this id.
	WantsIngress     string
	Mandatory, Multi bool
	// Check, if set, applies the format's own rules to a route that passed the common ones.
	Check func(to *Feature, ingress Ingress) fault.List
}

// Accepts reports whether the egress may dial a feature that goes by these ids.
func (e Egress) Accepts(identities []string) bool {
	return e.Wants == "" || slices.Contains(identities, e.Wants)
}

// Fits reports whether the egress may dial this ingress of a feature that goes by these ids.
func (e Egress) Fits(identities []string, ingress Ingress) bool {
	return ingress.FitsAny || ingress.Internal && e.Accepts(identities) &&
		Agree(e.Scheme, ingress.Scheme) && Agree(e.Protocol, ingress.Protocol)
}

// Agree reports whether two schemes, or two protocols, can be joined.
func Agree(a, b string) bool { return a == "" || b == "" || strings.EqualFold(a, b) }
