package contract_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// endings are the ways in which a JWT stops counting. Each returns a JWT of the agent, and what ends it.
var endings = map[string]func(t *testing.T, hub *hubtest.Hub, agent hubtest.Actor) (hubtest.Client, func()){
	"API token revoked": func(t *testing.T, hub *hubtest.Hub, agent hubtest.Actor) (hubtest.Client, func()) {
		token := hub.NewAPIToken(t, agent.Agent)
		return hub.Login(t, token.Secret), func() { hub.Admin.Delete(t, "/api/v1/tokens/"+token.ID).Is(http.StatusNoContent) }
	},
	"client secret revoked": func(t *testing.T, hub *hubtest.Hub, agent hubtest.Actor) (hubtest.Client, func()) {
		return agent.Client, func() { hub.Admin.Delete(t, agent.Credential.Path("")).Is(http.StatusNoContent) }
	},
	"JWT revoked": func(t *testing.T, _ *hubtest.Hub, agent hubtest.Actor) (hubtest.Client, func()) {
		return agent.Client, func() { agent.PostForm(t, "/api/v1/token/revoke", "token", agent.Token).Is(http.StatusOK) }
	},
	"agent suspended": func(t *testing.T, hub *hubtest.Hub, agent hubtest.Actor) (hubtest.Client, func()) {
		return agent.Client, func() { hub.Admin.Patch(t, agent.Path(""), `{"status":"suspended"}`).Is(http.StatusOK) }
	},
	"agent decommissioned": func(t *testing.T, hub *hubtest.Hub, agent hubtest.Actor) (hubtest.Client, func()) {
		return agent.Client, func() { hub.Admin.Delete(t, agent.Path("")).Is(http.StatusNoContent) }
	},
}

func TestRevocationEndsJWTsAndSocketsAndSurvivesARestart(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub := hubtest.Start(t, store)
		bystander := hub.NewAgent(t)
		untouched := bystander.Connect(t, hubtest.Plain)
		var ended []hubtest.Client
		for name, prepare := range endings {
			t.Run(name, func(t *testing.T) {
				client, end := prepare(t, hub, hub.NewAgent(t))
				plain, socketIO := client.Connect(t, hubtest.Plain), client.Connect(t, hubtest.SocketIO)
				end()
				// The node that made the change knows of it before it answers.
				client.Get(t, "/api/v1/me").Fails(http.StatusUnauthorized, "UNAUTHORIZED")
				plain.Refused(t)
				socketIO.Refused(t)
				client.Dial(t, hubtest.Plain, client.Handshake()).Refused(t)
				ended = append(ended, client)
			})
		}
		untouched.Call(t, "room:list", `{}`)

		hub.Restart(t)
		for _, client := range ended {
			client.Get(t, "/api/v1/me").Fails(http.StatusUnauthorized, "UNAUTHORIZED")
		}
		me(t, bystander.Client)
	})
}

func TestRevokingOneJWTSparesTheAgentsOthers(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		agent := hub.NewAgent(t)
		revoked := hub.Grant(t, agent.Credential)
		kept, closed := agent.Connect(t, hubtest.Plain), revoked.Connect(t, hubtest.Plain)
		agent.PostForm(t, "/api/v1/token/revoke", "token", revoked.Token).Is(http.StatusOK)
		closed.Refused(t)
		kept.Call(t, "room:list", `{}`)
		me(t, agent.Client)
	})
}

func TestASuspendedAgentCanComeBack(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		agent := hub.NewAgent(t)
		token := hub.As(hub.NewAPIToken(t, agent.Agent).Secret)
		hub.Admin.Patch(t, agent.Path(""), `{"status":"suspended"}`).Is(http.StatusOK)
		token.Post(t, "/api/v1/sessions", "").Fails(http.StatusForbidden, "AGENT_NOT_ACTIVE")
		token.Get(t, "/api/v1/me").Is(http.StatusUnauthorized)

		hub.Admin.Patch(t, agent.Path(""), `{"status":"active"}`).Is(http.StatusOK)
		me(t, hub.Login(t, token.Token))
		me(t, hub.Grant(t, agent.Credential))
	})
}

func TestACredentialsExpiryEndsWhatWasMadeFromIt(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		agent := hub.NewAgent(t)
		expiry := time.Now().Add(10 * time.Second)
		secret := created[hubtest.Credential](hub.Admin.Post(t, agent.Path("/credentials"), `{"expiresAt":?}`, expiry))
		client := hub.Grant(t, secret)
		socket := client.Connect(t, hubtest.SocketIO)

		socket.Refused(t)
		assert.False(t, time.Now().Before(expiry.Truncate(time.Second)), "the socket was closed early")
		client.Get(t, "/api/v1/me").Is(http.StatusUnauthorized)
		hub.TryGrant(t, secret).Is(http.StatusUnauthorized)
	})
}

func TestASocketOutlivesItsJWTUnlessTheSecretIsRotated(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub := hubtest.Start(t, store, "AGENTHUB_ACCESS_TOKEN_TTL=10s")
		steady := hub.NewAgent(t)
		kept := steady.Connect(t, hubtest.Plain)
		rotated := hub.NewAgent(t)
		closed := rotated.Connect(t, hubtest.Plain)
		hub.Admin.Post(t, rotated.Credential.Path("/rotate"), "").Is(http.StatusOK)

		closed.Refused(t)
		_, body := inspect(t, rotated.Token)
		assert.False(t, time.Now().Before(body.ExpiresAt.Time), "rotation leaves an issued token valid until it expires")
		steady.Get(t, "/api/v1/me").Is(http.StatusUnauthorized)
		steady.Dial(t, hubtest.Plain, steady.Handshake()).Refused(t)
		kept.Call(t, "room:list", `{}`)

		hub.Admin.Post(t, steady.Credential.Path("/rotate"), "").Is(http.StatusOK)
		kept.Refused(t)
	})
}
