package kube

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"net/http"
	"strings"
	"time"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	utilnet "k8s.io/apimachinery/pkg/util/net"
)

const (
	// attemptTimeout turns a request that hangs into one that can be tried again.
	attemptTimeout = 30 * time.Second
	// briefPatience is spent on a failure that is more likely a mistake than a hiccup, such as a refused connection.
	briefPatience = 10 * time.Second
	fullPatience  = 24 * time.Hour

	firstPause   = 50 * time.Millisecond
	longestPause = 2 * time.Second
)

// patience is how long a request that fails in this way is worth repeating, if the context allows.
func patience(err error) time.Duration {
	if status, ok := errors.AsType[*apierrors.StatusError](err); ok {
		switch status.ErrStatus.Code {
		case http.StatusTooManyRequests, http.StatusBadGateway, http.StatusServiceUnavailable, http.StatusGatewayTimeout:
			return fullPatience
		case http.StatusInternalServerError:
			// Server-side apply reports an object that does not fit the schema as an internal error.
			if !strings.Contains(err.Error(), "failed to create typed patch object") && !IsUndeclaredField(err) {
				return briefPatience
			}
		}
		return 0
	}
	if network, ok := errors.AsType[*net.OpError](err); ok {
		switch network.Op {
		case "read", "write":
			return fullPatience
		case "remote error": // A TLS alert: the server refuses our certificate.
			return 0
		}
		return briefPatience
	}
	// net/http exports no types for a reset HTTP/2 stream or a connection that is being closed.
	cutShort := strings.Contains(err.Error(), "stream error") || strings.Contains(err.Error(), "http2: ")
	if cutShort || errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, context.DeadlineExceeded) ||
		utilnet.IsTimeout(err) || utilnet.IsProbableEOF(err) {
		return fullPatience
	}
	return 0
}

// IsUndeclaredField reports whether an apply was refused for a field that the cluster's schema lacks.
func IsUndeclaredField(err error) bool {
	return err != nil && strings.Contains(err.Error(), "field not declared in schema")
}

// retry repeats attempt while it fails in a transient way. When time runs out it reports the last real failure.
func retry(ctx context.Context, attempt func() error) error {
	var last error
	// since is when failures of the present sort began: a long wait for a busy server must not use up briefPatience.
	var since time.Time
	for pause := firstPause; ; pause = min(2*pause, longestPause) {
		err := attempt()
		if err == nil {
			return nil
		}
		if ctx.Err() == nil {
			if last == nil || patience(err) != patience(last) {
				since = time.Now()
			}
			if time.Since(since) >= patience(err) {
				return err
			}
			last = err
			seconds, _ := apierrors.SuggestsClientDelay(err)
			sleep(ctx, time.Duration(seconds)*time.Second+pause/2+rand.N(pause/2))
		}
		if ctx.Err() != nil {
			if last == nil {
				return ctx.Err()
			}
			return fmt.Errorf("%w; the last attempt failed with: %w", ctx.Err(), last)
		}
	}
}

// Wait calls done, at growing intervals, until it reports true or fails, or the context ends.
// It polls: a watch would need a further permission, and the same care over dropped connections.
func Wait(ctx context.Context, done func() (bool, error)) error {
	for pause := firstPause; ; pause = min(2*pause, longestPause) {
		if finished, err := done(); finished || err != nil {
			return err
		}
		if sleep(ctx, pause); ctx.Err() != nil {
			return ctx.Err()
		}
	}
}

func sleep(ctx context.Context, d time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(d):
	}
}
