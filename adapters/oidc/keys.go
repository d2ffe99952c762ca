package oidc

import (
	"context"
	"sync"
	"time"

	"github.com/go-jose/go-jose/v4"

	"github.com/agenthub-go/agenthub/ports"
)

const (
	// freshFor is how long keys are used without asking again. A key that the issuer withdraws works for about this long.
	freshFor = 5 * time.Minute
	// usableFor is how long keys are used while the issuer is down.
	usableFor = time.Hour
	// refreshWait is how long a login waits for keys to replace those that are no longer fresh.
	refreshWait = time.Second
	// An issuer is asked fetchBurst times in a row, and then once in each fetchInterval.
	fetchBurst    = 3
	fetchInterval = 5 * time.Second
)

// issuer caches one issuer's documents.
type issuer struct {
	fetch func() (*documents, error)

	mu      sync.Mutex
	latest  *documents
	failure error
	// fetching is closed when the fetch that is under way ends. It is nil if there is none.
	fetching chan struct{}
	// rested is when the whole burst is available again.
	rested time.Time
}

// documents returns the cached documents, and fetches them if they are old or are the ones that were found lacking.
func (i *issuer) documents(ctx context.Context, lacking *documents) (*documents, error) {
	i.mu.Lock()
	usable := i.latest.youngerThan(usableFor) && i.latest != lacking
	if usable && i.latest.youngerThan(freshFor) {
		defer i.mu.Unlock()
		return i.latest, nil
	}
	fetched := i.startFetch()
	i.mu.Unlock()

	if usable {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, refreshWait)
		defer cancel()
	}
	if fetched != nil {
		select {
		case <-fetched:
		case <-ctx.Done():
		}
	}

	i.mu.Lock()
	defer i.mu.Unlock()
	switch {
	case i.latest.youngerThan(usableFor) && (i.latest != lacking || i.failure == nil):
		return i.latest, nil
	case i.failure != nil:
		return nil, i.failure
	default:
		return nil, ports.ErrIssuerUnavailable
	}
}

// startFetch returns a channel that is closed when a fetch ends, or nil if the issuer was asked too often.
func (i *issuer) startFetch() <-chan struct{} {
	now := time.Now()
	if i.fetching != nil || i.rested.Sub(now) > (fetchBurst-1)*fetchInterval {
		return i.fetching
	}
	if i.rested.Before(now) {
		i.rested = now
	}
	i.rested, i.fetching = i.rested.Add(fetchInterval), make(chan struct{})
	go func() {
		fetched, err := i.fetch()
		i.mu.Lock()
		defer i.mu.Unlock()
		if i.failure = err; err == nil {
			i.latest = fetched
		}
		close(i.fetching)
		i.fetching = nil
	}()
	return i.fetching
}

// keySet is an oidc.KeySet for one token.
type keySet struct {
	issuer *issuer
	signed *jose.JSONWebSignature
	err    error
}

// VerifySignature fetches the keys again if none fits, since the issuer may have rotated them (OpenID Connect Core section 10.1.1).
func (k *keySet) VerifySignature(ctx context.Context, _ string) ([]byte, error) {
	header := k.signed.Signatures[0].Header
	var tried *documents
	for range 2 {
		if tried, k.err = k.issuer.documents(ctx, tried); k.err != nil {
			return nil, k.err
		}
		for _, key := range tried.keys {
			if header.KeyID != "" && key.KeyID != header.KeyID || key.Algorithm != "" && key.Algorithm != header.Algorithm {
				continue
			}
			if payload, err := k.signed.Verify(key); err == nil {
				return payload, nil
			}
		}
	}
	k.err = errSignature
	return nil, k.err
}
