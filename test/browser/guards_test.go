package browser_test

import (
	"maps"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// everyForm is what the guards are tried on. A form that is added to a page must be added here.
var everyForm = []string{
	"/kill-switch", "/hub-kill-switch", "/workspaces", "/delete", "/tokens", "/tokens/_/revoke",
	"/agents", "/agents/_/update", "/agents/_/direct", "/agents/_/limits", "/agents/_/trusts", "/agents/_/tokens", "/agents/_/tokens/_/revoke",
	"/agents/_/secrets", "/agents/_/secrets/_/rotate", "/agents/_/secrets/_/revoke",
	"/rooms", "/rooms/_/read", "/rooms/_/messages", "/rooms/_/messages/_/erase", "/files/_/delete", "/room-policy", "/rooms/_/update", "/rooms/_/resume", "/rooms/_/delete", "/rooms/_/members", "/rooms/_/members/_/remove",
	"/approvals/_/approve", "/approvals/_/reject", "/webhooks", "/webhooks/_/delete", "/webhooks/_/_/replay",
	"/agents/_/connections/_/revoke", "/agents/_/person/email", "/agents/_/person/assign", "/agents/_/person/unassign", "/approval-policy",
	"/tasks/_/cancel", "/locks/_/release",
}

// guarded is a full site with the forms that its admin and an operator see.
type guarded struct {
	fullSite
	owner visitor
	forms map[string]url.Values
}

func TestOverHTTP(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		cases{
			"guards":                       guards,
			"an operator manages a room":   operatorManagesARoom,
			"an admin manages trusts":      adminManagesTrusts,
			"a person sees only their own": personSeesOnlyTheirOwn,
			"long lists have pages":        longListsHavePages,
		}.run(t, store)
	})
}

func guards(t *testing.T, hub *hubtest.Hub) {
	g := newGuarded(t, hub)
	t.Run("a form needs its CSRF token and its origin", g.csrf)
	t.Run("a read-only token changes nothing", g.readOnly)
	t.Run("another workspace's admin finds nothing", g.isolation)
	t.Run("a workspace's admin is no operator", g.noOperator)
	t.Run("bad input is explained", g.badInput)
}

func newGuarded(t *testing.T, hub *hubtest.Hub) guarded {
	s := newFullSite(t, hub)
	g := guarded{fullSite: s, owner: signedIn(t, hub, s.token.Secret)}
	g.forms = signedIn(t, hub, hubtest.AdminToken).forms(s.path(""), "", "/workspaces")
	maps.Copy(g.forms, g.owner.forms(s.path(""), s.pages()...))
	delete(g.forms, "/console/sign-out")

	found, id := map[string]bool{}, regexp.MustCompile(`[0-9a-f-]{36}`)
	for action := range g.forms {
		found[id.ReplaceAllString(strings.TrimPrefix(action, s.path("")), "_")] = true
	}
	require.ElementsMatch(t, everyForm, slices.Collect(maps.Keys(found)))
	return g
}

// post sends a form as its page would, but with this CSRF token and to this action.
func (g guarded) post(v visitor, form, action, csrf string) int {
	fields := maps.Clone(g.forms[form])
	fields.Set("csrf", csrf)
	return v.post(action, fields).status
}

func (g guarded) csrf(t *testing.T) {
	own, earlier := g.owner.csrf(), signedIn(t, g.hub, g.token.Secret).csrf()
	for form := range g.forms {
		assert.Equal(t, http.StatusForbidden, g.post(g.owner, form, form, ""), form)
		assert.Equal(t, http.StatusForbidden, g.post(g.owner, form, form, earlier), form)
		assert.Equal(t, http.StatusForbidden, g.post(g.owner.with("Origin", "https://example.com"), form, form, own), form)
		assert.True(t, newVisitor(t, g.hub).post(form, g.forms[form]).asksToSignIn(), form)
	}
	assert.Equal(t, http.StatusForbidden, g.owner.post("/console/sign-out", nil).status)
}

func (g guarded) readOnly(t *testing.T) {
	token := created[hubtest.APIToken](g.hub.Admin.Post(t, g.hub.NewAdmin(t).Path("/tokens"), `{"scopes":{"read":true}}`))
	v := signedIn(t, g.hub, token.Secret)
	for _, page := range g.pages() {
		assert.Contains(t, v.page(g.path(page)), "read-only token", page)
	}
	csrf := v.csrf()
	for form := range g.forms {
		assert.Equal(t, http.StatusForbidden, g.post(v, form, form, csrf), form)
	}
}

// isolation asks for each object under its own workspace's name, and under the outsider's.
func (g guarded) isolation(t *testing.T) {
	other := newSite(t, g.hub)
	v := signedIn(t, g.hub, other.token.Secret)
	namesAnObject := regexp.MustCompile(`/w/[^/]+/.*[0-9a-f-]{36}`).MatchString
	for _, page := range append(g.pages(), "/rooms/"+g.room.ID+"/live?seq=0", "/rooms/"+g.room.ID+"/team") {
		assert.Equal(t, http.StatusNotFound, v.get(g.path(page)).status, page)
		got := v.get(other.path(page))
		assert.Equal(t, namesAnObject(other.path(page)), got.status == http.StatusNotFound, page)
		for _, hidden := range []string{g.id, g.agent.Name, g.admin.Name, g.room.Slug, g.proposalID} {
			assert.NotContains(t, got.body, hidden, page)
		}
	}
	for _, query := range []string{"/audit?agentId=" + g.agent.ID, "/search?q=needle&room=" + g.room.ID} {
		assert.NotContains(t, v.get(other.path(query)).body, g.agent.Name, query)
	}
	csrf := v.csrf()
	for form := range g.forms {
		assert.Equal(t, http.StatusNotFound, g.post(v, form, form, csrf), form)
		if namesAnObject(form) {
			assert.Equal(t, http.StatusNotFound, g.post(v, form, strings.Replace(form, g.id, other.id, 1), csrf), form)
		}
	}
}

func (g guarded) noOperator(t *testing.T) {
	csrf := g.owner.csrf()
	for _, form := range []string{g.path("/hub-kill-switch"), g.path("/workspaces"), g.path("/delete")} {
		assert.Equal(t, http.StatusForbidden, g.post(g.owner, form, form, csrf), form)
	}
	assert.Equal(t, http.StatusNotFound, g.owner.get("/console/w/default").status)
}

func (g guarded) badInput(t *testing.T) {
	for page, problem := range map[string]string{
		"/audit?fromDate=yesterday":              "fromDate",
		"/audit?agentId=nobody":                  "agentId must be an agent",
		"/agents?status=asleep":                  "status must be",
		"/search?q=%00":                          "q must be valid UTF-8",
		"/rooms/" + g.room.ID + "/live?seq=x":    "seq must be",
		"/rooms/" + g.room.ID + "?at=-1":         "at must be",
		"/webhooks/" + g.webhookID + "?status=x": "status must be",
	} {
		got := g.owner.get(g.path(page))
		assert.Equal(t, http.StatusBadRequest, got.status, page)
		assert.Contains(t, got.body, problem, page)
	}
	for _, page := range []string{"/nowhere", "/agents/nobody", "/rooms/none", "/approvals/none", "/webhooks/none"} {
		assert.Equal(t, http.StatusNotFound, g.owner.get(g.path(page)).status, page)
	}
	g.owner.page(g.path("/rooms?page=99999999999"))
}
