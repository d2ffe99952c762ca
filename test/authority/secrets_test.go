package authority_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestASecretsScopeBoundsItsTokensAndTheirSecrets(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		const scope = "messages:read agents:write"
		agent := hub.NewAgent(t)
		secrets := agent.Path("/credentials")
		scoped := created[hubtest.Credential](hub.Admin.Post(t, secrets, `{"scope":"agents:write  messages:read"}`))
		assert.Equal(t, scope, scoped.Scope)
		assert.Equal(t, scope, ok[hubtest.AccessToken](hub.TryGrant(t, scoped)).Scope)
		hub.TryGrant(t, scoped, "scope", "messages:read messages:write").Fails(http.StatusBadRequest, "INVALID_SCOPE")

		holder := hub.Grant(t, scoped)
		assert.Equal(t, scope, created[hubtest.Credential](holder.Post(t, secrets, "")).Scope)
		holder.Post(t, secrets, `{"scope":"messages:write"}`).Fails(http.StatusForbidden, "FORBIDDEN")
		holder.Post(t, agent.Credential.Path("/rotate"), "").Fails(http.StatusForbidden, "FORBIDDEN")
		final := created[hubtest.Credential](holder.Post(t, secrets, `{"scope":"messages:read"}`))
		hub.Grant(t, final).Post(t, final.Path("/rotate"), "").Fails(http.StatusForbidden, "INSUFFICIENT_SCOPE")
		assert.Equal(t, scope, ok[hubtest.AccessToken](hub.TryGrant(t, ok[hubtest.Credential](hub.Admin.Post(t, scoped.Path("/rotate"), "")))).Scope)

		var listed []string
		for _, secret := range ok[hubtest.Page[hubtest.Credential]](hub.Admin.Get(t, secrets)).Data {
			listed = append(listed, secret.Scope)
		}
		assert.Equal(t, []string{"", scope, scope, "messages:read"}, listed)

		for _, wrong := range []string{`""`, `"messages"`, `"admin:write"`, `"agent:chat"`, `["messages:read"]`} {
			hub.Admin.Post(t, secrets, `{"scope":`+wrong+`}`).Invalid("scope")
		}
		hub.Admin.Post(t, secrets, `{"scopes":{"read":true}}`).Invalid("scopes")
		hub.Admin.Post(t, scoped.Path("/rotate"), `{"scope":"messages:read"}`).Invalid("scope")
	})
}

func TestATokenFromBeforeAnothersRotationManagesNoCredentials(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		victim := hub.NewAdmin(t)
		spare, token := hub.NewCredential(t, victim.Agent), hub.NewAPIToken(t, victim.Agent)
		workspaceToken := created[struct{ ID string }](hub.Admin.Post(t, "/workspaces/default/tokens", ""))
		owner := hub.Grant(t, victim.Credential)
		leaked := ok[hubtest.Credential](owner.Post(t, victim.Credential.Path("/rotate"), ""))
		victim.Post(t, spare.Path("/rotate"), "").Fails(http.StatusForbidden, "FORBIDDEN")
		ok[hubtest.Credential](owner.Post(t, spare.Path("/rotate"), ""))

		before := hub.Grant(t, leaked)
		fresh := ok[hubtest.Credential](hub.Admin.Post(t, leaked.Path("/rotate"), `{"graceSeconds":3600}`))
		for _, thief := range []hubtest.Client{owner, before, hub.Grant(t, leaked)} {
			thief.Get(t, "/api/v1/me").Is(http.StatusOK)
			for _, response := range []hubtest.Response{
				thief.Post(t, leaked.Path("/rotate"), ""), thief.Post(t, spare.Path("/rotate"), ""), thief.Delete(t, leaked.Path("")),
				thief.Post(t, victim.Path("/credentials"), ""), thief.Delete(t, "/api/v1/tokens/"+token.ID),
				thief.Post(t, "/workspaces/default/tokens", ""), thief.Delete(t, "/workspaces/default/tokens/"+workspaceToken.ID),
				thief.Post(t, "/workspaces", `{"name":"Mine"}`),
			} {
				assert.Contains(t, response.Fails(http.StatusForbidden, "FORBIDDEN").Message, "rotated")
			}
		}
		before.Post(t, victim.Path("/tokens"), "").Fails(http.StatusForbidden, "FORBIDDEN")
		hub.Grant(t, fresh).Post(t, fresh.Path("/rotate"), "").Is(http.StatusOK)
	})
}

func TestNoJWTOutlivesItsSecret(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		agent, end := hub.NewAgent(t), time.Now().Add(10*time.Minute).Truncate(time.Second)
		access := ok[hubtest.AccessToken](hub.TryGrant(t, created[hubtest.Credential](hub.Admin.Post(t, agent.Path("/credentials"), `{"expiresAt":?}`, end))))
		assert.LessOrEqual(t, access.ExpiresIn, 600)
		assert.WithinDuration(t, end, expiryOf(t, access.Token), 0)
		token := created[hubtest.APIToken](hub.Admin.Post(t, agent.Path("/tokens"), `{"expiresAt":?}`, end))
		assert.WithinDuration(t, end, expiryOf(t, hub.Login(t, token.Secret).Token), 0)

		next := ok[hubtest.Credential](hub.Admin.Post(t, agent.Credential.Path("/rotate"), `{"graceSeconds":600}`))
		assert.LessOrEqual(t, ok[hubtest.AccessToken](hub.TryGrant(t, agent.Credential)).ExpiresIn, 600)
		assert.Equal(t, 3600, ok[hubtest.AccessToken](hub.TryGrant(t, next)).ExpiresIn)
	})
}

func TestRenewingAnExpiredSecretRevivesNoToken(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		agent := hub.NewAgent(t)
		rotate := agent.Credential.Path("/rotate")
		hubtest.Eventually(t, "the expiry is brought forward", func() bool {
			return hub.Admin.Post(t, rotate, `{"expiresAt":?}`, time.Now().Add(time.Second)).Status == http.StatusOK
		})
		hubtest.Eventually(t, "the secret expires", func() bool { return !introspect(t, hub, agent.Token).Active })
		for range 2 {
			renewed := ok[hubtest.Credential](hub.Admin.Post(t, rotate, `{"expiresAt":"2099-01-01T00:00:00Z","graceSeconds":60}`))
			hub.Grant(t, renewed).Get(t, "/api/v1/me").Is(http.StatusOK)
			agent.Get(t, "/api/v1/me").Is(http.StatusUnauthorized)
			agent.Dial(t, hubtest.Plain, agent.Handshake()).Refused(t)
			assert.False(t, introspect(t, hub, agent.Token).Active)
		}
	})
}

func TestAUseOfThePreviousSecretIsMarked(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		agent := hub.NewAgent(t)
		hub.Grant(t, ok[hubtest.Credential](agent.Post(t, agent.Credential.Path("/rotate"), `{"graceSeconds":3600}`)))
		marked := func(action string) (count int) {
			for _, event := range hub.Admin.Audit(t, "agentId", agent.ID, "action", action) {
				if event.Metadata["previousSecret"] == "true" {
					count++
				}
			}
			return count
		}
		assert.Zero(t, marked("token.issued"))
		hub.Grant(t, agent.Credential)
		hub.As("").PostForm(t, "/api/v1/token/introspect", "token", "x", "client_id", agent.ID, "client_secret", agent.Credential.ClientSecret).Is(http.StatusOK)
		assert.Equal(t, []int{1, 1}, []int{marked("token.issued"), marked("token.introspected")})
	})
}

func TestTheCommandLinePointsOutASecretThatCanRenewItself(t *testing.T) {
	t.Parallel()
	hub := hubtest.Shared(t, hubtest.SQLite)
	agent := hub.NewAgent(t)
	run := func(arguments ...string) hubtest.Result {
		command := hub.Command(append([]string{"credentials"}, arguments...)...)
		command.Env = append(command.Env, "AGENTHUB_URL="+hub.URL, "AGENTHUB_TOKEN="+hub.Admin.Token)
		return hubtest.Run(t, command)
	}
	assert.Contains(t, run("create", agent.Name, "--expires", "7d").Stderr, "--scope")
	assert.NotContains(t, run("create", agent.Name, "--scope", "messages:read,tasks:read").Stderr, "--scope")
	assert.Contains(t, run("list", agent.Name).Succeeded(), "messages:read tasks:read")
	assert.Contains(t, run("create", agent.Name, "--scope", "").Failed(), "--scope is empty")
}
