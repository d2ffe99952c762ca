package client

import (
	"context"
	"crypto/tls"
	"errors"
	"math/rand/v2"
	"net"
	"net/http"
	"net/url"
	"time"
)

const (
	minRetryDelay = 50 * time.Millisecond
	maxRetryDelay = 5 * time.Second
)

// fetch makes a call and returns its answer.
func fetch[Answer any](ctx context.Context, c *Client, r request) (Answer, error) {
	var answer Answer
	err := c.call(ctx, r, &answer)
	return answer, err
}

// call makes a request, and retries while the error is temporary and a retry is safe.
func (c *Client) call(ctx context.Context, r request, into any) error {
	var delays backoff
	deadline := time.Now().Add(c.retryFor)
	for {
		sent, err := c.attemptLoggedIn(ctx, r, into)
		if err == nil || !isTransient(err) || sent && !r.idempotent && mayHaveSucceeded(err) {
			return err
		}
		delay := delays.next(err)
		if time.Until(deadline) < delay {
			return err
		}
		if !sleep(ctx, delay) {
			return errors.Join(ctx.Err(), err)
		}
	}
}

// attemptLoggedIn makes one attempt. If the hub rejects the session token, it logs in again and makes one more.
func (c *Client) attemptLoggedIn(ctx context.Context, r request, into any) (sent bool, err error) {
	for range 2 {
		var token string
		if token, err = c.bearer(ctx); err != nil {
			return false, err
		}
		err = c.attempt(ctx, r, token, into)
		if asError(err).Status != http.StatusUnauthorized || !c.session.discard(token) {
			break
		}
	}
	return true, err
}

// isTransient reports whether the same request may succeed later.
func isTransient(err error) bool {
	switch asError(err).Status {
	case http.StatusTooManyRequests, http.StatusBadGateway, http.StatusServiceUnavailable, http.StatusGatewayTimeout:
		return true
	}
	_, network := errors.AsType[*url.Error](err)
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	return network && !untrusted && !errors.Is(err, http.ErrSchemeMismatch)
}

// mayHaveSucceeded reports whether the hub may have carried out the request despite the error. That includes
// a 503, which the hub returns when it does not know whether a commit succeeded.
func mayHaveSucceeded(err error) bool {
	if failure, ok := errors.AsType[*net.OpError](err); ok && failure.Op == "dial" {
		return false
	}
	return asError(err).Status != http.StatusTooManyRequests
}

// backoff doubles the delay between retries. Jitter keeps many clients from retrying at the same moment.
type backoff struct{ ceiling time.Duration }

func (b *backoff) next(err error) time.Duration {
	b.ceiling = min(max(2*b.ceiling, minRetryDelay), maxRetryDelay)
	return asError(err).RetryAfter + b.ceiling/2 + rand.N(b.ceiling/2) //nolint:gosec // Jitter does not need secure random numbers.
}

func sleep(ctx context.Context, delay time.Duration) (finished bool) {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(delay):
		return true
	}
}
