package cache

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/maypok86/otter/v2"
)

// This file keeps otter's generic types out of the package's API, which is why its values are untyped. The compiler
// builds a generic type again in every package that can reach it: for otter, about 20 MB and two seconds each.

type loading interface {
	get(ctx context.Context, key string) (any, error)
	forget(key string)
	clear()
}

type otterCache struct {
	values atomic.Pointer[otter.Cache[string, any]]
	load   otter.LoaderFunc[string, any]
}

//go:noinline
func newLoading(load func(ctx context.Context, key string) (any, error)) loading {
	c := &otterCache{load: load}
	c.clear()
	return c
}

func (c *otterCache) get(ctx context.Context, key string) (any, error) {
	return c.values.Load().Get(ctx, key, c.load)
}

func (c *otterCache) forget(key string) { c.values.Load().Invalidate(key) }

// clear makes a new cache, which unlike an emptied one cannot be filled by loads under way.
func (c *otterCache) clear() {
	c.values.Store(otter.Must(&otter.Options[string, any]{MaximumSize: capacity}))
}

//go:noinline
func newExpiring(size int, unusedFor time.Duration, create func(key any) any) func(key any) any {
	values := otter.Must(&otter.Options[any, any]{MaximumSize: size, ExpiryCalculator: otter.ExpiryAccessing[any, any](unusedFor)})
	return func(key any) any {
		value, _ := values.ComputeIfAbsent(key, func() (any, bool) { return create(key), false })
		return value
	}
}
