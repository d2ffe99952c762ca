package access

import (
	"context"
	"maps"
	"sync"
	"time"

	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

// usage gathers when credentials were used, so that no request has to write it.
type usage struct {
	mu     sync.Mutex
	recent map[string]time.Time
	// stored is kept for one more round, for a reader whose query ran just before it was written.
	stored map[string]time.Time
}

func (u *usage) note(credentialID string) {
	u.mu.Lock()
	defer u.mu.Unlock()
	if u.recent == nil {
		u.recent = map[string]time.Time{}
	}
	u.recent[credentialID] = stamp.Now()
}

// AddRecentUse brings LastUsedAt up to date with what this node has not stored yet.
func (a *Authority) AddRecentUse(credentials []identity.Credential) {
	a.usage.mu.Lock()
	defer a.usage.mu.Unlock()
	for i := range credentials {
		c := &credentials[i]
		for _, at := range [...]time.Time{a.usage.stored[c.ID], a.usage.recent[c.ID]} {
			if at.After(c.LastUsedAt) {
				c.LastUsedAt = at
			}
		}
	}
}

func (a *Authority) storeUsage(ctx context.Context) error {
	a.usage.mu.Lock()
	batch := maps.Clone(a.usage.recent)
	a.usage.mu.Unlock()
	if len(batch) > 0 {
		if err := a.store.InTx(ctx, func(ctx context.Context) error { return a.store.Credentials.Touch(ctx, batch) }); err != nil {
			return err
		}
	}
	a.usage.mu.Lock()
	defer a.usage.mu.Unlock()
	a.usage.stored = batch
	maps.DeleteFunc(a.usage.recent, func(id string, at time.Time) bool { return at.Equal(batch[id]) })
	return nil
}
