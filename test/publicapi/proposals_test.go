package publicapi_test

import (
	"net/http"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestProposals(t *testing.T) {
	cases{
		"from command to webhook": fromCommandToWebhook,
		"who may move":            whoMayMoveAProposal,
		"the digest":              theDigestCoversWhatWasRead,
		"races":                   racesHaveOneWinner,
		"waiting":                 waitingEndsWithTheDecision,
		"bad input":               badProposalsAreExplained,
	}.run(t)
}

func propose(t *testing.T, author hubtest.Actor) proposal {
	t.Helper()
	return created[proposal](author.Post(t, "/api/v1/proposals", `{"intent":"Tidy up"}`))
}

func (w tenant) approve(t *testing.T, p proposal) hubtest.Response {
	t.Helper()
	return w.Admin.Post(t, p.path("/approve"), `{"digest":?}`, p.Digest)
}

func fromCommandToWebhook(t *testing.T, w tenant) {
	receiver := newEndpoint(t, always(http.StatusNoContent))
	hook := w.subscribe(t, receiver)
	receipt := created[proposal](w.outsider.Post(t, "/api/v1/public/command",
		`{"workspaceId":?,"intent":"Déplace la tâche","context":{"board": 7},"sessionId":"s1"}`, w.ID))

	drafts := ok[hubtest.Page[proposal]](w.Agent.Get(t, "/api/v1/proposals?status=DRAFT")).Data
	require.Len(t, drafts, 1)
	assert.JSONEq(t, `{"board":7}`, string(drafts[0].Context))
	planned := ok[proposal](w.Agent.Post(t, drafts[0].path("/validate"), `{"actions":[{"move":"Design"}]}`))
	w.approve(t, planned).Is(http.StatusOK)
	w.Agent.Post(t, planned.path("/apply"), "").Is(http.StatusOK)
	w.Agent.Post(t, planned.path("/apply"), "").Fails(http.StatusConflict, "PROPOSAL_CONFLICT")

	final := ok[proposal](w.outsider.Get(t, w.path("/proposals/"+receipt.ProposalID)))
	assert.Equal(t, []string{"APPLIED", "Déplace la tâche", "s1", w.Agent.ID, w.Admin.ID, w.Agent.ID},
		[]string{final.Status, final.Intent, final.SessionID, final.PlannedBy, final.DecidedBy, final.AppliedBy})

	steps := []string{"AGENT_COMMAND_DRAFT_CREATED", "PROPOSAL_DRAFT", "PROPOSAL_VALIDATED", "PROPOSAL_APPROVED", "PROPOSAL_APPLIED"}
	var heard []event
	for range steps {
		e := receiver.next(t).verified(t, hook.Secret)
		assert.Equal(t, []string{receipt.ProposalID, receipt.CorrelationID}, []string{e.EntityID, e.Payload.CorrelationID})
		heard = append(heard, e)
	}
	logged := w.events(t, "cursor", w.events(t, "eventType", "AGENT_CREATED").Events[1].ID)
	assert.Equal(t, steps, logged.types())
	assert.ElementsMatch(t, logged.Events, heard)
	assert.Equal(t, []string{"API", final.ProposedBy}, []string{logged.Events[0].Source, logged.Events[0].ActorID})

	for action, actor := range map[string]string{"created": final.ProposedBy, "validated": w.Agent.ID, "approved": w.Admin.ID, "applied": w.Agent.ID} {
		audited := w.Admin.Audit(t, "action", "proposal."+action)
		require.Len(t, audited, 1, action)
		assert.Equal(t, []string{actor, final.ProposalID}, []string{audited[0].ActorID, audited[0].Metadata["proposalId"]})
	}
}

func whoMayMoveAProposal(t *testing.T, w tenant) {
	other, stranger := w.Hub.NewActor(t, w.ID, "agent"), w.Hub.NewAgent(t)
	w.approve(t, propose(t, w.Admin)).Fails(http.StatusForbidden, "FORBIDDEN")
	w.approve(t, ok[proposal](w.Admin.Post(t, propose(t, other).path("/validate"), `{"actions":[{}]}`))).Fails(http.StatusForbidden, "FORBIDDEN")

	p := propose(t, w.Agent)
	stranger.Get(t, p.path("")).Fails(http.StatusNotFound, "PROPOSAL_NOT_FOUND")
	stranger.Post(t, p.path("/validate"), `{"actions":[{}]}`).Fails(http.StatusNotFound, "PROPOSAL_NOT_FOUND")
	w.outsider.Get(t, w.path("/proposals/"+propose(t, stranger).ProposalID)).Fails(http.StatusNotFound, "PROPOSAL_NOT_FOUND")
	other.Post(t, p.path("/reject"), "").Fails(http.StatusForbidden, "FORBIDDEN")
	w.Hub.Grant(t, w.Admin.Credential, "proposals:write").Post(t, p.path("/reject"), "").Fails(http.StatusForbidden, "INSUFFICIENT_SCOPE")
	w.Agent.Post(t, p.path("/apply"), "").Fails(http.StatusConflict, "PROPOSAL_CONFLICT")
	w.approve(t, p).Is(http.StatusOK)
	other.Post(t, p.path("/apply"), "").Fails(http.StatusForbidden, "FORBIDDEN")
	w.Agent.Post(t, p.path("/apply"), "").Is(http.StatusOK)

	assert.Equal(t, "Oops", ok[proposal](w.Agent.Post(t, propose(t, w.Agent).path("/reject"), `{"reason":"Oops"}`)).Reason)

	unplanned := ok[proposal](w.Admin.Get(t, w.command(t, "Tidy up").path("")))
	w.approve(t, unplanned).Is(http.StatusOK)
	assert.Equal(t, other.ID, ok[proposal](other.Post(t, unplanned.path("/apply"), "")).AppliedBy)
}

func theDigestCoversWhatWasRead(t *testing.T, w tenant) {
	for _, plan := range []string{`[]`, `[{"z":"<b>é\u00e9","n":12345678901234567890.10}]`} {
		draft := propose(t, w.Agent)
		planned := ok[proposal](w.Agent.Post(t, draft.path("/validate"), `{"actions":`+plan+`}`))
		w.Agent.Post(t, draft.path("/validate"), `{"actions":[{}]}`).Fails(http.StatusConflict, "PROPOSAL_CONFLICT")
		assert.Equal(t, planned, ok[proposal](w.Admin.Get(t, draft.path(""))))
		assert.JSONEq(t, plan, string(planned.Actions))
		w.approve(t, draft).Fails(http.StatusConflict, "PROPOSAL_STALE")
		w.approve(t, planned).Is(http.StatusOK)
	}
	digests := map[string]bool{}
	for _, body := range []string{`"intent":"a"`, `"intent":"a1"`, `"intent":"a","context":1`, `"intent":"a","context":{}`, `"intent":"a","actions":[{}]`} {
		digests[created[proposal](w.Agent.Post(t, "/api/v1/proposals", "{"+body+"}")).Digest] = true
	}
	assert.Len(t, digests, 5)
}

func racesHaveOneWinner(t *testing.T, w tenant) {
	const rounds = 5
	for range rounds {
		for _, rival := range []struct{ move, body string }{{"/reject", ""}, {"/validate", `{"actions":[{}]}`}} {
			p := propose(t, w.Agent)
			assert.Equal(t, map[int]int{http.StatusOK: 1, http.StatusConflict: 1}, race(t,
				call{w.Admin.Client, post(p.path("/approve"), `{"digest":?}`, p.Digest)},
				call{w.Agent.Client, post(p.path(rival.move), rival.body)}), rival.move)
		}
	}
	assert.Len(t, w.events(t, "eventType", "PROPOSAL_APPROVED,PROPOSAL_REJECTED,PROPOSAL_VALIDATED").Events, 2*rounds)

	p := propose(t, w.Agent)
	w.approve(t, p).Is(http.StatusOK)
	assert.Equal(t, map[int]int{http.StatusOK: 1, http.StatusConflict: 9}, race(t, slices.Repeat([]call{{w.Agent.Client, post(p.path("/apply"), "")}}, 10)...))
	assert.Len(t, w.events(t, "eventType", "PROPOSAL_APPLIED").Events, 1)
}

func waitingEndsWithTheDecision(t *testing.T, w tenant) {
	p := w.command(t, "Tidy up")
	inside := w.Agent.Background(t, get(p.path("?wait=60")))
	outside := w.outsider.Background(t, get(w.path("/proposals/"+p.ProposalID+"?wait=60")))
	assert.Equal(t, "DRAFT", ok[proposal](w.Agent.Get(t, p.path("?wait=0.1"))).Status)
	w.approve(t, ok[proposal](w.Agent.Post(t, p.path("/validate"), `{"actions":[{}]}`))).Is(http.StatusOK)
	assert.Equal(t, "APPROVED", ok[proposal](inside()).Status)
	assert.Equal(t, "APPROVED", ok[proposal](outside()).Status)

	stopped := w.Agent.Background(t, get(propose(t, w.Agent).path("?wait=60")))
	w.stopAgents(t)
	stopped().Fails(http.StatusForbidden, "AGENT_KILLED")
}

func badProposalsAreExplained(t *testing.T, w tenant) {
	p := propose(t, w.Agent)
	w.Agent.Post(t, "/api/v1/proposals", `{"intent":" "}`).Invalid("intent")
	w.Agent.Post(t, "/api/v1/proposals", `{"intent":"a","actions":[{},"b"]}`).Invalid("actions")
	w.Agent.Post(t, p.path("/validate"), `{"actions":[null]}`).Invalid("actions")
	w.Agent.Post(t, p.path("/validate"), `{"actions":[{"n":1e999,"steps":[{"run":"rm","\u0072un":"ls"}]}]}`).Invalid("actions")
	w.Agent.Post(t, "/api/v1/proposals", `{"intent":"a","context":{"b":{},"b":1}}`).Invalid("context")
	w.Agent.Post(t, "/api/v1/proposals", `{"intent":"a","context":{"b":{"b":"b"},"c":[{"b":1},{"b":1},"b","b"]}}`).Is(http.StatusCreated)
	w.Agent.Post(t, p.path("/validate"), "").Invalid("actions")
	w.Admin.Post(t, p.path("/approve"), "").Invalid("digest")
	w.Agent.Get(t, p.path("?wait=61")).Invalid("wait")
	w.Agent.Get(t, "/api/v1/proposals?status=DONE").Invalid("status")
	w.Agent.Get(t, "/api/v1/proposals/"+unknownID).Fails(http.StatusNotFound, "PROPOSAL_NOT_FOUND")
}

func TestProposalsExpireOnce(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		w := startTenant(t, store, "AGENTHUB_PROPOSAL_TTL=200ms")
		if store == hubtest.Postgres {
			w.Hub.Node(t) // which sweeps too
		}
		p := propose(t, w.Agent)
		assert.Equal(t, "EXPIRED", ok[proposal](w.Agent.Get(t, p.path("?wait=60"))).Status)
		w.approve(t, p).Fails(http.StatusConflict, "PROPOSAL_CONFLICT")
		assert.Equal(t, 1, ok[hubtest.Page[proposal]](w.Agent.Get(t, "/api/v1/proposals?status=EXPIRED")).Total)

		first := w.events(t, "eventType", "PROPOSAL_EXPIRED", "wait", "60")
		require.Len(t, first.Events, 1)
		assert.Equal(t, []string{"SYSTEM", p.ProposalID}, []string{first.Events[0].Source, first.Events[0].EntityID})
		later := propose(t, w.Agent)
		assert.Equal(t, later.ProposalID, w.events(t, "eventType", "PROPOSAL_EXPIRED", "cursor", first.NextCursor, "wait", "60").Events[0].EntityID)
		assert.Len(t, w.Admin.Audit(t, "action", "proposal.expired"), 2)
	})
}
