package plane

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/runtime/schema"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/kube"
	"github.com/patchbay/terraform-provider-patchbay/internal/pki"
)

// Role says whose certificates a CA vouches for.
type Role string

// The gateway's CA is the server CA, and the agent's the client CA.
const (
	GatewayRole Role = "gateway"
	AgentRole   Role = "agent"
)

// The names that OpenChoreo's charts use.
const (
	chartServerCA    = "cluster-gateway-ca"
	chartAgentSecret = "cluster-agent-tls"
	// CAKey is where cert-manager puts the CA in a Secret.
	CAKey = "ca.crt"
)

// diagnosisTimeout is the time, beyond the caller's deadline, for finding out why a wait failed.
const diagnosisTimeout = 5 * time.Second

// CASource is a Secret that holds a CA.
type CASource struct{ Namespace, Secret string }

// OrChartDefault fills in where the charts keep the CA of a role. The type of plane matters only for an agent.
func (s CASource) OrChartDefault(role Role, t Type) CASource {
	chart := CASource{"openchoreo-control-plane", chartServerCA}
	if role == AgentRole {
		chart = CASource{fmt.Sprintf("openchoreo-%s-plane", cmp.Or(t, Data)), chartAgentSecret}
	}
	return CASource{cmp.Or(s.Namespace, chart.Namespace), cmp.Or(s.Secret, chart.Secret)}
}

// Check finds names that no Secret can have.
func (s CASource) Check() fault.List {
	return slices.Concat(kube.CheckShortName(s.Namespace, "namespace"), kube.CheckName(s.Secret, "secret_name"))
}

func (s CASource) String() string { return "Secret " + s.Namespace + "/" + s.Secret }

// Await returns the CA as soon as it has been issued.
func (s CASource) Await(ctx context.Context, client *kube.Client) (pki.Bundle, error) {
	var text, state string
	err := kube.Wait(ctx, func() (bool, error) {
		value, exists, err := client.SecretValue(ctx, s.Namespace, s.Secret, CAKey)
		if text = value; exists {
			state = "has no " + CAKey
		} else if err == nil {
			state = "does not exist"
		}
		return text != "", err
	})
	if state != "" && errors.Is(err, context.DeadlineExceeded) {
		return nil, fault.New("CA has not been issued", "%s at %s still %s at the end of timeouts.read. %s",
			s, client.Host(), state, s.whyNotIssued(ctx, client)).On("role")
	} else if err != nil {
		return nil, client.Explain(err, "read "+s.String())
	}
	bundle, err := pki.Parse(text)
	if err != nil {
		return nil, fault.New("Not a certificate", "%s of %s must hold PEM certificates. Found: %v.", CAKey, s, err).On("secret_name")
	}
	return bundle, nil
}

// whyNotIssued asks cert-manager, which should have written the Secret.
func (s CASource) whyNotIssued(ctx context.Context, client *kube.Client) string {
	const usualCauses = "Check that the chart's installation finished, so that the Issuer exists, " +
		"and that cert-manager may create Secrets in that namespace."
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), diagnosisTimeout)
	defer cancel()
	resource := schema.GroupVersionResource{Group: "cert-manager.io", Version: "v1", Resource: "certificates"}
	certificates, err := client.List(ctx, kube.Collection{GroupVersionResource: resource, Namespace: s.Namespace}, "")
	if apierrors.IsNotFound(err) {
		return "The cluster has no cert-manager, which OpenChoreo's charts need in order to issue it."
	} else if err != nil {
		return usualCauses
	}
	for _, certificate := range certificates {
		if (kube.Field{"spec", "secretName"}).Text(certificate.Object) == s.Secret {
			ready := kube.FindCondition(&certificate, "Ready")
			return fmt.Sprintf("Certificate %s should fill it, and reports: %q. %s", certificate.GetName(), cmp.Or(ready.Message, "nothing yet"), usualCauses)
		}
	}
	return "No Certificate there names that Secret: the chart is not installed, or not in this cluster and namespace."
}
