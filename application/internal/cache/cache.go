// Package cache remembers what was read from the database until a notice says it changed.
package cache

import (
	"context"
	"time"

	"github.com/agenthub-go/agenthub/domain/fault"
)

const capacity = 100_000

// Cache holds values by key. Failed loads are not remembered. It must not be
// read inside a transaction, whose changes may yet be rolled back.
type Cache[V any] struct{ values loading }

// New returns a cache that fills itself with load.
func New[V any](load func(ctx context.Context, key string) (V, error)) *Cache[V] {
	return &Cache[V]{values: newLoading(func(ctx context.Context, key string) (any, error) { return load(ctx, key) })}
}

// Get returns the value, loading it once however many callers miss together.
func (c *Cache[V]) Get(ctx context.Context, key string) (V, error) {
	loaded, err := c.values.get(ctx, key)
	if err != nil && ctx.Err() != nil {
		err = fault.ErrUnavailable.Because(err)
	}
	value, _ := loaded.(V)
	return value, err
}

// Forget drops the value, and keeps a load that is under way from storing an older one.
func (c *Cache[V]) Forget(key string) { c.values.forget(key) }

// Clear forgets everything, and keeps the loads that are under way from storing anything.
func (c *Cache[V]) Clear() { c.values.clear() }

// Expiring returns a function that gives the value of a key, and makes the value on first use.
// A value is dropped when it has not been used for the duration, or to keep to the size.
func Expiring[K comparable, V any](size int, unusedFor time.Duration, create func(key K) V) func(key K) V {
	get := newExpiring(size, unusedFor, func(key any) any { return create(key.(K)) })
	return func(key K) V { return get(key).(V) }
}
