package hubtest

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"encoding/json"
	"maps"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/golang-jwt/jwt/v5"
	"github.com/stretchr/testify/require"
)

// AllowLoopback is the setting with which a hub may call an Issuer.
const AllowLoopback = "AGENTHUB_OUTBOUND_ALLOW=127.0.0.1/32"

// Issuer is an outside issuer of workloads' JWTs, on loopback.
type Issuer struct {
	*httptest.Server
	key *ecdsa.PrivateKey
}

// NewIssuer starts an issuer for this test.
func NewIssuer(t testing.TB) *Issuer {
	t.Helper()
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	require.NoError(t, err)
	routes := http.NewServeMux()
	routes.HandleFunc("/.well-known/openid-configuration", func(w http.ResponseWriter, r *http.Request) {
		_ = json.NewEncoder(w).Encode(map[string]string{"issuer": "http://" + r.Host, "jwks_uri": "http://" + r.Host + "/keys"})
	})
	routes.HandleFunc("/keys", func(w http.ResponseWriter, _ *http.Request) {
		_ = json.NewEncoder(w).Encode(jose.JSONWebKeySet{Keys: []jose.JSONWebKey{{Key: key.Public()}}})
	})
	issuer := &Issuer{Server: httptest.NewServer(routes), key: key}
	t.Cleanup(issuer.Close)
	return issuer
}

// Sign returns an hour's JWT of the subject "job" for the hub, with the changes made to those claims.
func (i *Issuer) Sign(t testing.TB, hub *Hub, changes jwt.MapClaims) string {
	t.Helper()
	claims := jwt.MapClaims{"iss": i.URL, "sub": "job", "aud": hub.Issuer(), "exp": time.Now().Add(time.Hour).Unix()}
	maps.Copy(claims, changes)
	signed, err := jwt.NewWithClaims(jwt.SigningMethodES256, claims).SignedString(i.key)
	require.NoError(t, err)
	return signed
}

// Trust lets the issuer's subject "job" log in as the agent, and returns the trust's path.
func (i *Issuer) Trust(t testing.TB, hub *Hub, agent Agent) string {
	t.Helper()
	created := hub.Admin.Post(t, agent.Path("/trusts"), `{"issuer":?,"subject":"job"}`, i.URL)
	return agent.Path("/trusts/" + Read[struct{ ID string }](created, http.StatusCreated).ID)
}

// Login returns a client with a new token, for an agent that has the trust.
func (i *Issuer) Login(t testing.TB, hub *Hub, agent Agent, fields ...string) Client {
	t.Helper()
	return hub.As(Read[AccessToken](hub.TryAssertion(t, agent.ID, i.Sign(t, hub, nil), fields...), http.StatusOK).Token)
}

// TryAssertion asks for an access token by the JWT bearer grant, with more form fields as names and values in turn.
func (h *Hub) TryAssertion(t testing.TB, clientID, assertion string, fields ...string) Response {
	t.Helper()
	return h.As("").PostForm(t, "/api/v1/token",
		append(fields, "grant_type", "urn:ietf:params:oauth:grant-type:jwt-bearer", "client_id", clientID, "assertion", assertion)...)
}

// TryDelegate asks to exchange the client's token, with more form fields as names and values in turn.
func (c Client) TryDelegate(t testing.TB, fields ...string) Response {
	t.Helper()
	return Client{url: c.url}.PostForm(t, "/api/v1/token",
		append(fields, "grant_type", "urn:ietf:params:oauth:grant-type:token-exchange", "subject_token", c.Token)...)
}

// Delegate returns a client with a delegated token.
func (c Client) Delegate(t testing.TB, fields ...string) Client {
	t.Helper()
	return Client{url: c.url, Token: Read[AccessToken](c.TryDelegate(t, fields...), http.StatusOK).Token}
}
