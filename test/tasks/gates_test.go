package tasks_test

import (
	"encoding/json"
	"net/http"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestATaskWaitsForItsDependencies(t *testing.T) {
	eachTeam(t, func(t *testing.T, w team) {
		build, lint := w.ada.create(t, `{"title":"build"}`), w.ada.create(t, `{"title":"lint"}`)
		w.bob.finish(t, build, "binary")
		ship := w.ada.create(t, `{"title":"ship","queue":"ship","dependsOn":[?,?]}`, build.ID, lint.Number)
		assert.Equal(t, []string{"blocked", "it waits for task #2 (ready)"}, []string{ship.Status, ship.BlockedReason})

		w.bob.step(t, lint, "/fail", `{"attempt":?,"error":"style","retry":false}`, w.bob.step(t, lint, "/claim", "").Attempt)
		assert.Equal(t, "it waits for task #2 (failed)", w.ada.read(t, ship).BlockedReason)
		assert.Contains(t, w.bob.Post(t, ship.path("/claim"), "").Fails(http.StatusConflict, "TASK_NOT_READY").Message, "#2 (failed)")

		waiting := w.bob.claimLater(t, `{"wait":60,"queue":"ship"}`)
		w.ada.step(t, lint, "/retry", "")
		w.bob.finish(t, lint, nil)
		assert.Equal(t, []client.Dependency{
			{ID: build.ID, Number: 1, Title: "build", Result: json.RawMessage(`"binary"`)},
			{ID: lint.ID, Number: 2, Title: "lint", Result: json.RawMessage("null")},
		}, ok[taskPage](waiting()).Tasks[0].Dependencies)

		stranger := newTeam(t, w.hub).ada
		stranger.Post(t, "/api/v1/tasks", `{"title":"peek","dependsOn":[?]}`, build.ID).Invalid("dependsOn")
		writer := w.hub.Grant(t, w.bob.Credential, "tasks:write")
		writer.Post(t, "/api/v1/tasks", `{"title":"peek","dependsOn":[1]}`).Fails(http.StatusForbidden, "INSUFFICIENT_SCOPE")
	})
}

func TestMoreDependentsThanOneTransactionTakes(t *testing.T) {
	eachTeam(t, func(t *testing.T, w team) {
		const makers, each = 20, 26
		first, sdk := w.ada.create(t, `{"title":"first"}`), w.sdk(t, w.ada)
		var making sync.WaitGroup
		for range makers {
			making.Go(func() {
				for range each {
					_, err := sdk.CreateTask(t.Context(), client.NewTask{Title: "next", DependsOn: []string{first.ID}})
					assert.NoError(t, err)
				}
			})
		}
		making.Wait()
		w.bob.finish(t, first, nil)
		hubtest.Eventually(t, "none is blocked", func() bool { return len(w.ada.list(t, "status", "blocked", "limit", "1").Tasks) == 0 })
		assert.Equal(t, makers*each+1, w.ada.list(t, "status", "ready", "limit", "1").Tasks[0].Number)
	})
}

type proposal struct {
	Status, Digest, Intent, AppliedBy string
	Actions                           []json.RawMessage
}

func (k task) proposalPath(suffix string) string { return "/api/v1/proposals/" + k.ProposalID + suffix }

func (a agent) proposalOf(t *testing.T, k task) proposal {
	t.Helper()
	return ok[proposal](a.Get(t, k.proposalPath("")))
}

func (a agent) approve(t *testing.T, k task) {
	t.Helper()
	a.Post(t, k.proposalPath("/approve"), `{"digest":?}`, a.proposalOf(t, k).Digest).Is(http.StatusOK)
}

func TestATaskWaitsForItsApproval(t *testing.T) {
	eachTeam(t, func(t *testing.T, w team) {
		k := w.ada.create(t, `{"title":"Deploy","input":{"to":"prod"},"needsApproval":true}`)
		assert.Equal(t, "blocked", k.Status)
		assert.JSONEq(t, hubtest.JSON(`{"taskId":?,"title":"Deploy","input":{"to":"prod"},"queue":"default","priority":2,"maxAttempts":3}`, k.ID),
			string(w.admin.proposalOf(t, k).Actions[0]))
		assert.Contains(t, w.bob.Post(t, k.path("/claim"), "").Fails(http.StatusConflict, "TASK_NOT_READY").Message, k.ProposalID)

		w.admin.approve(t, k)
		w.ada.Patch(t, k.path(""), `{"input":{"to":"elsewhere"}}`).Fails(http.StatusConflict, "TASK_CONFLICT")
		w.ada.Post(t, k.proposalPath("/apply"), "").Fails(http.StatusConflict, "PROPOSAL_CONFLICT")
		assert.Equal(t, "APPROVED", w.ada.proposalOf(t, k).Status)

		require.Len(t, w.bob.claim(t, ""), 1)
		applied := w.ada.proposalOf(t, k)
		assert.Equal(t, []string{"APPLIED", w.bob.ID}, []string{applied.Status, applied.AppliedBy})
		w.bob.step(t, k, "/release", `{"attempt":1}`)
		assert.Equal(t, "done", w.bob.finish(t, k, nil).Status, "later attempts need no second approval")
	})
}

func TestNoRetryGoesRoundAnApproval(t *testing.T) {
	eachTeam(t, func(t *testing.T, w team) {
		k := w.ada.create(t, `{"title":"Deploy","needsApproval":true}`)
		w.admin.Post(t, k.proposalPath("/reject"), `{"reason":"Not on a Friday"}`).Is(http.StatusOK)
		rejected := w.ada.read(t, k)
		assert.Equal(t, []string{"cancelled", "Its proposal was rejected: Not on a Friday"}, []string{rejected.Status, rejected.Error})

		again := w.ada.step(t, k, "/retry", "")
		assert.Equal(t, "blocked", again.Status)
		w.admin.approve(t, again)
		w.admin.step(t, k, "/cancel", "")
		assert.Equal(t, "REJECTED", w.ada.proposalOf(t, again).Status)

		last := w.ada.step(t, k, "/retry", "")
		assert.Empty(t, w.bob.claim(t, ""))
		waiting := w.bob.claimLater(t, `{"wait":60}`)
		letWait()
		w.admin.approve(t, last)
		assert.Len(t, ok[taskPage](waiting()).Tasks, 1)
	})
}

func TestAnExpiredProposalCancelsItsTask(t *testing.T) {
	t.Parallel()
	w := newTeam(t, hubtest.Start(t, hubtest.SQLite, "AGENTHUB_PROPOSAL_TTL=1s"))
	k := w.ada.create(t, `{"title":"Deploy","needsApproval":true}`)
	ended := ok[task](w.ada.Get(t, k.path("?wait=60")))
	assert.Equal(t, []string{"cancelled", "Its proposal expired"}, []string{ended.Status, ended.Error})
}
