package browser_test

import (
	"html"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// failTask makes a task that the agent fails for good.
func failTask(t *testing.T, creator, agent hubtest.Actor, fields string) (id string) {
	t.Helper()
	id = created[struct{ ID string }](creator.Post(t, "/api/v1/tasks", fields)).ID
	agent.Post(t, "/api/v1/tasks/"+id+"/claim", "").Is(http.StatusOK)
	agent.Post(t, "/api/v1/tasks/"+id+"/fail", `{"attempt":1,"error":"The disk is full","retry":false}`).Is(http.StatusOK)
	return id
}

func followWhatNeedsYou(t *testing.T, b tab, hub *hubtest.Hub) {
	s := newSite(t, hub)
	agent := s.newAgent(t)
	room := hub.NewRoom(t, s.admin, agent)
	b.signIn(s.token.Secret)
	propose(t, agent, "Deploy on Friday")
	failTask(t, agent, agent, `{"title":"Move the data"}`)
	s.admin.Patch(t, room.Path(""), `{"maxAgentTurns":2}`).Is(http.StatusOK)
	agent.Send(t, room, "Not for anyone")
	agent.Send(t, room, "@"+s.admin.Name+" which **branch**?")
	b.awaitText("#needs-you-count", "4")
	b.awaitText("#needs-you", "which branch?")
	assert.Regexp(t, `(?s)Deploy on Friday.*Move the data.*The disk is full.*turn budget of 2.*which branch`, b.text("#needs-you"))
	assert.NotContains(t, b.text("#needs-you"), "Not for anyone")
	assert.Equal(t, "2 unread", strings.Join(strings.Fields(b.text("#room-list .counter")), " "))

	b.submit("@" + s.admin.Name + " which branch?")
	assert.Contains(t, b.text(":target"), "which branch?")
	b.awaitText("#needs-you-count", "3")
	assert.Empty(t, ok[hubtest.Messages](s.admin.Get(t, "/api/v1/inbox")).Messages)

	agent.Post(t, "/api/v1/tasks/1/retry", "").Is(http.StatusOK)
	agent.Post(t, "/api/v1/tasks/1/claim", "").Is(http.StatusOK)
	s.admin.Post(t, "/api/v1/tasks", `{"title":"Up next","assignee":?}`, agent.ID).Is(http.StatusCreated)
	s.admin.Post(t, "/api/v1/tasks", `{"title":"Held by another"}`).Is(http.StatusCreated)
	s.admin.Post(t, "/api/v1/tasks/3/claim", "").Is(http.StatusOK)
	agent.Post(t, "/api/v1/locks", `{"paths":["db/**"]}`).Is(http.StatusCreated)
	setActivity(t, agent, `{"state":"working","note":"copying rows"}`)
	b.submit(agent.Name)
	assert.Regexp(t, `(?s)copying rows.*db/\*\*.*Move the data.*running.*Up next.*ready`, b.text("#work"))
	assert.NotContains(t, b.text("#work"), "Held by another")
	b.checkAccessibility()
	b.confirm("Suspend")
	b.until(`!document.getElementById("work").innerText.includes("running")`)
}

// personSeesOnlyTheirOwn follows every link that a person is shown. All that the API would refuse them has "secret" in it.
func personSeesOnlyTheirOwn(t *testing.T, hub *hubtest.Hub) {
	s := newSite(t, hub)
	person, token := s.newPerson(t)
	agent, gone := s.newAgent(t), s.newAgent(t)
	own, closed := hub.NewRoom(t, agent, person), hub.NewRoom(t, s.admin, agent)
	s.admin.Patch(t, closed.Path(""), `{"name":"secret room"}`).Is(http.StatusOK)
	s.admin.Patch(t, agent.Path(""), `{"owner":"secret owner"}`).Is(http.StatusOK)
	s.admin.Patch(t, gone.Path(""), `{"displayName":"secret agent","status":"suspended"}`).Is(http.StatusOK)
	s.admin.Post(t, s.webhooks(""), `{"url":?,"description":"secret hook"}`, newEndpoint(t, func() int { return http.StatusOK })).Is(http.StatusCreated)
	hiddenMessage := agent.Send(t, closed, "needle secret").ID
	setActivity(t, agent, hubtest.JSON(`{"state":"working","note":"secret note","roomId":?}`, closed.ID))
	hiddenFile, hiddenTask := addFile(t, agent, closed), failTask(t, agent, agent, hubtest.JSON(`{"title":"secret task","roomId":?}`, closed.ID))
	agent.Post(t, "/api/v1/locks", `{"paths":["secret"],"namespace":?}`, "@"+agent.Name).Is(http.StatusCreated)
	agent.Post(t, "/api/v1/locks", `{"paths":["src"]}`).Is(http.StatusCreated)
	agent.Send(t, own, "needle @"+person.Name)
	file, task, proposal := addFile(t, agent, own), failTask(t, person, agent, `{"title":"Mine"}`), propose(t, agent, "Ship")
	failTask(t, agent, agent, `{"title":"Theirs"}`)
	s.awaitIndexed(t, "needle")

	v, opened := signedIn(t, hub, token), map[string]bool{}
	link, id := regexp.MustCompile(`(?:href|data-source)="(/console/w/[^"#]*)`), regexp.MustCompile(`[0-9a-f-]{36}`)
	forms := map[string]bool{}
	for queue := []string{s.path(""), s.path("/search?q=needle")}; len(queue) > 0; queue = queue[1:] {
		page := v.page(queue[0])
		for _, hidden := range []string{"secret", closed.ID, gone.Name} {
			assert.NotContains(t, page, hidden, queue[0])
		}
		for _, found := range link.FindAllStringSubmatch(page, -1) {
			if next := html.UnescapeString(found[1]); !opened[next] {
				opened[next], queue = true, append(queue, next)
			}
		}
		for _, form := range formPattern.FindAllStringSubmatch(page, -1) {
			forms[id.ReplaceAllString(strings.TrimPrefix(form[1], s.path("")), "_")] = true
		}
	}
	for _, page := range []string{"/rooms/" + own.ID, "/files/" + file, "/tasks/" + task, "/agents/" + agent.ID, "/approvals/" + proposal, "/locks"} {
		assert.Contains(t, opened, s.path(page))
	}
	assert.Equal(t, map[string]bool{
		"/console/sign-out": true, "/rooms": true, "/rooms/_/messages": true, "/rooms/_/read": true, "/agents/_/direct": true, "/tasks/_/retry": true,
	}, forms, "only what they may do is offered")
	overview := v.page(s.path(""))
	assert.Contains(t, overview, ">Mine<")
	assert.NotContains(t, overview, "Theirs")

	for _, page := range []string{
		"/rooms/" + closed.ID, "/rooms/" + closed.ID + "/settings", "/rooms/" + closed.ID + "/team", "/rooms/" + closed.ID + "/live", "/files/" + hiddenFile,
		"/files/" + hiddenFile + "/content", "/tasks/" + hiddenTask, "/agents/" + gone.ID, "/agents/" + agent.ID + "/limits", "/audit", "/webhooks", "/workspaces",
		"/rooms/" + closed.ID + "/messages/" + hiddenMessage, "/rooms/" + own.ID + "/messages/" + hiddenMessage,
	} {
		got := v.get(s.path(page))
		assert.Contains(t, []int{http.StatusForbidden, http.StatusNotFound}, got.status, page)
		assert.NotContains(t, got.body, "secret", page)
	}

	assert.NotContains(t, v.page(s.path("/rooms/"+own.ID+"?replyTo="+hiddenMessage)), "secret")

	require.Equal(t, http.StatusSeeOther, v.submit(s.path("/rooms/"+own.ID+"/messages"), "body", "Seen").status)
	assert.Empty(t, ok[hubtest.Messages](person.Get(t, "/api/v1/inbox")).Messages, "whoever writes has caught up")
	made := v.submit(s.path("/rooms"), "slug", "mine", "members", agent.Name)
	require.Equal(t, http.StatusSeeOther, made.status)
	assert.Equal(t, http.StatusSeeOther, v.submit(made.location()+"/update", "name", "My room").status)
	assert.Equal(t, "My room", ok[hubtest.Room](agent.Get(t, "/api/v1/rooms/mine")).Name)

	require.Equal(t, http.StatusSeeOther, signedIn(t, hub, s.token.Secret).submit(s.path("/kill-switch"), "enabled", "false").status)
	stopped := v.get(s.path("/rooms/" + own.ID))
	assert.Equal(t, http.StatusForbidden, stopped.status)
	assert.NotContains(t, stopped.body, own.Slug)
	assert.Contains(t, v.page(s.path("/sidebar")), "Agents are stopped", "the page around the refusal still works")
}
