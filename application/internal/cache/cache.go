// Package cache remembers what was read from the database until a notice says it changed.
package cache

import (
	"context"
	"sync/atomic"

	"github.com/maypok86/otter/v2"

	"github.com/agenthub-go/agenthub/domain/fault"
)

const capacity = 100_000

// Cache holds values by key. Failed loads are not remembered. It must not be
// read inside a transaction, whose changes may yet be rolled back.
type Cache[V any] struct {
	values atomic.Pointer[otter.Cache[string, V]]
	load   otter.LoaderFunc[string, V]
}

// New returns a cache that fills itself with load.
func New[V any](load func(ctx context.Context, key string) (V, error)) *Cache[V] {
	c := &Cache[V]{load: load}
	c.Clear()
	return c
}

// Get returns the value, loading it once however many callers miss together.
func (c *Cache[V]) Get(ctx context.Context, key string) (V, error) {
	value, err := c.values.Load().Get(ctx, key, c.load)
	if err != nil && ctx.Err() != nil {
		err = fault.ErrUnavailable.Because(err)
	}
	return value, err
}

// Forget drops the value, and keeps a load that is under way from storing an older one.
func (c *Cache[V]) Forget(key string) { c.values.Load().Invalidate(key) }

// Clear forgets everything. A new cache, unlike an emptied one, cannot be filled by loads under way.
func (c *Cache[V]) Clear() {
	c.values.Store(otter.Must(&otter.Options[string, V]{MaximumSize: capacity}))
}
