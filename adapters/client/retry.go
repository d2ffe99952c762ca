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
	firstPause   = 50 * time.Millisecond
	longestPause = 5 * time.Second
)

// fetch makes a call and returns its answer.
func fetch[Answer any](ctx context.Context, c *Client, r request) (Answer, error) {
	var answer Answer
	err := c.call(ctx, r, &answer)
	return answer, err
}

// call makes a request, again and again while that is both safe and hopeful.
func (c *Client) call(ctx context.Context, r request, into any) error {
	var pauses backoff
	giveUp := time.Now().Add(c.retryFor)
	for {
		sent, err := c.attemptLoggedIn(ctx, r, into)
		if err == nil || !isTransient(err) || sent && !r.repeatable && mayHaveActed(err) {
			return err
		}
		pause := pauses.after(err)
		if time.Until(giveUp) < pause {
			return err
		}
		if !sleep(ctx, pause) {
			return errors.Join(ctx.Err(), err)
		}
	}
}

// attemptLoggedIn logs in afresh, once, if the hub no longer takes the session.
func (c *Client) attemptLoggedIn(ctx context.Context, r request, into any) (sent bool, err error) {
	for range 2 {
		var token string
		if token, err = c.bearer(ctx); err != nil {
			return false, err
		}
		err = c.attempt(ctx, r, token, into)
		if refusalIn(err).Status != http.StatusUnauthorized || !c.session.discard(token) {
			break
		}
	}
	return true, err
}

// isTransient reports whether the same request may succeed later.
func isTransient(err error) bool {
	switch refusalIn(err).Status {
	case http.StatusTooManyRequests, http.StatusBadGateway, http.StatusServiceUnavailable, http.StatusGatewayTimeout:
		return true
	}
	_, network := errors.AsType[*url.Error](err)
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	return network && !untrusted && !errors.Is(err, http.ErrSchemeMismatch)
}

// mayHaveActed reports whether the hub may have done the work all the same. That
// holds for a 503 too, which is its answer to a commit whose outcome it never learned.
func mayHaveActed(err error) bool {
	if failure, ok := errors.AsType[*net.OpError](err); ok && failure.Op == "dial" {
		return false
	}
	return refusalIn(err).Status != http.StatusTooManyRequests
}

// backoff doubles its pauses, with jitter so that a fleet does not return as one.
type backoff struct{ ceiling time.Duration }

func (b *backoff) after(err error) time.Duration {
	b.ceiling = min(max(2*b.ceiling, firstPause), longestPause)
	return refusalIn(err).RetryAfter + b.ceiling/2 + rand.N(b.ceiling/2) //nolint:gosec // Jitter needs no secrecy.
}

func sleep(ctx context.Context, pause time.Duration) (finished bool) {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(pause):
		return true
	}
}
