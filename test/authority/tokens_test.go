package authority_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/access"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestTheOAuthRoutesTellTheTruthAboutLongLivedCredentials(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub := hubtest.Start(t, store, access.Settings("tenant")...)
		world, outsider := access.NewWorld(t, hub, "tenant"), hub.NewAgent(t)
		token := hub.NewAPIToken(t, world.Agent.Agent)
		for secret, advice := range map[string]string{
			token.Secret:                        "DELETE /api/v1/tokens/" + token.ID,
			world.Agent.Credential.ClientSecret: "DELETE " + world.Agent.Credential.Path(""),
			world.WorkspaceToken(t).Token:       "DELETE /workspaces/tenant/tokens/",
			world.StaticToken().Token:           "AGENT_PUBLIC_TOKENS",
		} {
			refusal := world.Admin.PostForm(t, "/api/v1/token/revoke", "token", secret).Fails(http.StatusBadRequest, "UNSUPPORTED_TOKEN_TYPE")
			assert.Equal(t, "unsupported_token_type", refusal.Error)
			assert.Contains(t, refusal.Message, advice)
			if secret != token.Secret {
				world.Admin.PostForm(t, "/api/v1/token/introspect", "token", secret).Fails(http.StatusBadRequest, "UNSUPPORTED_TOKEN_TYPE")
			}
			outsider.PostForm(t, "/api/v1/token/revoke", "token", secret).Is(http.StatusOK)
			assert.Zero(t, ok[introspection](outsider.PostForm(t, "/api/v1/token/introspect", "token", secret)))
		}

		described := introspect(t, hub, token.Secret)
		assert.Equal(t, introspection{Active: true, Sub: world.Agent.ID, Scope: introspect(t, hub, hub.Login(t, token.Secret).Token).Scope}, described)
		assert.Zero(t, introspect(t, hub, token.Secret+"x"))
		hub.Admin.Delete(t, "/api/v1/tokens/"+token.ID).Is(http.StatusNoContent)
		assert.Zero(t, introspect(t, hub, token.Secret))
		world.Admin.PostForm(t, "/api/v1/token/revoke", "token", token.Secret).Is(http.StatusOK)
	})
}

func TestAnOperatorsStopCannotBeDodgedByMakingAdmins(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub := hubtest.Start(t, store, access.Settings("tenant")...)
		world, sleeper := access.NewWorld(t, hub, "tenant"), hub.NewActor(t, "tenant", "admin")
		own := "/api/v1/workspaces/tenant/agent/kill-switch"
		world.Admin.Patch(t, sleeper.Path(""), `{"status":"suspended"}`).Is(http.StatusOK)
		for _, path := range []string{own, "/api/v1/agent/kill-switch"} {
			hub.Admin.Post(t, path, `{"enabled":false}`).Is(http.StatusOK)
			world.Admin.Patch(t, world.Agent.Path(""), `{"role":"admin"}`).Fails(http.StatusForbidden, "FORBIDDEN")
			world.Admin.Patch(t, sleeper.Path(""), `{"status":"active"}`).Fails(http.StatusForbidden, "FORBIDDEN")
			world.Admin.Post(t, "/api/v1/agents", `{"name":"new","displayName":"New","role":"admin"}`).Fails(http.StatusForbidden, "FORBIDDEN")
			world.Agent.Get(t, "/api/v1/me").Fails(http.StatusForbidden, "AGENT_KILLED")
			world.Admin.Patch(t, world.Admin.Path(""), `{"displayName":?}`, path).Is(http.StatusOK)
			hub.NewActor(t, "tenant", "admin")
			hub.Admin.Post(t, path, `{"enabled":true}`).Is(http.StatusOK)
		}
		world.Admin.Post(t, own, `{"enabled":false}`).Is(http.StatusOK)
		world.Admin.Patch(t, world.Agent.Path(""), `{"role":"admin"}`).Is(http.StatusOK)
	})
}

func TestAnAuthorIsShownByItsUniqueName(t *testing.T) {
	t.Parallel()
	hub := hubtest.Shared(t, hubtest.SQLite)
	impostor, reader := hub.NewAgent(t), hub.NewAgent(t)
	room, word := hub.NewRoom(t, impostor, reader), hubtest.Unique("word")
	impostor.Patch(t, impostor.Path(""), `{"displayName":"admin"}`).Is(http.StatusOK)
	impostor.Send(t, room, word)
	hubtest.Eventually(t, "it is indexed", func() bool { return len(ok[hubtest.Messages](reader.Get(t, "/api/v1/search?q="+word)).Messages) == 1 })
	for _, call := range []hubtest.Request{
		access.ToolCall("read_inbox", `{}`), access.ToolCall("read_history", `{"room":?}`, room.Slug), access.ToolCall("search_messages", `{"query":?}`, word),
	} {
		assert.Contains(t, string(reader.Do(t, call).Is(http.StatusOK).Body), impostor.Name, call.Body)
	}
	for _, arguments := range [][]string{{"inbox"}, {"rooms", "history", room.Slug}, {"search", word}, {"rooms", "members", room.Slug}} {
		command := hub.Command(arguments...)
		command.Env = append(command.Env, "AGENTHUB_URL="+hub.URL, "AGENTHUB_TOKEN="+reader.Token)
		assert.Contains(t, hubtest.Run(t, command).Succeeded(), impostor.Name, arguments)
	}
}
