package signin_test

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"encoding/json"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"sync"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/golang-jwt/jwt/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/oauth2"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// issuer signs whatever a test asks for, which a real one would not. test/browser signs in at a real one.
type issuer struct {
	*httptest.Server
	key *ecdsa.PrivateKey
	// codes holds an issuedCode for each.
	codes sync.Map
}

type issuedCode struct{ idToken, challenge string }

func newIssuer(t *testing.T) *issuer {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	require.NoError(t, err)
	mux := http.NewServeMux()
	i := &issuer{Server: httptest.NewServer(mux), key: key}
	t.Cleanup(i.Close)
	serve := func(pattern string, answer func(r *http.Request) (int, any)) {
		mux.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
			status, body := answer(r)
			w.Header().Set("Content-Type", "application/json")
			w.WriteHeader(status)
			assert.NoError(t, json.NewEncoder(w).Encode(body))
		})
	}
	serve("/.well-known/openid-configuration", func(*http.Request) (int, any) {
		return http.StatusOK, map[string]string{"issuer": i.URL, "authorization_endpoint": i.URL + "/auth", "token_endpoint": i.URL + "/token", "jwks_uri": i.URL + "/keys"}
	})
	serve("/keys", func(*http.Request) (int, any) {
		return http.StatusOK, jose.JSONWebKeySet{Keys: []jose.JSONWebKey{{Key: key.Public()}}}
	})
	serve("/token", func(r *http.Request) (int, any) {
		stored, _ := i.codes.LoadAndDelete(r.FormValue("code"))
		code, known := stored.(issuedCode)
		if _, secret, _ := r.BasicAuth(); !known || secret != "hub-secret" || oauth2.S256ChallengeFromVerifier(r.FormValue("code_verifier")) != code.challenge {
			return http.StatusBadRequest, map[string]string{"error": "invalid_grant"}
		}
		return http.StatusOK, map[string]string{"access_token": "unused", "token_type": "Bearer", "id_token": code.idToken}
	})
	return i
}

func (i *issuer) startHub(t *testing.T, store hubtest.Store) *hubtest.Hub {
	return hubtest.Start(t, store, "AGENTHUB_OIDC_ISSUER="+i.URL, "AGENTHUB_OIDC_CLIENT_ID=hub", "AGENTHUB_OIDC_CLIENT_SECRET=hub-secret", "AGENTHUB_OIDC_DOMAINS=Staff.example.com")
}

func account(subject, email string) jwt.MapClaims {
	return jwt.MapClaims{"sub": subject, "email": email, "email_verified": true}
}

// answer starts a sign-in, and returns the parameters that the browser comes back with.
func (i *issuer) answer(t *testing.T, b hubtest.Browser, claims jwt.MapClaims) url.Values {
	t.Helper()
	asked := b.Open(t, "/console/sso?next=/console/w/default/rooms").Redirected()
	all := jwt.MapClaims{"iss": i.URL, "aud": "hub", "nonce": asked.Get("nonce"), "iat": time.Now().Unix(), "exp": time.Now().Add(time.Hour).Unix()}
	maps.Copy(all, claims)
	idToken, err := jwt.NewWithClaims(jwt.SigningMethodES256, all).SignedString(i.key)
	require.NoError(t, err)
	code := rand.Text()
	i.codes.Store(code, issuedCode{idToken, asked.Get("code_challenge")})
	return url.Values{"code": {code}, "state": {asked.Get("state")}, "iss": {i.URL}}
}

func comeBack(t *testing.T, b hubtest.Browser, answer url.Values) hubtest.Response {
	t.Helper()
	return b.Open(t, "/console/sso/callback?"+answer.Encode())
}

// signIn requires the account to get in as the named person.
func (i *issuer) signIn(t *testing.T, hub *hubtest.Hub, claims jwt.MapClaims, name string) hubtest.Browser {
	t.Helper()
	b := hub.NewBrowser()
	require.Equal(t, "/console/w/default/rooms", comeBack(t, b, i.answer(t, b, claims)).Is(http.StatusSeeOther).Header.Get("Location"))
	shows(t, b.Open(t, hub.NewAuthorization(hubtest.CommandLine).Path()), http.StatusOK, "<dd>"+name+"</dd>")
	return b
}

// refuses requires a page that gives the advice, and an audit event with the reason.
func (i *issuer) refuses(t *testing.T, hub *hubtest.Hub, claims jwt.MapClaims, advice, reason string, filter ...string) {
	t.Helper()
	b := hub.NewBrowser()
	shows(t, comeBack(t, b, i.answer(t, b, claims)), http.StatusForbidden, advice)
	assert.False(t, b.IsSignedIn(t))
	assert.Equal(t, reason, lastRefusal(t, hub, filter...))
}
