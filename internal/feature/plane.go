package feature

import (
	"encoding/json"
	"strings"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

const planeRefPrefix = "plane/v1:"

// Plane is the cluster that a feature goes to.
type Plane struct {
	Name string `json:"name"`
	// Type is "data", "workflow", "observability" or "build".
	Type string `json:"type"`
	// Namespace is empty for a cluster-scoped plane.
	Namespace string `json:"namespace,omitempty"`
	// Object is the plane's Kubernetes object without its certificates, so that rotating them changes no feature.
	Object map[string]any `json:"object,omitempty"`
}

// Ref writes the plane as the opaque string that features receive.
func (p Plane) Ref() string {
	encoded, _ := json.Marshal(p) // Object is a document value, which always encodes.
	return planeRefPrefix + string(encoded)
}

// ParsePlane reads what Ref wrote.
func ParsePlane(ref string) (*Plane, error) {
	var plane Plane
	encoded, isPlane := strings.CutPrefix(ref, planeRefPrefix)
	decoder := json.NewDecoder(strings.NewReader(encoded))
	decoder.UseNumber()
	if !isPlane || decoder.Decode(&plane) != nil {
		return nil, fault.New("Not a plane",
			"This takes a whole patchbay_plane resource, from this release of the provider or an earlier one.")
	}
	return &plane, nil
}
