package plane

import (
	"cmp"
	"encoding/json"
	"fmt"

	"github.com/patchbay/terraform-provider-patchbay/internal/document"
	"github.com/patchbay/terraform-provider-patchbay/internal/kube"
	"github.com/patchbay/terraform-provider-patchbay/internal/pki"
)

// object is a plane resource, with the fields of every release.
type object struct {
	APIVersion string `json:"apiVersion"`
	Kind       string `json:"kind"`
	Metadata   struct {
		Name        string            `json:"name"`
		Namespace   string            `json:"namespace,omitempty"`
		Labels      map[string]string `json:"labels,omitempty"`
		Annotations map[string]string `json:"annotations,omitempty"`
	} `json:"metadata"`
	Spec struct {
		PlaneID      string       `json:"planeID"`
		ClusterAgent clusterAgent `json:"clusterAgent,omitzero"`
		Gateway      struct {
			Gateway
			flatGateway
		} `json:"gateway,omitzero"`
		SecretStoreRef struct {
			Name string `json:"name"`
		} `json:"secretStoreRef,omitzero"`
		ObservabilityPlaneRef link   `json:"observabilityPlaneRef,omitzero"`
		ObserverURL           string `json:"observerURL,omitempty"`
		RCAAgentURL           string `json:"rcaAgentURL,omitempty"`
		FinOpsAgentURL        string `json:"finOpsAgentURL,omitempty"`
	} `json:"spec"`
}

type clusterAgent struct {
	ClientCA struct {
		Value        string     `json:"value,omitempty"`
		SecretKeyRef *SecretKey `json:"secretKeyRef,omitempty"`
		SecretRef    *SecretKey `json:"secretRef,omitempty"`
	} `json:"clientCA"`
}

// link refers to an observability plane. With no kind it is written as the bare name of releases before 0.15.
type link struct{ kind, name string }

func (l link) MarshalJSON() ([]byte, error) {
	if l.kind == "" {
		return json.Marshal(l.name)
	}
	return json.Marshal(map[string]string{"kind": l.kind, "name": l.name})
}

func (l *link) UnmarshalJSON(data []byte) error {
	if json.Unmarshal(data, &l.name) == nil {
		return nil
	}
	var fields struct{ Kind, Name string }
	err := json.Unmarshal(data, &fields)
	*l = link{fields.Kind, fields.Name}
	return err
}

func (s Spec) object(in shape) object {
	o := object{APIVersion: APIVersion.String(), Kind: s.Kind()}
	o.Metadata.Name, o.Metadata.Namespace = s.Name, s.Namespace
	o.Metadata.Labels, o.Metadata.Annotations = s.Labels, s.Annotations
	o.Spec.PlaneID, o.Spec.SecretStoreRef.Name = s.AgentID(), s.SecretStore
	o.Spec.ObserverURL, o.Spec.RCAAgentURL, o.Spec.FinOpsAgentURL = s.ObserverURL, s.RCAAgentURL, s.FinOpsAgentURL

	ca := &o.Spec.ClusterAgent.ClientCA
	ca.Value = s.clientPEM()
	if in.secretRef {
		ca.SecretRef = s.ClientCASecret
	} else {
		ca.SecretKeyRef = s.ClientCASecret
	}
	switch gateway := orZero(s.Gateway); {
	case in.fixedGateway:
		o.Spec.Gateway.flatGateway = gateway.flatten().withoutNames()
	case in.flatGateway:
		o.Spec.Gateway.flatGateway = gateway.flatten()
	default:
		o.Spec.Gateway.Gateway = gateway
	}
	if target := s.Observability; target != nil {
		o.Spec.ObservabilityPlaneRef.name = target.Name
		if !in.bareLink {
			o.Spec.ObservabilityPlaneRef.kind = Observability.kind(target.Namespace == "")
		}
	}
	return o
}

func (o object) value() map[string]any {
	value, _ := document.From(o) // Strings and integers always encode.
	fields, _ := value.(map[string]any)
	return fields
}

// parse reads a plane of any release.
func parse(value map[string]any) (Spec, error) {
	var o object
	data, err := json.Marshal(value)
	if err == nil {
		err = json.Unmarshal(data, &o)
	}
	if err != nil {
		return Spec{}, fmt.Errorf("the object is not shaped like a plane: %w", err)
	}
	t, _ := parseKind(o.Kind)
	ca := o.Spec.ClusterAgent.ClientCA
	s := Spec{
		ID:      ID{t, o.Metadata.Namespace, o.Metadata.Name},
		PlaneID: o.Spec.PlaneID, ClientCASecret: cmp.Or(ca.SecretKeyRef, ca.SecretRef), SecretStore: o.Spec.SecretStoreRef.Name,
		ObserverURL: o.Spec.ObserverURL, RCAAgentURL: o.Spec.RCAAgentURL, FinOpsAgentURL: o.Spec.FinOpsAgentURL,
		Labels: o.Metadata.Labels, Annotations: o.Metadata.Annotations,
	}
	// What the gateway cannot read counts as missing, so that a plan puts it right and never prints a stray key.
	if pki.IsPlain(ca.Value) {
		s.ClientCA = ca.Value
	}
	if gateway := cmp.Or(o.Spec.Gateway.Gateway, o.Spec.Gateway.withChartNames().nest()); gateway != (Gateway{}) {
		s.Gateway = &gateway
	}
	if target := o.Spec.ObservabilityPlaneRef; target.name != "" {
		s.Observability = &ID{Observability, s.Namespace, target.name}
		if _, clusterScoped := parseKind(target.kind); clusterScoped {
			s.Observability.Namespace = ""
		}
	}
	return s, nil
}

// refreshed returns s with the values that found has for the fields that s sets. The others are other managers' affair.
func (s Spec) refreshed(found Spec) (Spec, error) {
	now, err := parse(kube.Project(found.object(shape{}).value(), s.object(shape{}).value()))
	if now.ClientCA == s.clientPEM() {
		now.ClientCA = s.ClientCA
	}
	now.ServerCA, now.Release = s.ServerCA, s.Release
	return now, err
}
