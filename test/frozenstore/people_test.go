package frozenstore_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestPeopleAndBrowserLoginAreOff(t *testing.T) {
	t.Parallel()
	hub := startFrozen(t, hubtest.SQLite, "AGENTHUB_OIDC_ISSUER=http://127.0.0.1/never-called", "AGENTHUB_OIDC_CLIENT_ID=hub")
	for _, response := range []hubtest.Response{
		hub.Admin.Post(t, "/api/v1/agents", `{"kind":"person","email":"ada@example.com"}`),
		hub.Admin.Get(t, "/api/v1/people/admin"),
		hub.Admin.Do(t, hubtest.Request{Method: http.MethodPut, Path: "/api/v1/workspaces/default/approval-policy", Body: `{"requirePerson":true}`}),
		hub.Admin.Get(t, "/api/v1/agents/admin/grants"),
		hub.As("").Post(t, "/api/v1/oauth/register", `{"redirect_uris":[?]}`, hubtest.Callback),
	} {
		response.Fails(http.StatusNotImplemented, "FEATURE_UNSUPPORTED")
	}
	hub.Admin.Get(t, "/api/v1/agents/ada").Is(http.StatusNotFound)
	client := hub.NewAuthorization(hubtest.CommandLine)
	assert.Equal(t, "unsupported_grant_type", hubtest.Read[hubtest.Failure](client.Redeem(t, "code"), http.StatusBadRequest).Error)
	metadata := string(hub.As("").Get(t, "/.well-known/oauth-authorization-server").Body)
	assert.NotContains(t, metadata, "registration_endpoint")
	assert.NotContains(t, metadata, "authorization_code")

	b := hub.NewBrowser()
	assert.NotContains(t, string(b.Open(t, "/console/sign-in").Body), "single sign-on")
	b.Open(t, hubtest.Read[struct{ URL string }](hub.Admin.Post(t, "/api/v1/console-links", ""), http.StatusCreated).URL)
	assert.True(t, b.IsSignedIn(t), "a console link needs no newer port")
	b.Open(t, client.Path()).Is(http.StatusNotFound)
}
