package porttest

import (
	"bytes"
	"slices"
	"sync"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/ports"
)

// Vault checks an adapter of [ports.Vault]. Each call of open returns a new vault
// with the 32-byte key, as a restarted hub or another node would have.
func Vault(t *testing.T, open func(t *testing.T, key []byte) ports.Vault) {
	t.Helper()
	vault, restarted := open(t, testKey(1)), open(t, testKey(1))
	secret := []byte("a secret that is long enough to find")
	sealed := vault.Seal(secret, "label")

	t.Run("any bytes come back, on any node and at the same time", func(t *testing.T) {
		var calls sync.WaitGroup
		for _, original := range []string{"", "\x00\xff", awkwardText, string(bytes.Repeat(secret, 200))} {
			calls.Go(func() {
				given := []byte(original)
				opened, err := restarted.Open(vault.Seal(given, awkwardText), awkwardText)
				if assert.NoError(t, err) {
					assert.Equal(t, original, string(opened))
				}
				assert.Equal(t, original, string(given), "Seal must not change its argument")
			})
		}
		calls.Wait()
	})
	t.Run("the sealed form hides the secret, and can be opened twice", func(t *testing.T) {
		assert.NotContains(t, string(sealed), string(secret))
		for range 2 {
			opened, err := vault.Open(sealed, "label")
			require.NoError(t, err)
			assert.Equal(t, secret, opened)
		}
	})
	t.Run("another key or label fails", func(t *testing.T) {
		_, err := open(t, testKey(2)).Open(sealed, "label")
		require.Error(t, err)
		for _, label := range []string{"", "Label", "label "} {
			_, err = vault.Open(sealed, label)
			assert.Error(t, err, "label %q", label)
		}
	})
	t.Run("changed or missing bytes fail", func(t *testing.T) {
		for i := range sealed {
			changed := slices.Clone(sealed)
			changed[i] ^= 0x80
			_, err := vault.Open(changed, "label")
			require.Error(t, err, "byte %d changed", i)
			_, err = vault.Open(sealed[:i], "label")
			require.Error(t, err, "only %d bytes", i)
		}
	})
}

func testKey(fill byte) []byte { return bytes.Repeat([]byte{fill}, 32) }

// assertStorable checks a value that a store keeps in a text column.
func assertStorable(t *testing.T, text string) {
	t.Helper()
	assert.NotEmpty(t, text)
	assert.True(t, utf8.ValidString(text), "%q is not UTF-8", text)
	assert.NotContains(t, text, "\x00")
}
