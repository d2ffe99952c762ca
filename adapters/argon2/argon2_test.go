package argon2

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/domain/fault"
)

func TestATokenIsHashedOnceAndOnlyInAFreeSlot(t *testing.T) {
	hash, err := New([]byte("key")).Hash(t.Context(), "token")
	require.NoError(t, err)
	assert.Contains(t, hash, "$argon2id$v=19$m=19456,t=2,p=1$")

	restarted := New([]byte("key")).(*hasher)
	for token, want := range map[string]bool{"token": true, "other": false} {
		right, err := restarted.Verify(t.Context(), token, hash)
		require.NoError(t, err)
		assert.Equal(t, want, right, token)
	}

	for range cap(restarted.slots) {
		restarted.slots <- struct{}{}
	}
	right, err := restarted.Verify(t.Context(), "token", hash)
	require.NoError(t, err)
	assert.True(t, right, "a known token needs no slot")
	gone, leave := context.WithCancel(t.Context())
	leave()
	_, err = restarted.Hash(gone, "token")
	assert.ErrorIs(t, err, fault.ErrUnavailable)
}

func TestTheQuickCheckDependsOnTokenAndKey(t *testing.T) {
	check := New([]byte("key")).QuickCheck("token")
	assert.Len(t, check, 16)
	assert.NotEqual(t, check, New([]byte("key")).QuickCheck("other"))
	assert.NotEqual(t, check, New([]byte("another key")).QuickCheck("token"))
}
