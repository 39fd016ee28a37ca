package pull

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"strconv"
	"syscall"
	"time"

	"github.com/patchbay/terraform-provider-patchbay/internal/fault"
	"github.com/patchbay/terraform-provider-patchbay/internal/source"
)

const (
	attempts   = 3
	firstPause = 250 * time.Millisecond
	// maxPause caps what a server may ask for with Retry-After.
	maxPause = 10 * time.Second
	// maxSilence is how long a server may send nothing, at any stage.
	maxSilence      = 15 * time.Second
	maxPull         = 5 * time.Minute
	maxConfirmation = 10 * time.Second
	maxRedirects    = 10
	userAgent       = "terraform-provider-patchbay"
)

// transient is a failure that another attempt may not meet.
type transient struct {
	error
	// pause is how long the server asked to be left alone.
	pause time.Duration
}

func newClient(silence time.Duration) *http.Client {
	dialer := &net.Dialer{Timeout: silence}
	return &http.Client{
		Transport: busyAsError{&http.Transport{
			Proxy:             http.ProxyFromEnvironment,
			ForceAttemptHTTP2: true,
			// Some servers label an archive as gzip-encoded, and unpacking it would change its digest.
			DisableCompression: true,
			DialContext: func(ctx context.Context, network, address string) (net.Conn, error) {
				conn, err := dialer.DialContext(ctx, network, address)
				if err != nil {
					return nil, err
				}
				return impatientConn{conn, silence}, nil
			},
		}},
		CheckRedirect: func(next *http.Request, earlier []*http.Request) error {
			if len(earlier) >= maxRedirects {
				return fmt.Errorf("stopped after %d redirects", maxRedirects)
			}
			// Go would pass a login on to another port or scheme of the same host.
			if !sameOrigin(next.URL, earlier[0].URL) {
				next.Header.Del("Authorization")
			}
			return nil
		},
	}
}

// impatientConn gives up on a peer that falls silent, but lets a slow download run.
type impatientConn struct {
	net.Conn
	silence time.Duration
}

func (c impatientConn) Read(buffer []byte) (int, error) {
	_ = c.SetReadDeadline(time.Now().Add(c.silence)) // It fails only on a closed connection, as Read then does.
	return c.Conn.Read(buffer)
}

// Write starts the wait anew, since an idle connection already has a read under way.
func (c impatientConn) Write(data []byte) (int, error) {
	_ = c.SetDeadline(time.Now().Add(c.silence))
	return c.Conn.Write(data)
}

// busyAsError turns the statuses that are worth a retry into errors, for registries and repositories alike.
type busyAsError struct{ next http.RoundTripper }

func (t busyAsError) RoundTrip(request *http.Request) (*http.Response, error) {
	response, err := t.next.RoundTrip(request)
	if err != nil {
		return nil, err
	}
	switch response.StatusCode {
	case http.StatusRequestTimeout, http.StatusTooManyRequests, http.StatusInternalServerError, http.StatusBadGateway,
		http.StatusServiceUnavailable, http.StatusGatewayTimeout:
		_ = response.Body.Close()
		seconds, _ := strconv.ParseUint(response.Header.Get("Retry-After"), 10, 16)
		return nil, transient{statusError(response.StatusCode), min(time.Duration(seconds)*time.Second, maxPause)}
	}
	return response, nil
}

type statusError int

func (s statusError) Error() string {
	return fmt.Sprintf("the server answered %d %s", int(s), http.StatusText(int(s)))
}

func (p *Puller) retry(ctx context.Context, attempt func(context.Context) error) error {
	ctx, cancel := context.WithTimeout(ctx, maxPull)
	defer cancel()
	for made, pause := 1, p.pause; ; made, pause = made+1, 3*pause {
		err := attempt(ctx)
		if err == nil || ctx.Err() != nil || !worthRetrying(err) {
			return err
		}
		if made == attempts {
			return exhausted{err}
		}
		asked, _ := errors.AsType[transient](err)
		select {
		case <-time.After(max(pause, asked.pause)):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// exhausted is the last failure of several attempts.
type exhausted struct{ error }

func (e exhausted) Unwrap() error { return e.error }

// worthRetrying is false for a refused connection or an unknown host, so that being offline is reported at once.
func worthRetrying(err error) bool {
	if _, isTransient := errors.AsType[transient](err); isTransient {
		return true
	}
	if network, ok := errors.AsType[net.Error](err); ok && network.Timeout() {
		return true
	}
	if operation, ok := errors.AsType[*net.OpError](err); ok && operation.Op == "read" {
		return true
	}
	return errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) || errors.Is(err, syscall.EPIPE)
}

// readBody reads a download of the announced size, which is negative if there is none, within the limit.
func readBody(body io.Reader, announced int64) ([]byte, error) {
	tooLarge := fault.New("Chart is too large", "A download may hold at most %d MiB.", source.MaxBytes>>20)
	if announced > source.MaxBytes {
		return nil, tooLarge
	}
	data, err := io.ReadAll(io.LimitReader(body, source.MaxBytes+1))
	switch {
	case err != nil:
		return nil, transient{error: fmt.Errorf("the download was cut short after %d bytes: %w", len(data), err)}
	case len(data) > source.MaxBytes:
		return nil, tooLarge
	}
	return data, nil
}
