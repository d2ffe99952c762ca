package porttest

import (
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/ports"
)

// TokenHasher checks an adapter of [ports.TokenHasher]. Each call of open returns a new
// hasher with the 32-byte key, as a restarted hub or another node would have.
func TokenHasher(t *testing.T, open func(t *testing.T, key []byte) ports.TokenHasher) {
	t.Helper()
	hasher, restarted := open(t, testKey(1)), open(t, testKey(1))
	token := identity.NewAPIToken(identity.StyleLive)
	// The tokens differ only after 72 bytes, which is where bcrypt stops reading.
	wrong := token + "x"
	hash, err := hasher.Hash(t.Context(), token)
	require.NoError(t, err)

	t.Run("a hash is salted, and is text that hides the token", func(t *testing.T) {
		again, err := hasher.Hash(t.Context(), token)
		require.NoError(t, err)
		assert.NotEqual(t, hash, again)
		assertStorable(t, hash)
		assert.NotContains(t, hash, token[len(token)-16:])
	})
	t.Run("only the right token matches, on any node and at the same time", func(t *testing.T) {
		var calls sync.WaitGroup
		for _, verifier := range []ports.TokenHasher{hasher, restarted, restarted} {
			for _, given := range []string{token, wrong} {
				calls.Go(func() {
					matches, err := verifier.Verify(t.Context(), given, hash)
					if assert.NoError(t, err) {
						assert.Equal(t, given == token, matches)
					}
				})
			}
		}
		calls.Wait()
	})
	t.Run("a token that was verified matches no other hash", func(t *testing.T) {
		other, err := hasher.Hash(t.Context(), wrong)
		require.NoError(t, err)
		for _, stored := range []string{other, "", "not a hash", token} {
			matches, _ := hasher.Verify(t.Context(), token, stored) // a malformed hash may also be an error
			assert.False(t, matches, stored)
		}
	})
	t.Run("the quick check depends on the token and the key", func(t *testing.T) {
		check := hasher.QuickCheck(token)
		assertStorable(t, check)
		assert.Equal(t, check, restarted.QuickCheck(token))
		assert.NotEqual(t, check, hasher.QuickCheck(wrong))
		assert.NotEqual(t, check, open(t, testKey(2)).QuickCheck(token))
	})
}
