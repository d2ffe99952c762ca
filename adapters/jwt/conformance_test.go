package jwt_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/adapters/jwt"
	"github.com/agenthub-go/agenthub/adapters/vault"
	"github.com/agenthub-go/agenthub/ports"
	"github.com/agenthub-go/agenthub/ports/porttest"
)

func TestConformance(t *testing.T) {
	keys, err := vault.New(make([]byte, 32))
	require.NoError(t, err)
	porttest.Signer(t, func(_ *testing.T, issuer string) ports.Signer {
		return jwt.New(issuer, []byte("the session secret of every node"), keys)
	})
}
