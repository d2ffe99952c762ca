package contract_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestTheLifeOfAnAPIToken(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		agent := hub.NewAgent(t)
		list := func() []hubtest.APIToken { return ok[[]hubtest.APIToken](hub.Admin.Get(t, agent.Path("/tokens"))) }
		assert.Empty(t, list())
		token := created[hubtest.APIToken](hub.Admin.Post(t, agent.Path("/tokens"), `{"scopes":{"read":true,"write":true},"expiresAt":"2099-12-31T23:59:59Z"}`))
		assert.Regexp(t, `^ah_live_[A-Za-z0-9]{4}_[A-Za-z0-9_-]{64}$`, token.Secret)
		assert.Equal(t, hubtest.APIToken{
			ID: token.ID, AgentID: agent.ID, Prefix: token.Secret[:12], Status: "active", CreatedBy: me(t, hub.Admin).ID,
			Secret: token.Secret, Token: token.Secret, Scopes: map[string]bool{"read": true, "write": true},
			CreatedAt: token.CreatedAt, ExpiresAt: time.Date(2099, 12, 31, 23, 59, 59, 0, time.UTC),
		}, token)

		assert.Equal(t, agent.ID, me(t, hub.As(token.Secret)).ID, "it works directly as a Bearer token")
		hub.As("").Get(t, "/api/v1/me?token="+token.Secret+"&access_token="+token.Secret).Is(http.StatusUnauthorized)
		hubtest.Eventually(t, "the use is recorded", func() bool { return !list()[0].LastUsedAt.IsZero() })

		overlap := hub.NewAPIToken(t, agent.Agent)
		hub.Admin.Delete(t, "/api/v1/tokens/"+token.ID).Is(http.StatusNoContent)
		hub.As(token.Secret).Post(t, "/api/v1/sessions", "").Fails(http.StatusUnauthorized, "UNAUTHORIZED")
		hub.Login(t, overlap.Secret)
		hub.Admin.Delete(t, "/api/v1/tokens/"+token.Prefix).Fails(http.StatusBadRequest, "TOKEN_ALREADY_REVOKED")
		hub.Admin.Delete(t, "/api/v1/tokens/"+overlap.Prefix).Is(http.StatusNoContent)
		require.Len(t, list(), 2)
		for _, revoked := range list() {
			assert.Equal(t, "revoked", revoked.Status)
			assert.NotZero(t, revoked.RevokedAt)
		}

		for _, unknown := range []string{unknownID, "agt_nosuch", agent.Credential.CredentialID} {
			hub.Admin.Delete(t, "/api/v1/tokens/"+unknown).Fails(http.StatusNotFound, "TOKEN_NOT_FOUND")
		}
		hub.Admin.Post(t, agent.Path("/tokens"), `{"expiresAt":"2020-01-01T00:00:00Z"}`).Invalid("expiresAt")
		hub.Admin.Post(t, "/api/v1/agents/"+unknownID+"/tokens", "").Fails(http.StatusNotFound, "AGENT_NOT_FOUND")
	})
}

func TestLoggingIn(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		agent := hub.NewAgent(t)
		token := hub.NewAPIToken(t, agent.Agent)
		const sessions, inBody = "/api/v1/sessions", `{"apiToken":?}`
		for _, session := range []hubtest.Session{
			ok[hubtest.Session](hub.As("").Post(t, sessions, inBody, token.Secret)),
			created[hubtest.Session](hub.As(token.Secret).Post(t, sessions, "")),
			ok[hubtest.Session](hub.Admin.Post(t, sessions, inBody, token.Secret)), // the body wins
		} {
			parsed, body := inspect(t, session.JWT)
			assert.Equal(t, hubtest.Session{
				JWT: session.JWT, Token: session.JWT, AgentID: agent.ID, AgentName: agent.Name, AgentRole: "agent",
				ExpiresIn: 900, ExpiresAt: body.ExpiresAt.UTC(),
			}, session)
			assert.Equal(t, []string{"HS256", agent.ID, agent.ID, "agent", token.ID}, []string{parsed.Method.Alg(), body.Subject, body.AgentID, body.Role, body.CID})
			assert.ElementsMatch(t, talkScopes, strings.Fields(body.Scope))
			assert.Equal(t, 15*time.Minute, body.lifetime())
			assert.NotEmpty(t, body.ID)
			assert.Equal(t, agent.ID, me(t, hub.As(session.JWT)).ID)
		}

		// Only an API token can get a session: a JWT that could would never expire.
		for _, wrong := range []string{token.Secret + "x", "ah_live_none_" + strings.Repeat("a", 64), "word", agent.Token, hub.Login(t, token.Secret).Token} {
			hub.As(token.Secret).Post(t, sessions, inBody, wrong).Fails(http.StatusUnauthorized, "UNAUTHORIZED")
			hub.As(wrong).Post(t, sessions, "").Fails(http.StatusUnauthorized, "UNAUTHORIZED")
		}
		assert.Contains(t, []int{http.StatusBadRequest, http.StatusUnauthorized}, hub.As("").Post(t, sessions, "").Status)
	})
}

func TestTokenSettings(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		const secret = "a-jwt-secret-that-other-services-share-too"
		hub := hubtest.Start(t, store, "JWT_SECRET="+secret, "AGENTHUB_SESSION_TTL=5m", "AGENTHUB_ACCESS_TOKEN_TTL=10m", "AGENTHUB_API_TOKEN_STYLE=agt")
		agent := hub.NewAgent(t) // by the admin's token, which is of the other style
		token := hub.NewAPIToken(t, agent.Agent)
		assert.Regexp(t, `^agt_[A-Za-z0-9]+_`, token.Secret)

		var session claims
		_, err := jwt.ParseWithClaims(hub.Login(t, token.Secret).Token, &session, func(*jwt.Token) (any, error) { return []byte(secret), nil })
		require.NoError(t, err)
		assert.Equal(t, 5*time.Minute, session.lifetime())
		assert.Equal(t, 600, ok[hubtest.AccessToken](hub.TryGrant(t, agent.Credential)).ExpiresIn)
	})
}
