package signin_test

import (
	"maps"
	"net/http"
	"testing"

	"github.com/golang-jwt/jwt/v5"
	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func addPerson(t *testing.T, hub *hubtest.Hub, workspaceID, name, email string) hubtest.Agent {
	t.Helper()
	return created[hubtest.Agent](hub.Admin.Post(t, "/api/v1/agents", `{"kind":"person","name":?,"email":?,"workspaceId":?}`, name, email, workspaceID))
}

func TestSingleSignOn(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		i := newIssuer(t)
		hub := i.startHub(t, store)
		for name, test := range map[string]func(*testing.T, *hubtest.Hub){
			"the first login goes by e-mail, and later ones by subject": i.firstLoginLinks,
			"a listed domain joins by itself":                           i.domainJoins,
			"an address may be in several workspaces":                   i.severalWorkspaces,
			"only this browser's own answer counts":                     i.answerIsChecked,
			"an admin can end it":                                       i.adminEnds,
		} {
			t.Run(name, func(t *testing.T) { test(t, hub) })
		}
		assert.NotContains(t, hub.Log(), "hub-secret")
	})
}

func (i *issuer) firstLoginLinks(t *testing.T, hub *hubtest.Hub) {
	i.refuses(t, hub, account("1", "kim@example.com"), "add you as a person", "unknown_email")
	kim := addPerson(t, hub, "default", "kim", "kim@example.com")
	for _, claims := range []jwt.MapClaims{
		{"sub": "1"}, {"sub": "1", "email": kim.Email}, {"sub": "1", "email": kim.Email, "email_verified": "false"}, account("1", "\u212aim@example.com"),
	} {
		i.refuses(t, hub, claims, "has verified", "email_not_verified")
	}
	i.signIn(t, hub, account("1", "Kim@Example.com"), "kim")
	i.signIn(t, hub, jwt.MapClaims{"sub": "1"}, "kim")
	i.signIn(t, hub, account("1", addPerson(t, hub, "default", "boss", "boss@example.com").Email), "kim")
	i.refuses(t, hub, account("2", kim.Email), "another account", "other_account")
	assert.Len(t, hub.Admin.Audit(t, "agentId", kim.ID, "action", "person.linked"), 1)
}

func (i *issuer) domainJoins(t *testing.T, hub *hubtest.Hub) {
	claims := account("3", "admin@staff.example.com")
	claims["name"] = "Not An Admin"
	i.signIn(t, hub, claims, "admin-2")
	joined := ok[hubtest.Agent](hub.Admin.Get(t, "/api/v1/agents/admin-2"))
	assert.Equal(t, []string{"agent", "Not An Admin"}, []string{joined.Role, joined.DisplayName})
	for _, email := range []string{"a@sub.staff.example.com", "a@notstaff.example.com", "staff.example.com@example.com"} {
		i.refuses(t, hub, account("4", email), "add you as a person", "unknown_email")
	}
	hub.Admin.Post(t, "/api/v1/agents", `{"name":"bot","email":"bot@staff.example.com"}`).Is(http.StatusCreated)
	i.refuses(t, hub, account("4", "bot@staff.example.com"), "belongs to a program", "email_taken")

	hub.Admin.Delete(t, joined.Path("")).Is(http.StatusNoContent)
	i.refuses(t, hub, account("3", "renamed@staff.example.com"), "decommissioned", "agent_decommissioned")
	i.signIn(t, hub, account("3", addPerson(t, hub, "default", "rehired", "rehired@example.com").Email), "rehired")
}

func (i *issuer) severalWorkspaces(t *testing.T, hub *hubtest.Hub) {
	addPerson(t, hub, newWorkspace(t, hub), "tenant", "tenant@example.com")
	i.signIn(t, hub, account("5", "tenant@example.com"), "tenant")
	for range 2 {
		addPerson(t, hub, newWorkspace(t, hub), "elsewhere", "many@example.com")
	}
	i.refuses(t, hub, account("6", "many@example.com"), "several workspaces", "ambiguous_email")
	addPerson(t, hub, "default", "home", "many@example.com")
	i.signIn(t, hub, account("6", "many@example.com"), "home")
}

func (i *issuer) answerIsChecked(t *testing.T, hub *hubtest.Hub) {
	good := account("7", "checked@staff.example.com")
	for _, wrong := range []jwt.MapClaims{
		{"nonce": "other"}, {"nonce": nil}, {"aud": "other"}, {"aud": []string{"hub", "other"}}, {"azp": "other"}, {"iss": "https://other.example.com"}, {"exp": 1},
	} {
		claims := maps.Clone(good)
		maps.Copy(claims, wrong)
		i.refuses(t, hub, claims, "ID token", "sign_in_refused")
	}
	for _, c := range [][3]string{
		{"state", "other", "not started in this browser"}, {"iss", "https://other.example.com", "another issuer"},
		{"error", "access_denied", "did not sign you in"}, {"code", "other", "(invalid_grant)"},
	} {
		b := hub.NewBrowser()
		answer := i.answer(t, b, good)
		answer.Set(c[0], c[1])
		shows(t, comeBack(t, b, answer), http.StatusForbidden, c[2])
	}
	shows(t, comeBack(t, hub.NewBrowser(), i.answer(t, hub.NewBrowser(), good)), http.StatusForbidden, "not started in this browser")
	shows(t, comeBack(t, hub.NewBrowser(), nil), http.StatusForbidden, "not started in this browser")
	hub.Admin.Get(t, "/api/v1/agents/checked").Is(http.StatusNotFound)
	i.signIn(t, hub, good, "checked")
}

func (i *issuer) adminEnds(t *testing.T, hub *hubtest.Hub) {
	lee := addPerson(t, hub, "default", "lee", "lee@example.com")
	claims := account("8", lee.Email)
	b := i.signIn(t, hub, claims, "lee")
	setStatus(t, hub, lee, "suspended")
	i.refuses(t, hub, claims, "is suspended", "agent_suspended", "agentId", lee.ID)
	setStatus(t, hub, lee, "active")
	assert.False(t, b.IsSignedIn(t))

	b = i.signIn(t, hub, claims, "lee")
	tokens := hub.NewAuthorization(hub.NewOAuthClient(t, "Editor")).Complete(t, b, "")
	b.Submit(t, "/console/sign-out").Is(http.StatusSeeOther)
	callWhoami(t, hub, tokens.Access).Is(http.StatusOK)

	b = i.signIn(t, hub, claims, "lee")
	hub.Admin.Patch(t, "/api/v1/people/lee", `{"email":"lee@example.org"}`).Is(http.StatusOK)
	assert.False(t, b.IsSignedIn(t))
	callWhoami(t, hub, tokens.Access).Is(http.StatusUnauthorized)
	i.refuses(t, hub, claims, "add you as a person", "unknown_email")
	i.signIn(t, hub, account("9", "lee@example.org"), "lee")
}

func TestAnIssuerThatIsDownHoldsUpNoOtherLogin(t *testing.T) {
	t.Parallel()
	i := newIssuer(t)
	i.Close()
	hub := i.startHub(t, hubtest.SQLite)
	page := hub.NewBrowser().Open(t, "/console/sso")
	shows(t, page, http.StatusServiceUnavailable, "refused the connection")
	shows(t, page, http.StatusServiceUnavailable, "Or an API token")
	assert.True(t, hub.SignIn(t, hubtest.AdminToken).IsSignedIn(t))
}
