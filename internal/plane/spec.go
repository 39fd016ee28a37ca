package plane

import (
	"cmp"
	"time"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/feature"
	"github.com/patchbay/terraform-provider-patchbay/internal/pki"
)

// Spec is a plane as the user describes it. Only a Spec that has passed Check may be written.
type Spec struct {
	ID
	// PlaneID is what the agent calls itself. Empty means the name.
	PlaneID string
	// ClientCA is in any form that pki.Parse reads.
	ClientCA       string
	ClientCASecret *SecretKey
	// ServerCA is only compared with ClientCA, and never written.
	ServerCA                                 string
	Gateway                                  *Gateway
	SecretStore                              string
	ObserverURL, RCAAgentURL, FinOpsAgentURL string
	Observability                            *ID
	Labels, Annotations                      map[string]string
	// Release is the OpenChoreo version that Manifest is written for. Empty means the latest that has the kind.
	Release string
}

// SecretKey is a value in a Secret of the control plane's cluster.
type SecretKey struct {
	Name      string  `json:"name" tfsdk:"name"`
	Key       string  `json:"key" tfsdk:"key"`
	Namespace *string `json:"namespace,omitempty" tfsdk:"namespace"`
}

// AgentID is the plane ID that the agent must present.
func (s Spec) AgentID() string { return cmp.Or(s.PlaneID, s.Name) }

// Manifest writes the plane as YAML.
func (s Spec) Manifest() string { return document.EncodeYAML(s.object(s.releaseShape()).value()) }

// Ref is the plane as features receive it. It does not depend on any certificate.
func (s Spec) Ref() string {
	public := s.object(s.releaseShape())
	public.Spec.ClusterAgent = clusterAgent{}
	return feature.Plane{Name: s.Name, Type: string(s.Type), Namespace: s.Namespace, Object: public.value()}.Ref()
}

// ClientCANotAfter is when the client CA stops admitting agents. It is zero if the CA is not at hand.
func (s Spec) ClientCANotAfter() time.Time {
	bundle, _ := pki.Parse(s.ClientCA) // Text that does not parse has no date.
	return bundle.ForClients().NotAfter()
}

func (s Spec) clientPEM() string {
	bundle, _ := pki.Parse(s.ClientCA) // Check reports text that does not parse.
	return bundle.PEM()
}
