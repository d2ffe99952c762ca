package cache_test

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/application/internal/cache"
)

// Immediate revocation rests on this: a read that began before a change must not be remembered after its notice.
func TestALoadThatANoticeOvertakesIsNotRemembered(t *testing.T) {
	for name, drop := range map[string]func(*cache.Cache[string]){
		"Forget": func(c *cache.Cache[string]) { c.Forget("key") },
		"Clear":  (*cache.Cache[string]).Clear,
	} {
		stored := make(chan string)
		c := cache.New(func(context.Context, string) (string, error) { return <-stored + <-stored, nil })
		go func() {
			stored <- "active" // the load has begun
			drop(c)
			stored <- ""
			stored <- "revoked"
			close(stored)
		}()
		_, err := c.Get(t.Context(), "key")
		require.NoError(t, err)
		value, err := c.Get(t.Context(), "key")
		require.NoError(t, err)
		assert.Equal(t, "revoked", value, name)
	}
}
