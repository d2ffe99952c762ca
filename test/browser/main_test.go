// Package browser_test uses the console as admins and other people do, in headless Chromium, and checks its guards over plain HTTP.
package browser_test

import (
	"net/http"
	"net/http/httptest"
	"os"
	"testing"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestMain(m *testing.M) { os.Exit(hubtest.Main(m)) }

// markup would add an element, an attribute or a script wherever it was not escaped.
const markup = `"'></title></textarea></pre><img id=injected src=x onerror=alert(1)><script>alert(2)</script>`

type cases map[string]func(t *testing.T, hub *hubtest.Hub)

// run shares one hub, whose webhooks may reach loopback and are not retried in a test's time.
func (c cases) run(t *testing.T, store hubtest.Store) {
	hub := hubtest.Start(t, store, "AGENTHUB_OUTBOUND_ALLOW=127.0.0.1/32", "AGENTHUB_WEBHOOK_RETRIES=1h")
	for name, test := range c {
		t.Run(name, func(t *testing.T) { test(t, hub) })
	}
}

// site is a workspace with an admin.
type site struct {
	hub   *hubtest.Hub
	id    string
	admin hubtest.Actor
	token hubtest.APIToken
}

func newSite(t *testing.T, hub *hubtest.Hub) site {
	t.Helper()
	id := created[struct{ ID string }](hub.Admin.Post(t, "/workspaces", `{"name":?}`, markup)).ID
	admin := hub.NewActor(t, id, "admin")
	return site{hub: hub, id: id, admin: admin, token: hub.NewAPIToken(t, admin.Agent)}
}

func (s site) path(suffix string) string { return "/console/w/" + s.id + suffix }

func (s site) webhooks(suffix string) string {
	return "/api/v1/public/workspaces/" + s.id + "/webhooks" + suffix
}

func (s site) newAgent(t *testing.T) hubtest.Actor {
	t.Helper()
	return s.hub.NewActor(t, s.id, "agent")
}

// newPerson returns a person who is no admin, and the token with which it signs in.
func (s site) newPerson(t *testing.T) (person hubtest.Actor, token string) {
	t.Helper()
	name := hubtest.Unique("person")
	person.Agent = created[hubtest.Agent](s.admin.Post(t, "/api/v1/agents", `{"name":?,"displayName":?,"kind":"person"}`, name, name))
	token = s.hub.NewAPIToken(t, person.Agent).Secret
	person.Client = s.hub.As(token)
	return person, token
}

// awaitIndexed waits until search, which runs behind the messages, finds a word.
func (s site) awaitIndexed(t *testing.T, word string) {
	t.Helper()
	hubtest.Eventually(t, "search finds "+word, func() bool {
		return len(ok[hubtest.Messages](s.admin.Get(t, "/api/v1/search?q="+word)).Messages) > 0
	})
}

// fullSite has something for every page and form, with markup in all that agents and admins can write.
type fullSite struct {
	site
	agent                 hubtest.Actor
	room                  hubtest.Room
	proposalID, webhookID string
	fileID, messageID     string
	taskID                string
	personID              string
}

func newFullSite(t *testing.T, hub *hubtest.Hub) fullSite {
	t.Helper()
	s := fullSite{site: newSite(t, hub)}
	s.agent = s.newAgent(t)
	s.admin.Patch(t, s.agent.Path(""), `{"displayName":?,"owner":?}`, markup, markup).Is(http.StatusOK)
	s.agent.Connect(t, hubtest.SocketIO)
	s.admin.Post(t, "/workspaces/"+s.id+"/tokens", "").Is(http.StatusCreated)

	endpoint := newEndpoint(t, func() int { return http.StatusInternalServerError })
	s.webhookID = created[struct{ ID string }](s.admin.Post(t, s.webhooks(""), `{"url":?,"description":?}`, endpoint, markup)).ID

	s.room = hub.NewRoom(t, s.admin, s.agent)
	s.fileID = addFile(t, s.admin, s.room)
	s.admin.Patch(t, s.room.Path(""), `{"name":?,"maxAgentTurns":1}`, markup).Is(http.StatusOK)
	s.messageID = s.agent.With("User-Agent", markup).Send(t, s.room, "needle "+markup).ID
	s.awaitIndexed(t, "needle")
	s.proposalID = propose(t, s.agent, markup)
	s.taskID = addWork(t, s.agent)
	s.personID = addPerson(t, s.site, s.agent).ID
	hubtest.Eventually(t, "a delivery has failed", func() bool {
		list := s.deliveries(t, s.webhookID)
		return len(list) > 0 && len(list[0].Attempts) > 0
	})
	return s
}

// pages lists every page, as the end of its path.
func (s fullSite) pages() []string {
	return []string{
		"", "/agents", "/agents/" + s.agent.ID, "/agents/" + s.admin.ID, "/rooms", "/rooms/" + s.room.ID, "/search?q=needle",
		"/files/" + s.fileID, "/rooms/" + s.room.ID + "/upload", "/rooms/" + s.room.ID + "/settings", "/agents/" + s.agent.ID + "/limits", "/agents/" + s.agent.ID + "/trusts",
		"/rooms/" + s.room.ID + "/messages/" + s.messageID,
		"/tasks", "/tasks?status=ready", "/tasks/" + s.taskID, "/locks",
		"/connections", "/agents/" + s.agent.ID + "/connections", "/agents/" + s.personID + "/person", "/approval-policy",
		"/approvals", "/approvals/" + s.proposalID, "/webhooks", "/webhooks/" + s.webhookID, "/audit", "/workspaces", "/api",
	}
}

type delivery struct {
	Status   string
	Attempts []struct{ StatusCode int }
}

func (s site) deliveries(t *testing.T, webhookID string) []delivery {
	t.Helper()
	return ok[[]delivery](s.admin.Get(t, s.webhooks("/"+webhookID+"/deliveries")))
}

func propose(t *testing.T, agent hubtest.Actor, text string) (id string) {
	t.Helper()
	return created[struct{ ProposalID string }](agent.Post(t, "/api/v1/proposals", `{"intent":?,"actions":[{"run":?}]}`, text, text)).ProposalID
}

// newEndpoint returns the URL of a server for webhooks to reach.
func newEndpoint(t *testing.T, status func() int) string {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(status()) }))
	t.Cleanup(server.Close)
	return server.URL
}

func ok[T any](response hubtest.Response) T { return hubtest.Read[T](response, http.StatusOK) }

func created[T any](response hubtest.Response) T {
	return hubtest.Read[T](response, http.StatusCreated)
}
