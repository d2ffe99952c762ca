package identity_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/test/property"
)

func TestAPITokenPrefix(t *testing.T) {
	for style, length := range map[identity.TokenStyle]int{identity.StyleLive: len("ah_live_abcd"), identity.StyleShort: len("agt_abcdef")} {
		token := identity.NewAPIToken(style)
		prefix, ok := identity.APITokenPrefix(token)
		assert.True(t, ok)
		assert.Equal(t, token[:length], prefix)
		for _, other := range []string{prefix, token[:length+32], token + "\n", identity.NewClientSecret()} {
			_, ok := identity.APITokenPrefix(other)
			assert.False(t, ok, other)
		}
	}
}

func TestCredentialStatus(t *testing.T) {
	now := stamp.Now()
	for _, c := range []struct {
		credential identity.Credential
		want       identity.CredentialStatus
	}{
		{identity.Credential{}, identity.CredentialActive},
		{identity.Credential{ExpiresAt: now.Add(1)}, identity.CredentialActive},
		{identity.Credential{ExpiresAt: now}, identity.CredentialExpired},
		{identity.Credential{ExpiresAt: now, RevokedAt: now}, identity.CredentialRevoked},
	} {
		assert.Equal(t, c.want, c.credential.Status(now))
		assert.Equal(t, c.want == identity.CredentialActive, c.credential.Live(now))
	}
}

func TestOnlyTheLastSecretAndOneInItsGracePeriodMatch(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		secrets := []string{identity.NewClientSecret()}
		credential := identity.Credential{Hash: identity.HashSecret(secrets[0])}
		var grace time.Duration
		for _, grace = range rapid.SliceOfN(rapid.SampledFrom([]time.Duration{0, time.Hour}), 1, 5).Draw(t, "grace periods") {
			secrets = append(secrets, identity.NewClientSecret())
			var err error
			credential, err = credential.Rotate(secrets[len(secrets)-1], grace, time.Time{})
			require.NoError(t, err)
		}
		for i, secret := range secrets {
			last, previous := i == len(secrets)-1, i == len(secrets)-2
			generation, matches := credential.Match(identity.HashSecret(secret), time.Now())
			require.Equal(t, last || previous && grace > 0, matches)
			if matches {
				require.Equal(t, i, generation)
			}
			_, matches = credential.Match(identity.HashSecret(secret), time.Now().Add(2*time.Hour))
			require.Equal(t, last, matches)
		}
	})
}

func TestRotatingNeverBringsAnOldSecretBack(t *testing.T) {
	now, hash := stamp.Now(), identity.HashSecret("old")
	_, err := identity.Credential{Hash: hash, RevokedAt: now}.Rotate("new", 0, time.Time{})
	require.ErrorIs(t, err, identity.ErrCredentialRevoked)

	expired := identity.Credential{Hash: hash, ExpiresAt: now.Add(-time.Hour)}
	_, err = expired.Rotate("new", 0, time.Time{})
	require.ErrorContains(t, err, "expiresAt is required")
	renewed, err := expired.Rotate("new", time.Hour, now.Add(time.Hour))
	require.NoError(t, err)
	_, matches := renewed.Match(hash, now)
	assert.False(t, matches)
}
