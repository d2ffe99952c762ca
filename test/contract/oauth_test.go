package contract_test

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"encoding/base64"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func grantRequest(credential hubtest.Credential) hubtest.Request {
	return post("/api/v1/token", `{"grant_type":"client_credentials","client_id":?,"client_secret":?}`, credential.ClientID, credential.ClientSecret)
}

func byBasic(hub *hubtest.Hub, credential hubtest.Credential) hubtest.Client {
	return hub.As("").With("Authorization", "Basic "+base64.StdEncoding.EncodeToString([]byte(credential.ClientID+":"+credential.ClientSecret)))
}

type introspection struct {
	Active     bool
	Sub, Scope string
	ClientID   string `json:"client_id"`
	Exp        int64
}

func TestAnAccessTokenIsAnRFC9068JWT(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		agent := hub.NewAgent(t)
		for _, response := range []hubtest.Response{
			hub.TryGrant(t, agent.Credential),
			hub.As("a-stale-bearer-token").Do(t, grantRequest(agent.Credential)),
			byBasic(hub, agent.Credential).PostForm(t, "/api/v1/token", "grant_type", "client_credentials"),
		} {
			token := ok[hubtest.AccessToken](response)
			parsed, body := inspect(t, token.Token)
			assert.Equal(t, 3600, token.ExpiresIn)
			assert.ElementsMatch(t, clientScopes, strings.Fields(token.Scope))
			assert.Equal(t, "at+jwt", parsed.Header["typ"])
			assert.Equal(t, []string{hub.Issuer(), agent.ID, agent.ID, agent.Credential.CredentialID, "default", token.Scope},
				[]string{body.Issuer, body.Subject, body.ClientID, body.CID, body.WorkspaceID, body.Scope})
			assert.Equal(t, jwt.ClaimStrings{hub.Issuer()}, body.Audience)
			assert.Equal(t, time.Hour, body.lifetime())
			assert.NotEmpty(t, body.ID)
		}
		assert.Equal(t, "agents:read", ok[hubtest.AccessToken](hub.TryGrant(t, agent.Credential, "scope", "agents:read")).Scope)
	})
}

func TestTheTokenRouteFailsAsRFC6749Says(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		agent, suspended := hub.NewAgent(t), hub.NewAgent(t)
		hub.Admin.Patch(t, suspended.Path(""), `{"status":"suspended"}`).Is(http.StatusOK)
		failure := func(response hubtest.Response, status int) hubtest.Failure {
			return hubtest.Read[hubtest.Failure](response, status)
		}
		basic := byBasic(hub, agent.Credential)
		for want, response := range map[string]hubtest.Response{
			"invalid_request":        basic.PostForm(t, "/api/v1/token"),
			"unsupported_grant_type": basic.PostForm(t, "/api/v1/token", "grant_type", "password"),
			"invalid_scope":          hub.TryGrant(t, agent.Credential, "scope", "agents:read everything"),
			"invalid_target":         hub.TryGrant(t, agent.Credential, "resource", "not a URI"),
		} {
			assert.Equal(t, want, failure(response, http.StatusBadRequest).Error)
		}
		hub.TryGrant(t, suspended.Credential).Fails(http.StatusForbidden, "AGENT_NOT_ACTIVE")

		// Without the right secret, a caller cannot tell whether a client exists or how it fares.
		var failures []hubtest.Failure
		for _, id := range []string{agent.ID, suspended.ID, unknownID, "nobody"} {
			wrong := hubtest.Credential{ClientID: id, ClientSecret: "sk_live_" + strings.Repeat("0", 64)}
			failures = append(failures, failure(hub.TryGrant(t, wrong), http.StatusUnauthorized))
			assert.Equal(t, failures[0], failures[len(failures)-1])
			challenged := byBasic(hub, wrong).PostForm(t, "/api/v1/token", "grant_type", "client_credentials").Is(http.StatusUnauthorized)
			assert.Regexp(t, "^Basic", challenged.Header.Get("WWW-Authenticate"))
		}
		assert.Equal(t, "invalid_client", failures[0].Error)
		hub.TryGrant(t, hubtest.Credential{ClientID: agent.ID, ClientSecret: suspended.Credential.ClientSecret}).Is(http.StatusUnauthorized)
	})
}

func TestIntrospectionAndRevocation(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		const introspect, revoke = "/api/v1/token/introspect", "/api/v1/token/revoke"
		owner, service := hub.NewAgent(t), hub.NewAgent(t)
		for _, subject := range []hubtest.Client{hub.Grant(t, owner.Credential), hub.Login(t, hub.NewAPIToken(t, owner.Agent).Secret)} {
			_, body := inspect(t, subject.Token)
			for _, response := range []hubtest.Response{
				service.PostForm(t, introspect, "token", subject.Token, "token_type_hint", "access_token"),
				byBasic(hub, service.Credential).PostForm(t, introspect, "token", subject.Token),
				hub.As("").PostForm(t, introspect, "token", subject.Token, "client_id", service.ID, "client_secret", service.Credential.ClientSecret),
			} {
				assert.Equal(t, introspection{Active: true, Sub: owner.ID, ClientID: owner.ID, Scope: body.Scope, Exp: body.ExpiresAt.Unix()}, ok[introspection](response))
			}
			for range 2 {
				owner.PostForm(t, revoke, "token", subject.Token).Is(http.StatusOK)
			}
			assert.JSONEq(t, `{"active":false}`, string(service.PostForm(t, introspect, "token", subject.Token).Is(http.StatusOK).Body))
			becomesRefused(t, subject)
		}
		assert.JSONEq(t, `{"active":false}`, string(service.PostForm(t, introspect, "token", "garbage").Is(http.StatusOK).Body))
		owner.PostForm(t, revoke, "token", "garbage").Is(http.StatusOK)
		for _, path := range []string{introspect, revoke} {
			assert.Equal(t, "invalid_request", owner.PostForm(t, path).Fails(http.StatusBadRequest, "VALIDATION_ERROR").Error)
		}
		hub.Admin.PostForm(t, revoke, "token", service.Token).Is(http.StatusOK)
		becomesRefused(t, service.Client)
	})
}

func TestTheHubAcceptsOnlyTokensMeantForIt(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		agent := hub.NewAgent(t)
		for resource, status := range map[string]int{
			hub.Issuer(): http.StatusOK, hub.Issuer() + "/mcp": http.StatusOK, "https://billing.example.com/api": http.StatusUnauthorized,
		} {
			token := ok[hubtest.AccessToken](hub.TryGrant(t, agent.Credential, "resource", resource)).Token
			_, body := inspect(t, token)
			assert.Equal(t, jwt.ClaimStrings{resource}, body.Audience)
			hub.As(token).Get(t, "/api/v1/me").Is(status)
			assert.True(t, ok[introspection](agent.PostForm(t, "/api/v1/token/introspect", "token", token)).Active, "its audience may ask about it")
		}
	})
}

func TestAJWTThatTheHubDidNotSignIsRefused(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		agent := hub.NewAgent(t)
		strangersKey, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
		require.NoError(t, err)
		publicKeys := hub.As("").Get(t, "/.well-known/jwks.json").Is(http.StatusOK).Body
		for _, genuine := range []string{agent.Token, hub.Login(t, hub.NewAPIToken(t, agent.Agent).Secret).Token} {
			parsed, body := inspect(t, genuine)
			for method, key := range map[jwt.SigningMethod]any{
				jwt.SigningMethodNone: jwt.UnsafeAllowNoneSignatureType, jwt.SigningMethodHS256: publicKeys, jwt.SigningMethodES256: strangersKey,
			} {
				for _, keyID := range []any{parsed.Header["kid"], "unknown"} {
					copied := jwt.NewWithClaims(method, body)
					copied.Header["typ"], copied.Header["kid"] = parsed.Header["typ"], keyID
					signed, err := copied.SignedString(key)
					require.NoError(t, err)
					hub.As(signed).Get(t, "/api/v1/me").Fails(http.StatusUnauthorized, "UNAUTHORIZED")
				}
			}
		}
	})
}

func TestATokenOfAnotherIssuerIsRefused(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		const renamed = "https://hub.example.com"
		hub := hubtest.Start(t, store)
		agent := hub.NewAgent(t)
		rightAudience := ok[hubtest.AccessToken](hub.TryGrant(t, agent.Credential, "resource", renamed)).Token

		hub.Restart(t, "AGENTHUB_PUBLIC_URL="+renamed)
		hub.As(rightAudience).Get(t, "/api/v1/me").Is(http.StatusUnauthorized)
		me(t, hub.Grant(t, agent.Credential))
		type metadata struct {
			Issuer, Resource     string
			TokenEndpoint        string   `json:"token_endpoint"`
			AuthorizationServers []string `json:"authorization_servers"`
		}
		for path, want := range map[string]metadata{
			"oauth-authorization-server":   {Issuer: renamed, TokenEndpoint: renamed + "/api/v1/token"},
			"openid-configuration":         {Issuer: renamed, TokenEndpoint: renamed + "/api/v1/token"},
			"oauth-protected-resource":     {Resource: renamed, AuthorizationServers: []string{renamed}},
			"oauth-protected-resource/mcp": {Resource: renamed + "/mcp", AuthorizationServers: []string{renamed}},
		} {
			assert.Equal(t, want, ok[metadata](hub.As("").Get(t, "/.well-known/"+path)), path)
		}
	})
}
