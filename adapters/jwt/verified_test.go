package jwt_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/adapters/jwt"
	"github.com/agenthub-go/agenthub/adapters/vault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/ports"
)

func TestAVerifiedTokenCountsOnlyWholeAndWhileItsKeyDoes(t *testing.T) {
	keys, err := vault.New(make([]byte, 32))
	require.NoError(t, err)
	signer := jwt.New("https://hub.example.com", nil, keys)
	key, err := signer.NewKey(identity.ES256)
	require.NoError(t, err)
	require.NoError(t, signer.UseKeys([]identity.SigningKey{key}))
	token, err := signer.Sign(identity.Claims{Use: identity.ForAccess, ID: "j", Subject: "s", CredentialID: "c", ExpiresAt: time.Now().Add(time.Hour)})
	require.NoError(t, err)
	first, err := signer.Verify(token)
	require.NoError(t, err)
	again, err := signer.Verify(token)
	require.NoError(t, err)
	require.Equal(t, first, again)

	_, err = signer.Verify(token[:len(token)-4])
	require.Error(t, err)
	require.NoError(t, signer.UseKeys(nil))
	_, err = signer.Verify(token)
	require.ErrorIs(t, err, ports.ErrUnknownKey)
}
