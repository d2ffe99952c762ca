package browser_test

import (
	"net/http"
	"testing"

	"github.com/golang-jwt/jwt/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func adminManagesTrusts(t *testing.T, hub *hubtest.Hub) {
	s, issuer := newSite(t, hub), hubtest.NewIssuer(t)
	v, agent := signedIn(t, hub, s.token.Secret), s.newAgent(t)
	page := s.path("/agents/" + agent.ID + "/trusts")
	add := func(claims string) int {
		return v.submit(page, "issuer", issuer.URL, "subject", "job*", "audience", "", "claims", claims, "scope", "messages:read").status
	}
	require.Equal(t, http.StatusBadRequest, add("ref"))
	require.Equal(t, http.StatusSeeOther, add("ref=<b>main</b>"))
	assert.Contains(t, v.page(page), "ref=&lt;b&gt;main")
	assertion := issuer.Sign(t, hub, jwt.MapClaims{"ref": "<b>main</b>"})
	assert.Equal(t, "messages:read", ok[hubtest.AccessToken](hub.TryAssertion(t, agent.ID, assertion)).Scope)

	remove := page + "/" + ok[hubtest.Page[client.Trust]](agent.Get(t, agent.Path("/trusts"))).Data[0].ID + "/remove"
	assert.Contains(t, v.page(page), remove)
	require.Equal(t, http.StatusSeeOther, v.submit(remove).status)
	hub.TryAssertion(t, agent.ID, assertion).Fails(http.StatusBadRequest, "INVALID_GRANT")
}
