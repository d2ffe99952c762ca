package tasks_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestARoomsTaskStaysInItsRoom(t *testing.T) {
	eachTeam(t, func(t *testing.T, w team) {
		room := w.hub.NewRoom(t, w.ada.Actor)
		k := w.ada.create(t, `{"title":"secret","roomId":?,"needsApproval":true}`, room.Slug)
		w.admin.approve(t, k)
		for _, response := range []hubtest.Response{
			w.bob.Get(t, k.path("")), w.bob.Get(t, "/api/v1/tasks/1"), w.bob.Get(t, k.path("/attempts")),
			w.bob.Post(t, k.path("/claim"), ""), w.bob.Post(t, k.path("/cancel"), ""), w.bob.Post(t, k.path("/heartbeat"), `{"attempt":1}`),
		} {
			response.Fails(http.StatusNotFound, "TASK_NOT_FOUND")
		}
		for _, path := range []string{"/api/v1/tasks", "/api/v1/proposals", k.proposalPath("")} {
			assert.NotContains(t, string(w.bob.Get(t, path).Is(http.StatusOK).Body), "secret", path)
			assert.Contains(t, string(w.ada.Get(t, path).Body), "secret", path)
			assert.Contains(t, string(w.admin.Get(t, path).Body), "secret", path)
		}
		assert.Empty(t, w.bob.claim(t, ""))
		w.admin.Post(t, k.path("/claim"), "").Fails(http.StatusForbidden, "FORBIDDEN")
		w.bob.Post(t, "/api/v1/tasks", `{"title":"intrude","roomId":?}`, room.ID).Is(http.StatusForbidden)
		w.ada.Post(t, "/api/v1/tasks", `{"title":"unreachable","roomId":?,"assignee":?}`, room.ID, w.bob.ID).Invalid("assignee")
		w.ada.Post(t, "/api/v1/tasks", `{"title":"leak","dependsOn":[?]}`, k.ID).Invalid("dependsOn")
		next := w.ada.create(t, `{"title":"next","dependsOn":[?],"roomId":?}`, k.ID, room.ID)

		waiting := w.bob.claimLater(t, `{"wait":60}`)
		letWait()
		w.admin.Post(t, room.Path("/members"), `{"agentId":?}`, w.bob.ID).Is(http.StatusCreated)
		assert.Equal(t, []string{"secret"}, titles(ok[taskPage](waiting()).Tasks))

		w.admin.Delete(t, room.Path("")).Is(http.StatusNoContent)
		for _, orphan := range []task{k, next} {
			assert.Equal(t, "Its room was deleted", w.admin.read(t, orphan).Error)
			w.admin.Post(t, orphan.path("/retry"), "").Fails(http.StatusConflict, "TASK_CONFLICT")
		}
	})
}

func TestAnOutcomeIsPostedOnceEvenInAPausedRoom(t *testing.T) {
	eachTeam(t, func(t *testing.T, w team) {
		room := w.hub.NewRoom(t, w.ada.Actor, w.bob.Actor)
		w.admin.Patch(t, room.Path(""), `{"maxAgentTurns":1}`).Is(http.StatusOK)
		w.ada.Send(t, room, "This pauses the room")
		k := w.ada.create(t, `{"title":"Summarize","roomId":?}`, room.ID)
		w.bob.finish(t, k, map[string]string{"output": "@" + w.bob.Name + " " + strings.Repeat("long ", 20_000)})
		w.bob.step(t, k, "/complete", `{"attempt":1}`)
		w.ada.step(t, w.ada.create(t, `{"title":"Never mind","roomId":?}`, room.ID), "/cancel", "")

		var history []hubtest.Message
		hubtest.Eventually(t, "both outcomes are posted", func() bool { history = w.ada.History(t, room); return len(history) >= 3 })
		require.Len(t, history, 3)
		assert.Regexp(t, `^Task #1 is done: Summarize\n\n@\S+ long long .*…\n\n\(Shortened`, history[1].Body)
		assert.Equal(t, "Task #2 was cancelled: Never mind", history[2].Body)
		assert.Equal(t, []string{w.ada.ID}, history[1].Mentions)
	})
}

func TestWaitsCrossNodes(t *testing.T) {
	t.Parallel()
	hub := hubtest.Start(t, hubtest.Postgres)
	w, other := newTeam(t, hub), hub.Node(t)
	remote := w.bob
	remote.Client = other.As(w.bob.Token)

	waiting := remote.claimLater(t, `{"wait":60}`)
	letWait()
	k := w.ada.create(t, `{"title":"far"}`)
	require.Len(t, ok[taskPage](waiting()).Tasks, 1)
	reply := w.ada.Background(t, hubtest.Request{Method: http.MethodGet, Path: k.path("?wait=60")})
	letWait()
	remote.step(t, k, "/complete", `{"attempt":1}`)
	assert.Equal(t, "done", ok[task](reply()).Status)

	held := w.ada.lock(t, `{"paths":["src"]}`)
	second := remote.Background(t, hubtest.Request{Method: http.MethodPost, Path: "/api/v1/locks", Body: `{"paths":["src/a.go"],"wait":60}`})
	letWait()
	w.ada.Delete(t, "/api/v1/locks/"+held.ID).Is(http.StatusNoContent)
	second().Is(http.StatusCreated)
}
