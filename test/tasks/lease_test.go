package tasks_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestALeaseThatRunsOutIsAFailedAttempt(t *testing.T) {
	eachTeam(t, func(t *testing.T, w team) {
		k := w.ada.create(t, `{"title":"Slow","maxAttempts":2}`)
		first := w.bob.step(t, k, "/claim", `{"leaseSeconds":1}`)
		second := w.ada.claim(t, `{"wait":60,"leaseSeconds":1}`)[0]
		assert.Equal(t, 2, second.Attempt)
		assert.False(t, second.UpdatedAt.Before(first.LeaseExpiresAt))
		for _, attempt := range []int{1, 2} {
			for _, step := range []string{"/heartbeat", "/complete", "/fail", "/release"} {
				w.bob.Post(t, k.path(step), `{"attempt":?,"error":"late"}`, attempt).Fails(http.StatusConflict, "LEASE_LOST")
			}
		}
		failed := ok[task](w.ada.Get(t, k.path("?wait=60")))
		assert.Equal(t, []string{"failed", "The lease ran out"}, []string{failed.Status, failed.Error})
		assert.Equal(t, []string{"expired", "expired"}, w.ada.outcomes(t, k))
		assert.Regexp(t, `agenthub_task_leases_expired_total [1-9]`, string(w.hub.As("").Get(t, "/metrics").Body))
	})
}

func TestFailingPausesAndReleasingDoesNot(t *testing.T) {
	eachTeam(t, func(t *testing.T, w team) {
		k := w.ada.create(t, `{"title":"Flaky"}`)
		for range 4 {
			w.bob.step(t, k, "/release", `{"attempt":?}`, w.bob.claim(t, "")[0].Attempt)
		}
		held := w.bob.claim(t, "")[0]
		for _, pause := range []time.Duration{time.Second, 2 * time.Second} {
			paused := w.bob.step(t, k, "/fail", `{"attempt":?,"error":"timeout"}`, held.Attempt)
			require.Equal(t, []any{"ready", pause}, []any{paused.Status, paused.NotBefore.Sub(paused.UpdatedAt)})
			held = w.bob.claim(t, `{"wait":60}`)[0]
			assert.False(t, held.UpdatedAt.Before(paused.NotBefore))
		}
		assert.Equal(t, "failed", w.bob.step(t, k, "/fail", `{"attempt":7,"error":"timeout"}`).Status)

		w.ada.step(t, k, "/retry", "")
		assert.Equal(t, 8, w.bob.claim(t, "")[0].Attempt)
		assert.Equal(t, "failed", w.bob.step(t, k, "/fail", `{"attempt":8,"error":"hopeless","retry":false}`).Status)
	})
}

func TestAStoppedHolderUsesUpNoAttempt(t *testing.T) {
	eachTeam(t, func(t *testing.T, w team) {
		k := w.ada.create(t, `{"title":"Careful","maxAttempts":1}`)
		w.bob.step(t, k, "/claim", "")
		waiting := w.ada.claimLater(t, `{"wait":60}`)
		letWait()
		w.admin.Patch(t, w.bob.Path(""), `{"status":"suspended"}`).Is(http.StatusOK)
		assert.Equal(t, 2, ok[taskPage](waiting()).Tasks[0].Attempt)
		w.admin.Delete(t, w.ada.Path("")).Is(http.StatusNoContent)
		assert.Equal(t, "ready", w.admin.read(t, k).Status)

		// The switch is on before the lease starts, so only an admin can hold it.
		w.setRunning(t, false)
		w.admin.step(t, k, "/claim", `{"leaseSeconds":1}`)
		w.admin.await(t, k, "ready")
		assert.Equal(t, []string{"released", "released", "expired"}, w.admin.outcomes(t, k))
	})
}

func TestCapsAndRetention(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub := hubtest.Start(t, store, "AGENTHUB_MAX_OPEN_TASKS=2", "AGENTHUB_MAX_LOCKS=1", "AGENTHUB_TASK_RETENTION=3s")
		w := newTeam(t, hub)
		w.ada.lock(t, `{"paths":["a"]}`)
		w.ada.Post(t, "/api/v1/locks", `{"paths":["b"]}`).Fails(http.StatusConflict, "TOO_MANY_LOCKS")

		needed := w.ada.create(t, `{"title":"needed"}`)
		dependent := w.ada.create(t, `{"title":"dependent","dependsOn":[?]}`, needed.ID)
		w.ada.Post(t, "/api/v1/tasks", `{"title":"third"}`).Fails(http.StatusConflict, "TOO_MANY_TASKS")
		metrics := string(hub.As("").Get(t, "/metrics").Body)
		assert.Contains(t, metrics, "agenthub_tasks{status=\"blocked\"} 1\nagenthub_tasks{status=\"ready\"} 1\nagenthub_tasks{status=\"running\"} 0\n")
		assert.NotContains(t, metrics, "agenthub_task_oldest_ready_seconds 0\n")

		w.bob.finish(t, needed, "kept")
		notes := w.ada.upload(t, "notes.txt")
		unneeded := w.bob.finish(t, w.ada.create(t, `{"title":"unneeded","attachments":[?]}`, notes), nil)
		gone := func(k task) func() bool {
			return func() bool { return w.ada.Get(t, k.path("")).Status == http.StatusNotFound }
		}
		hubtest.Eventually(t, "an ended task goes", gone(unneeded))
		w.ada.Get(t, "/api/v1/files/"+notes).Is(http.StatusNotFound)
		assert.JSONEq(t, `"kept"`, string(w.bob.claim(t, "")[0].Dependencies[0].Result))
		w.bob.step(t, dependent, "/complete", `{"attempt":1}`)
		hubtest.Eventually(t, "a task goes once nothing needs it", gone(needed))
		assert.Equal(t, 4, w.ada.create(t, `{"title":"numbers are not reused"}`).Number)

		hub.Admin.Delete(t, "/workspaces/"+w.id).Is(http.StatusNoContent)
		db := hub.DB(t)
		hubtest.Eventually(t, "a deleted workspace is emptied", func() bool {
			var left int
			require.NoError(t, db.QueryRow("SELECT (SELECT count(*) FROM tasks) + (SELECT count(*) FROM locks)").Scan(&left))
			return left == 0
		})
	})
}
