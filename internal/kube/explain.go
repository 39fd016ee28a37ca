package kube

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"strings"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// Explain turns the failure of an action, such as "read DataPlane a/b", into a fault that says what to check.
// A fault, and nil, are returned as they are.
func (c *Client) Explain(err error, action string) error {
	_, isFault := errors.AsType[fault.Fault](err)
	if _, isList := errors.AsType[fault.List](err); err == nil || isFault || isList {
		return err
	}
	detail := fmt.Sprintf("Cannot %s at %s: %v.", action, c.host, err)
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		return fault.New("Timed out", "%s Raise timeouts if the cluster is only slow.", detail).On("timeouts")
	case apierrors.IsUnauthorized(err):
		return fault.New("Cluster refuses the credentials", "%s The token or certificate in kubernetes is wrong or has expired.", detail)
	case apierrors.IsForbidden(err):
		return fault.New("Cluster forbids the request", "%s", detail)
	case untrusted:
		return fault.New("Cluster is not trusted", "%s Check cluster_ca_certificate and tls_server_name in kubernetes.", detail)
	case IsUndeclaredField(err):
		return fault.New("Cluster does not know a field", "%s Its CRD is from a release without that field.", detail)
	}
	return fault.New("Kubernetes request failed", "%s", detail)
}

// Conflict is a field to which another manager has given another value.
type Conflict struct {
	// Field is a path such as ".spec.planeID".
	Field string
	// Manager is quoted, as the server writes it.
	Manager string
}

// Conflicts lists the fields over which an apply was refused.
func Conflicts(err error) []Conflict {
	status, ok := errors.AsType[*apierrors.StatusError](err)
	if !ok || status.ErrStatus.Details == nil {
		return nil
	}
	var conflicts []Conflict
	for _, cause := range status.ErrStatus.Details.Causes {
		if cause.Type == metav1.CauseTypeFieldManagerConflict {
			manager, _, _ := strings.Cut(strings.TrimPrefix(cause.Message, "conflict with "), " using ")
			conflicts = append(conflicts, Conflict{cause.Field, manager})
		}
	}
	return conflicts
}
