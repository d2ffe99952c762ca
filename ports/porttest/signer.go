package porttest

import (
	"encoding/base64"
	"encoding/json"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/ports"
)

// Signer checks an adapter of [ports.Signer]. Each call of open returns a new signer for the issuer, with no keys
// in use. All of them must have the same session secret and open each other's keys, as the nodes of one hub do.
func Signer(t *testing.T, open func(t *testing.T, issuer string) ports.Signer) {
	t.Helper()
	for _, algorithm := range []identity.Algorithm{identity.RS256, identity.ES256} {
		f := signerFixture{open: open}
		for _, key := range []*identity.SigningKey{&f.first, &f.second} {
			var err error
			*key, err = open(t, testIssuer).NewKey(algorithm)
			require.NoError(t, err)
			require.Equal(t, algorithm, key.Algorithm)
		}
		require.NotEqual(t, f.first.ID, f.second.ID)
		for name, check := range map[string]func(*testing.T, signerFixture){
			"another node reads the claims":        signerKeepsClaims,
			"only the hub's own tokens are valid":  signerRejectsOtherTokens,
			"a replaced key works while published": signerRotatesKeys,
		} {
			t.Run(string(algorithm)+"/"+name, func(t *testing.T) { check(t, f) })
		}
	}
}

const testIssuer = "https://hub.example.com"

type signerFixture struct {
	open          func(t *testing.T, issuer string) ports.Signer
	first, second identity.SigningKey
}

func (f signerFixture) node(t *testing.T, issuer string, keys ...identity.SigningKey) ports.Signer {
	t.Helper()
	signer := f.open(t, issuer)
	require.NoError(t, signer.UseKeys(keys))
	return signer
}

// newClaims returns claims that have expired, because checking the expiry is the caller's job.
func newClaims(use identity.TokenUse) identity.Claims {
	issuedAt := time.Unix(1_700_000_000, 0)
	claims := identity.Claims{
		Use: use, ID: stamp.NewID(), Subject: stamp.NewID(), CredentialID: stamp.NewID(),
		Scopes: identity.MessagesRead | identity.AdminWrite, IssuedAt: issuedAt, ExpiresAt: issuedAt.Add(time.Hour),
	}
	if use == identity.ForSession {
		claims.Role = identity.RoleAdmin
	} else {
		claims.WorkspaceID, claims.Generation, claims.Audience = stamp.NewID(), 3, []string{"https://api.example.com"}
	}
	return claims
}

func sign(t *testing.T, signer ports.Signer, claims identity.Claims) string {
	t.Helper()
	token, err := signer.Sign(claims)
	require.NoError(t, err)
	require.Equal(t, 2, strings.Count(token, "."), "a JWT has three parts")
	return token
}

func signerKeepsClaims(t *testing.T, f signerFixture) {
	signer, other := f.node(t, testIssuer, f.first), f.node(t, testIssuer, f.first)
	for use, keyID := range map[identity.TokenUse]string{identity.ForSession: "", identity.ForAccess: f.first.ID} {
		for _, scopes := range []identity.Scopes{0, identity.MessagesRead | identity.AdminWrite} {
			want := newClaims(use)
			want.Scopes = scopes
			got, err := other.Verify(sign(t, signer, want))
			require.NoError(t, err)
			want.KeyID, got.IssuedAt, got.ExpiresAt = keyID, got.IssuedAt.Local(), got.ExpiresAt.Local()
			assert.Equal(t, want, got)
		}
	}
}

func signerRejectsOtherTokens(t *testing.T, f signerFixture) {
	signer := f.node(t, testIssuer, f.first)
	rejected := map[string]string{
		"empty":          "",
		"not a JWT":      "a.b.c",
		"for the relay":  sign(t, signer, newClaims(identity.ForRelay)),
		"another issuer": sign(t, f.node(t, "https://other.example.com", f.first), newClaims(identity.ForAccess)),
	}
	for name, use := range map[string]identity.TokenUse{"session": identity.ForSession, "access token": identity.ForAccess} {
		one, two := strings.Split(sign(t, signer, newClaims(use)), "."), strings.Split(sign(t, signer, newClaims(use)), ".")
		rejected[name+" with other claims"] = one[0] + "." + two[1] + "." + one[2]
		rejected[name+" without a signature"] = one[0] + "." + one[1] + "."
		rejected[name+" with the algorithm none"] = base64.RawURLEncoding.EncodeToString([]byte(`{"alg":"none","typ":"JWT"}`)) + "." + one[1] + "."
	}
	for name, token := range rejected {
		_, err := signer.Verify(token)
		assert.Error(t, err, name)
	}
}

func signerRotatesKeys(t *testing.T, f signerFixture) {
	signer, behind := f.node(t, testIssuer, f.first), f.node(t, testIssuer, f.first)
	oldToken, oldKey := sign(t, signer, newClaims(identity.ForAccess)), f.first

	oldKey.PublishedUntil = time.Now().Add(time.Hour)
	require.NoError(t, signer.UseKeys([]identity.SigningKey{oldKey, f.second}))
	newToken := sign(t, signer, newClaims(identity.ForAccess))
	for token, keyID := range map[string]string{oldToken: oldKey.ID, newToken: f.second.ID} {
		claims, err := signer.Verify(token)
		require.NoError(t, err)
		assert.Equal(t, keyID, claims.KeyID)
	}
	assert.ElementsMatch(t, []string{oldKey.ID, f.second.ID}, publishedKeyIDs(t, signer))
	_, err := behind.Verify(newToken)
	require.ErrorIs(t, err, ports.ErrUnknownKey, "this error makes a node load the keys again")

	oldKey.PublishedUntil = time.Now().Add(-time.Second)
	for _, keys := range [][]identity.SigningKey{{oldKey, f.second}, {f.second}} {
		require.NoError(t, signer.UseKeys(keys))
		_, err = signer.Verify(oldToken)
		require.ErrorIs(t, err, ports.ErrUnknownKey)
		assert.Equal(t, []string{f.second.ID}, publishedKeyIDs(t, signer))
	}
}

func publishedKeyIDs(t *testing.T, signer ports.Signer) (ids []string) {
	t.Helper()
	var set struct {
		Keys []struct{ Kid, Kty, D, K string }
	}
	require.NoError(t, json.Unmarshal(signer.KeySet(), &set))
	for _, key := range set.Keys {
		assert.Contains(t, []string{"RSA", "EC"}, key.Kty)
		assert.Empty(t, key.D+key.K, "the key set must hold only public keys")
		ids = append(ids, key.Kid)
	}
	return ids
}
