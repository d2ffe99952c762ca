package vault_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/adapters/vault"
	"github.com/agenthub-go/agenthub/ports"
	"github.com/agenthub-go/agenthub/ports/porttest"
)

func TestConformance(t *testing.T) {
	porttest.Vault(t, func(t *testing.T, key []byte) ports.Vault {
		v, err := vault.New(key)
		require.NoError(t, err)
		return v
	})
}
