package oidc_test

import (
	"bytes"
	"context"
	"crypto/ed25519"
	"encoding/json"
	"io"
	"maps"
	"net/http"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/golang-jwt/jwt/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/adapters/oidc"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/ports"
)

const (
	issuerURL = "https://issuer.test"
	silentURL = "https://silent.test"
)

// issuer answers in memory, so that tests can run on synctest's clock. test/workload uses a real one.
type issuer struct {
	ports.Outbound

	mu      sync.Mutex
	keyID   string
	silent  bool
	fetches int
}

func (i *issuer) set(keyID string, silent bool) {
	i.mu.Lock()
	defer i.mu.Unlock()
	i.keyID, i.silent = keyID, silent
}

func (i *issuer) Get(ctx context.Context, url string) (ports.OutboundResponse, error) {
	i.mu.Lock()
	keyID, silent := i.keyID, i.silent || strings.HasPrefix(url, silentURL)
	body, _ := json.Marshal(map[string]string{"issuer": issuerURL, "jwks_uri": issuerURL + "/keys", "token_endpoint": issuerURL + "/token"})
	if url == issuerURL+"/keys" {
		i.fetches++
		key, _ := json.Marshal(jose.JSONWebKey{KeyID: keyID, Key: keyOf(keyID).Public()})
		body = []byte(`{"keys": [{"kty": "unheard-of"}, {"kty": "oct", "k": "c2VjcmV0"}, ` + string(key) + `]}`)
	}
	i.mu.Unlock()
	if silent {
		<-ctx.Done()
		return ports.OutboundResponse{}, ports.ErrNoAnswer
	}
	return ports.OutboundResponse{Status: http.StatusOK, Body: io.NopCloser(bytes.NewReader(body))}, nil
}

func keyOf(id string) ed25519.PrivateKey {
	return ed25519.NewKeyFromSeed(bytes.Repeat([]byte(id[:1]), 32))
}

func claims(changes jwt.MapClaims) jwt.MapClaims {
	all := jwt.MapClaims{"iss": issuerURL, "sub": "job", "aud": "hub", "exp": time.Now().Add(time.Minute).Unix()}
	maps.Copy(all, changes)
	maps.DeleteFunc(all, func(_ string, value any) bool { return value == nil })
	return all
}

func sign(keyID string, changes jwt.MapClaims) string {
	token := jwt.NewWithClaims(jwt.SigningMethodEdDSA, claims(changes))
	token.Header["kid"] = keyID
	signed, _ := token.SignedString(keyOf(keyID))
	return signed
}

func TestVerify(t *testing.T) {
	issuers := oidc.New(&issuer{keyID: "a"})
	assertion, err := issuers.Verify(t.Context(), issuerURL, sign("a", jwt.MapClaims{"ref": "main", "run": 7}))
	require.NoError(t, err)
	assert.Equal(t, "job", assertion.Subject)
	assert.Equal(t, []string{"hub"}, assertion.Audience)
	assert.JSONEq(t, `"main"`, string(assertion.Claims["ref"]))
	endpoints, err := issuers.Endpoints(t.Context(), issuerURL)
	require.NoError(t, err)
	assert.Equal(t, issuerURL+"/token", endpoints.Token)

	unsigned, _ := jwt.NewWithClaims(jwt.SigningMethodNone, claims(nil)).SignedString(jwt.UnsafeAllowNoneSignatureType)
	shared, _ := jwt.NewWithClaims(jwt.SigningMethodHS256, claims(nil)).SignedString([]byte("secret"))
	soon := time.Now().Add(3 * time.Minute).Unix()
	for token, why := range map[string]string{
		unsigned: "not a JWT signed", shared: "not a JWT signed", "text": "not a JWT signed", strings.Repeat("a", 40_000): "longer than",
		sign("b", nil): "None of the issuer's keys",
		sign("a", jwt.MapClaims{"iss": issuerURL + "/"}): "another issuer",
		sign("a", jwt.MapClaims{"sub": nil}):             "no subject",
		sign("a", jwt.MapClaims{"exp": nil}):             "no expiry",
		sign("a", jwt.MapClaims{"exp": 1}):               "has expired",
		sign("a", jwt.MapClaims{"nbf": soon}):            "not valid yet",
		sign("a", jwt.MapClaims{"iat": soon}):            "not valid yet",
	} {
		_, err := issuers.Verify(t.Context(), issuerURL, token)
		require.ErrorIs(t, err, identity.ErrInvalidGrant, why)
		require.ErrorContains(t, err, why)
	}
	_, err = issuers.Verify(t.Context(), "https://other.test", sign("a", nil))
	require.ErrorIs(t, err, ports.ErrIssuerUnavailable)
	require.ErrorContains(t, err, "names another issuer")
}

func TestKeysFollowTheIssuer(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		server := &issuer{keyID: "a"}
		issuers := oidc.New(server)
		verify := func(keyID string) error {
			_, err := issuers.Verify(t.Context(), issuerURL, sign(keyID, nil))
			return err
		}
		require.NoError(t, verify("a"))
		require.NoError(t, verify("a"))
		assert.Equal(t, 1, server.fetches)

		server.set("b", false)
		require.NoError(t, verify("b"), "a new key works at once")
		for range 100 {
			require.ErrorIs(t, verify("x"), identity.ErrInvalidGrant)
			time.Sleep(100 * time.Millisecond)
		}
		assert.Equal(t, 4, server.fetches, "three in a row, then one in five seconds")

		server.set("c", false)
		time.Sleep(5 * time.Minute)
		require.ErrorIs(t, verify("b"), identity.ErrInvalidGrant, "a withdrawn key stops working")

		server.set("c", true)
		time.Sleep(10 * time.Minute)
		began := time.Now()
		require.NoError(t, verify("c"), "known keys outlast a short outage")
		assert.Equal(t, time.Second, time.Since(began))
		time.Sleep(time.Hour)
		require.ErrorIs(t, verify("c"), ports.ErrIssuerUnavailable)
	})
}

func TestASilentIssuerHoldsUpNoOther(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		issuers := oidc.New(&issuer{keyID: "a"})
		failed := make(chan error)
		go func() {
			_, err := issuers.Verify(t.Context(), silentURL, sign("a", nil))
			failed <- err
		}()
		synctest.Wait()
		began := time.Now()
		_, err := issuers.Verify(t.Context(), issuerURL, sign("a", nil))
		require.NoError(t, err)
		assert.Zero(t, time.Since(began))
		require.ErrorContains(t, <-failed, "did not answer in time")
	})
}
