package jwt_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/adapters/jwt"
	"github.com/agenthub-go/agenthub/adapters/vault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

// BenchmarkSign signs access tokens on every core, which is the most that the token route could ever issue.
func BenchmarkSign(b *testing.B) {
	keys, err := vault.New(make([]byte, 32))
	require.NoError(b, err)
	claims := identity.Claims{
		Use: identity.ForAccess, ID: stamp.NewID(), Subject: stamp.NewID(), CredentialID: stamp.NewID(),
		Scopes: identity.AdminScopes, IssuedAt: time.Now(), ExpiresAt: time.Now().Add(time.Hour),
	}
	for _, algorithm := range []identity.Algorithm{identity.RS256, identity.ES256} {
		signer := jwt.New("https://hub.example.com", nil, keys)
		key, err := signer.NewKey(algorithm)
		require.NoError(b, err)
		require.NoError(b, signer.UseKeys([]identity.SigningKey{key}))
		b.Run(string(algorithm), func(b *testing.B) {
			b.RunParallel(func(pb *testing.PB) {
				for pb.Next() {
					if _, err := signer.Sign(claims); err != nil {
						b.Error(err)
					}
				}
			})
			b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "tokens/s")
		})
	}
}
