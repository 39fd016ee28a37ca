package pull

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"regexp"
	"strings"

	"oras.land/oras-go/v2/registry/remote/auth"
	"oras.land/oras-go/v2/registry/remote/errcode"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
)

// explain says why a pull failed, and what to do about it.
func explain(source Source, pinned bool, err error) error {
	if known, ok := errors.AsType[fault.Fault](err); ok {
		return known
	}
	if errors.Is(err, context.Canceled) {
		return context.Canceled
	}
	chart := strings.TrimSpace(source.Shown() + " " + source.Version)
	status := statusOf(err)
	if status == http.StatusUnauthorized || status == http.StatusForbidden {
		return fault.New("Chart server refused the login", "Cannot pull %s: %v. Check the username and password in the "+
			"provider's helm.registries, or log in with Helm.", chart, status).OutOfReach()
	}
	var advice string
	_, unreachable := errors.AsType[*net.OpError](err)
	switch {
	case errors.Is(err, http.ErrSchemeMismatch):
		advice = " For a registry without TLS, set the provider's helm.plain_http."
	case unreachable && pinned:
		advice = " The cache holds no intact copy."
	case unreachable:
		advice = " Only a chart with an exact version is taken from the cache without asking the server."
	}
	if _, retried := errors.AsType[exhausted](err); retried {
		advice = fmt.Sprintf(" It was tried %d times.", attempts) + advice
	}
	if request, ok := errors.AsType[*url.Error](err); ok {
		err = request.Err
	}
	// A redirect often leads to a signed URL.
	reason := regexp.MustCompile(`(://[^\s"?]*)\?[^\s"]*`).ReplaceAllString(err.Error(), "$1")
	return fault.New("Cannot pull chart", "Cannot pull %s: %s.%s", chart, reason, advice).OutOfReach()
}

func statusOf(err error) statusError {
	if response, ok := errors.AsType[*errcode.ErrorResponse](err); ok {
		return statusError(response.StatusCode)
	}
	if errors.Is(err, auth.ErrBasicCredentialNotFound) {
		return http.StatusUnauthorized
	}
	status, _ := errors.AsType[statusError](err)
	return status
}
