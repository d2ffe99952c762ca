package browser_test

import (
	"net/http"
	"sync/atomic"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func manageAgents(t *testing.T, b tab, hub *hubtest.Hub) {
	b.signIn(newSite(t, hub).token.Secret)
	b.submit("Agents")
	b.fill("name", "Not a name")
	b.fill("displayName", markup)
	b.submit("Create agent")
	b.until(`document.activeElement.matches("#name[aria-invalid]")`)
	b.fill("name", "scout")
	b.submit("Create agent")
	b.shows(markup)

	b.submit("Issue token")
	scout := hub.As(b.text("#secret"))
	assert.Contains(t, b.text("#snippet"), "AGENTHUB_TOKEN="+scout.Token)
	me := ok[hubtest.Agent](scout.Get(t, "/api/v1/me"))
	assert.Equal(t, markup, me.DisplayName, "a refused form keeps what was typed")
	b.do(chromedp.Reload())
	assert.Empty(t, b.text("#secret"), "a reload neither shows the secret nor issues another")

	b.confirm("Suspend")
	scout.Get(t, "/api/v1/me").Is(http.StatusUnauthorized)
	b.submit("Reactivate")
	scout.Get(t, "/api/v1/me").Is(http.StatusOK)
	b.confirm("Revoke")
	scout.Get(t, "/api/v1/me").Is(http.StatusUnauthorized)

	shown := func() hubtest.Credential { return hubtest.Credential{ClientID: me.ID, ClientSecret: b.text("#secret")} }
	b.submit("Create secret")
	first := shown()
	b.confirm("Rotate")
	hub.TryGrant(t, first).Is(http.StatusUnauthorized)
	client := hub.Grant(t, shown())
	client.Post(t, me.Path("/credentials"), "").Fails(http.StatusForbidden, "INSUFFICIENT_SCOPE") // it cannot renew itself
	b.confirm("Revoke")
	client.Get(t, "/api/v1/me").Is(http.StatusUnauthorized)

	b.submit("Audit trail")
	b.shows("credential.rotated")
	b.fill("action", "agent.suspended")
	b.submit("Filter")
	assert.Equal(t, []string{"agent.suspended"}, run(b, chromedp.Evaluate[[]string](`[...document.querySelectorAll(".action")].map((e) => e.innerText)`)))
}

func watchRoom(t *testing.T, b tab, hub *hubtest.Hub) {
	s := newSite(t, hub)
	ada, bob := s.newAgent(t), s.newAgent(t)
	b.signIn(s.token.Secret)
	b.submit("Rooms")
	b.fill("slug", "plans")
	b.fill("members", ada.Name)
	b.fill("maxAgentTurns", "2")
	b.submit("Create room")
	b.submit("Settings")
	b.fill("agentId", bob.Name)
	b.submit("Add")
	b.submit("plans")
	room := ok[hubtest.Room](bob.Get(t, "/api/v1/rooms/plans"))

	for i, text := range []string{"first " + markup, "second " + markup} {
		ada.Send(t, room, text)
		b.until(hubtest.JSON(`document.querySelectorAll(".message .prose")[?]`, i))
		assert.Equal(t, text, b.text(".message:last-child .prose"))
	}
	assert.Empty(t, run(b, chromedp.Evaluate[[]string](flaws)))
	b.until(`!document.getElementById("paused").hidden`)
	b.submit("Resume")
	ada.Send(t, room, "third")

	reply := "@" + bob.Name + " take over\n" + markup
	b.fill("body", reply)
	b.keys(kb.Enter, kb.ModifierCtrl)
	b.until(`document.getElementById("m4")`)
	history := bob.History(t, room)
	require.Len(t, history, 4)
	assert.Equal(t, reply, history[3].Body)
	assert.Equal(t, []string{bob.ID}, history[3].Mentions)

	s.awaitIndexed(t, "second")
	b.do(chromedp.SendKeys(chromedp.CSS("[name=q]"), "second"))
	b.loading(func() { b.keys(kb.Enter) })
	b.shows("second " + markup)
	assert.NotContains(t, b.text("main"), "first "+markup)

	b.submit("plans")
	b.loading(func() { hub.Admin.Delete(t, "/api/v1/tokens/"+s.token.ID).Is(http.StatusNoContent) })
	assert.Equal(t, "Sign in", b.text("h1"), "an open room leaves the screen with the token")
}

func decideAndReplay(t *testing.T, b tab, hub *hubtest.Hub) {
	s := newSite(t, hub)
	agent := s.newAgent(t)
	var status atomic.Int64
	status.Store(http.StatusInternalServerError)
	b.signIn(s.token.Secret)
	b.submit("Webhooks")
	b.fill("url", newEndpoint(t, func() int { return int(status.Load()) }))
	b.fill("eventTypes", "PROPOSAL_APPROVED")
	b.submit("Create webhook")
	assert.Regexp(t, "^whsec_", b.text("#secret"))
	webhookID := ok[[]struct{ ID string }](s.admin.Get(t, s.webhooks("")))[0].ID

	type proposal struct{ Status, Reason string }
	read := func(id string) proposal { return ok[proposal](agent.Get(t, "/api/v1/proposals/"+id)) }
	hidden := propose(t, agent, "Read \u202eelif")
	b.open(s.path("/approvals/" + hidden))
	assert.Contains(t, b.text(".plan"), `\u202eelif`, "characters that reorder text are spelled out")
	b.fill("reason", "Not today")
	b.submit("Reject")
	assert.Equal(t, proposal{"REJECTED", "Not today"}, read(hidden))

	draft := created[struct{ ProposalID string }](agent.Post(t, "/api/v1/proposals", `{"intent":"Tidy up"}`)).ProposalID
	b.submit("Approvals")
	b.submit("Tidy up")
	agent.Post(t, "/api/v1/proposals/"+draft+"/validate", `{"actions":[{"drop":"orders"}]}`).Is(http.StatusOK)
	b.submit("Approve")
	assert.Equal(t, "VALIDATED", read(draft).Status, "a plan that came after the page is not approved unread")
	b.shows(`"drop": "orders"`)
	b.submit("Approve")
	assert.Equal(t, "APPROVED", read(draft).Status)

	hubtest.Eventually(t, "the delivery has failed", func() bool { return len(s.deliveries(t, webhookID)[0].Attempts) > 0 })
	status.Store(http.StatusOK)
	b.open(s.path("/webhooks/" + webhookID))
	b.press("PROPOSAL_APPROVED")
	b.shows("HTTP 500")
	b.submit("Replay")
	hubtest.Eventually(t, "the replay has arrived", func() bool { return s.deliveries(t, webhookID)[0].Status == "delivered" })
	b.confirm("Delete webhook")
	b.shows("No webhooks yet")
}
