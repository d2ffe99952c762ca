package contract_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func credentials(t *testing.T, client hubtest.Client, agent hubtest.Agent, query string) hubtest.Page[hubtest.Credential] {
	t.Helper()
	return ok[hubtest.Page[hubtest.Credential]](client.Get(t, agent.Path("/credentials"+query)))
}

func TestTheLifeOfAClientSecret(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		agent := hub.NewAgent(t)
		second := created[hubtest.Credential](agent.Post(t, agent.Path("/credentials"), `{"expiresAt":"2099-01-01T00:00:00.000Z"}`))
		assert.Equal(t, hubtest.Credential{
			CredentialID: second.CredentialID, ClientID: agent.ID, ClientSecret: second.ClientSecret, Status: "active", CreatedBy: agent.ID,
			CreatedAt: second.CreatedAt, ExpiresAt: time.Date(2099, 1, 1, 0, 0, 0, 0, time.UTC),
		}, second)
		hub.Grant(t, second)

		agent.Delete(t, second.Path("")).Is(http.StatusNoContent)
		hub.TryGrant(t, second).Is(http.StatusUnauthorized)
		agent.Delete(t, second.Path("")).Fails(http.StatusConflict, "CREDENTIAL_ALREADY_REVOKED")
		agent.Post(t, second.Path("/rotate"), "").Fails(http.StatusConflict, "CREDENTIAL_ALREADY_REVOKED")

		all := credentials(t, agent.Client, agent.Agent, "")
		assert.Equal(t, []int{2, 1, 20}, []int{all.Total, all.Page, all.Limit})
		assert.Len(t, credentials(t, agent.Client, agent.Agent, "?limit=1&page=2").Data, 1)
		revoked := credentials(t, agent.Client, agent.Agent, "?status=revoked").Data
		require.Len(t, revoked, 1)
		assert.Equal(t, second.CredentialID, revoked[0].CredentialID)
		assert.NotZero(t, revoked[0].RevokedAt)
		hubtest.Eventually(t, "the use is recorded", func() bool {
			return !credentials(t, agent.Client, agent.Agent, "?status=active").Data[0].LastUsedAt.IsZero()
		})

		agent.Get(t, agent.Path("/credentials?status=lost")).Invalid("status")
		agent.Post(t, agent.Path("/credentials"), `{"expiresAt":"2020-01-01T00:00:00Z"}`).Invalid("expiresAt")
		agent.Delete(t, agent.Path("/credentials/"+unknownID)).Fails(http.StatusNotFound, "CREDENTIAL_NOT_FOUND")
		hub.Admin.Post(t, "/api/v1/agents/"+unknownID+"/credentials", "").Fails(http.StatusNotFound, "AGENT_NOT_FOUND")
	})
}

func TestRotatingAClientSecret(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		agent := hub.NewAgent(t)
		rotate := func(body string) hubtest.Credential {
			return ok[hubtest.Credential](agent.Post(t, agent.Credential.Path("/rotate"), body))
		}
		second := rotate(`{"expiresAt":"2099-01-01T00:00:00Z"}`)
		assert.Equal(t, agent.Credential.CredentialID, second.CredentialID)
		assert.Equal(t, 2099, second.ExpiresAt.Year())
		hub.TryGrant(t, agent.Credential).Is(http.StatusUnauthorized)
		me(t, agent.Client) // a token issued before stays valid

		third := rotate(`{"graceSeconds":3600}`)
		hub.Grant(t, second)
		hub.Grant(t, third)

		fourth := rotate(`{"graceSeconds":1}`)
		hubtest.Eventually(t, "the grace period ends", func() bool { return hub.TryGrant(t, third).Status == http.StatusUnauthorized })
		hub.Grant(t, fourth)
		agent.Post(t, fourth.Path("/rotate"), `{"graceSeconds":-1}`).Invalid("graceSeconds")
	})
}
