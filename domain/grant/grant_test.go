package grant_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/oauth2"
	"pgregory.net/rapid"

	"github.com/agenthub-go/agenthub/domain/grant"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/test/property"
)

var start = time.Unix(1_800_000_000, 0)

func newGrant(verifier string) (grant.Grant, grant.Proof) {
	g, code := grant.Grant{ClientID: "client", Challenge: oauth2.S256ChallengeFromVerifier(verifier)}.WithCode(start)
	return g, grant.Proof{ClientID: "client", Code: code, Verifier: verifier}
}

func TestACodeLastsAMinuteAndNeedsALongVerifier(t *testing.T) {
	g, proof := newGrant(strings.Repeat("v", 43))
	_, _, err := g.Accept(proof, start.Add(59*time.Second))
	require.NoError(t, err)
	_, _, err = g.Accept(proof, start.Add(time.Minute))
	require.ErrorIs(t, err, identity.ErrInvalidGrant)

	g, proof = newGrant(strings.Repeat("v", 42))
	_, _, err = g.Accept(proof, start)
	require.ErrorIs(t, err, identity.ErrInvalidGrant)
}

func TestOnlyTheNewestRefreshTokenRotatesAndTheOneBeforeRepeatsBriefly(t *testing.T) {
	property.Check(t, func(r *rapid.T) {
		g, proof := newGrant(oauth2.GenerateVerifier())
		g, first, err := g.Accept(proof, start)
		require.NoError(r, err)
		issued, now, rotatedAt := []string{first}, start, start
		for range 20 {
			now = now.Add(rapid.SampledFrom([]time.Duration{0, time.Second, 9 * time.Second, 10 * time.Second, 29 * 24 * time.Hour}).Draw(r, "pause"))
			age := rapid.IntRange(0, min(len(issued)-1, 3)).Draw(r, "age")
			token := issued[len(issued)-1-age]
			family, ok := grant.FamilyHash(token)
			require.True(r, ok && family == g.FamilyHash)
			after, next, err := g.Accept(grant.Proof{ClientID: "client", RefreshToken: token}, now)
			switch idle := now.Sub(rotatedAt); {
			case idle >= 30*24*time.Hour:
				require.True(r, errors.Is(err, identity.ErrInvalidGrant) && !errors.Is(err, grant.ErrReused), err)
			case age == 0:
				require.NoError(r, err)
				require.NotContains(r, issued, next)
				g, issued, rotatedAt = after, append(issued, next), now
			case age == 1 && idle < 10*time.Second:
				require.NoError(r, err)
				require.Equal(r, issued[len(issued)-1], next)
				require.Equal(r, g, after)
			default:
				require.ErrorIs(r, err, grant.ErrReused)
			}
		}
	})
}

func TestARedirectIsHTTPSOrLoopback(t *testing.T) {
	for _, uri := range []string{
		"", "/relative", "javascript:alert(1)", "editor://done", "httpx://app.example.com", "http://app.example.com", "http://localhost.example.com",
		"http://127.0.0.1.example.com", "http://localhost@example.com", "https://user@example.com", "https://example.com/#part", "https://example.com/#",
		"https:example.com", "https:///path", "https://:443", `https://example.com\@other.example.com`, "https://ex\u0430mple.com", "https://ex%D0%B0mple.com",
		"https://example.com/a b", "https://example.com/\n", "https://example.com/" + strings.Repeat("a", 500),
	} {
		_, err := grant.NewClient("", []string{uri})
		assert.ErrorIs(t, err, grant.ErrInvalidRedirect, uri)
	}
}

func TestARedirectMatchesToTheLetterButForALoopbackPort(t *testing.T) {
	client, err := grant.NewClient("", []string{"https://app.example.com/cb?a=1", "http://127.0.0.1:1/cb", "http://[::1]/six", "http://localhost/named"})
	require.NoError(t, err)
	for uri, want := range map[string]bool{
		"https://app.example.com/cb?a=1": true, "http://127.0.0.1:2/cb": true, "http://127.0.0.1/cb": true, "http://[::1]:2/six": true, "http://localhost:2/named": true,

		"": false, "https://app.example.com/cb": false, "https://app.example.com:444/cb?a=1": false, "https://APP.example.com/cb?a=1": false,
		"http://127.0.0.1:2/cb/": false, "http://127.0.0.1:2/cb?b": false, "http://localhost:1/cb": false, "https://127.0.0.1:1/cb": false,
		"http://127.0.0.1:1@example.com/cb": false, "http://127.0.0.1:1/cb/../cb": false,
	} {
		_, err := client.Redirect(uri)
		assert.Equal(t, want, err == nil, uri)
	}
}

func TestADocumentURLIsHTTPSWithAPlainPath(t *testing.T) {
	assert.True(t, grant.IsDocumentURL("https://app.example.com:8443/client.json"))
	for _, id := range []string{"http://app.example.com/c", "https://app.example.com", "https://app.example.com/a/../c", "https://a:b@app.example.com/c", "https://app.example.com/c#d"} {
		assert.False(t, grant.IsDocumentURL(id), id)
	}
}
