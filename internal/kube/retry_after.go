package kube

import (
	"cmp"
	"errors"
	"net/http"
	"strconv"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
)

// retryAfterKey is the key in a request's context of the *int32 that receives the Retry-After header, in seconds.
type retryAfterKey struct{}

// retryAfterReader saves that header, which client-go forgets when the body of the answer is a Status.
type retryAfterReader struct{ next http.RoundTripper }

func (r retryAfterReader) RoundTrip(request *http.Request) (*http.Response, error) {
	response, err := r.next.RoundTrip(request)
	if into, ok := request.Context().Value(retryAfterKey{}).(*int32); ok && err == nil {
		if seconds, err := strconv.ParseInt(response.Header.Get("Retry-After"), 10, 32); err == nil {
			*into = int32(seconds)
		}
	}
	return response, err
}

func withRetryAfter(err error, seconds int32) error {
	if status, ok := errors.AsType[*apierrors.StatusError](err); ok && seconds > 0 {
		status.ErrStatus.Details = cmp.Or(status.ErrStatus.Details, &metav1.StatusDetails{})
		status.ErrStatus.Details.RetryAfterSeconds = seconds
	}
	return err
}
