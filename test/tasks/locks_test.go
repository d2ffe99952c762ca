package tasks_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func (a agent) lock(t *testing.T, template string, values ...any) client.Lock {
	t.Helper()
	return hubtest.Read[client.Lock](a.Post(t, "/api/v1/locks", template, values...), http.StatusCreated)
}

func (a agent) lockedPaths(t *testing.T, filter ...string) (paths []string) {
	t.Helper()
	for _, l := range ok[struct{ Locks []client.Lock }](a.Get(t, "/api/v1/locks?"+hubtest.Query(filter...))).Locks {
		paths = append(paths, l.Paths...)
	}
	return paths
}

func TestALockTakesAllItsPathsOrNone(t *testing.T) {
	eachTeam(t, func(t *testing.T, w team) {
		held := w.ada.lock(t, `{"paths":["./src//a*", "docs\\guide"],"reason":"Renaming","key":"k"}`)
		assert.Equal(t, []string{"src/a*", "docs/guide"}, held.Paths)
		assert.Equal(t, 15, int(held.ExpiresAt.Sub(held.CreatedAt.Time).Minutes()))
		assert.Equal(t, held, ok[client.Lock](w.ada.Post(t, "/api/v1/locks", `{"paths":["docs/guide","src/a*"],"key":"k"}`)))
		w.ada.Post(t, "/api/v1/locks", `{"paths":["other"],"key":"k"}`).Fails(http.StatusConflict, "IDEMPOTENCY_CONFLICT")

		refusal := w.bob.Post(t, "/api/v1/locks", `{"paths":["free","src/*b"]}`).Fails(http.StatusConflict, "LOCK_HELD")
		for _, fact := range []string{w.ada.Name, "src/a*", "Renaming", refusal.Details["expiresAt"]} {
			assert.Contains(t, refusal.Message, fact)
		}
		for _, path := range []string{"docs", "docs/guide/intro.md", "**", ".", "{docs,site}/**/*.md"} {
			w.ada.Post(t, "/api/v1/locks", `{"paths":[?]}`, path).Fails(http.StatusConflict, "LOCK_HELD")
		}
		later := w.bob.lock(t, `{"paths":["free","src/b.go","docs/guide.md"]}`)
		assert.Greater(t, later.Fence, held.Fence)
		w.bob.lock(t, `{"paths":["src/a.go"],"namespace":"other-repo"}`)
		newTeam(t, w.hub).ada.lock(t, `{"paths":["**"]}`)
		assert.Equal(t, held.Paths, w.bob.lockedPaths(t, "path", "src/a.go", "namespace", "default"))
		assert.Len(t, w.bob.lockedPaths(t), 6)

		w.bob.Post(t, "/api/v1/locks/"+held.ID+"/renew", "").Fails(http.StatusForbidden, "FORBIDDEN")
		w.bob.Delete(t, "/api/v1/locks/"+held.ID).Fails(http.StatusForbidden, "FORBIDDEN")
		w.admin.Delete(t, "/api/v1/locks/"+held.ID).Is(http.StatusNoContent)
		w.ada.Post(t, "/api/v1/locks/"+held.ID+"/renew", "").Fails(http.StatusNotFound, "LOCK_NOT_FOUND")
		assert.Greater(t, w.ada.lock(t, `{"paths":["other"],"key":"k"}`).Fence, later.Fence, "the key of an ended lock is free again")
		assert.Len(t, w.admin.Audit(t, "action", "lock.released"), 1)
	})
}

func TestSharedLocksConflictOnlyWithExclusiveOnes(t *testing.T) {
	eachTeam(t, func(t *testing.T, w team) {
		w.ada.lock(t, `{"paths":["db"],"shared":true}`)
		w.bob.lock(t, `{"paths":["db"],"shared":true}`)
		w.bob.Post(t, "/api/v1/locks", `{"paths":["db"]}`).Fails(http.StatusConflict, "LOCK_HELD")
		var racers []func() hubtest.Response
		for range 8 {
			racers = append(racers, w.ada.Background(t, hubtest.Request{Method: http.MethodPost, Path: "/api/v1/locks", Body: `{"paths":["deploy"]}`}))
		}
		statuses := map[int]int{}
		for _, answer := range racers {
			statuses[answer().Status]++
		}
		assert.Equal(t, map[int]int{http.StatusCreated: 1, http.StatusConflict: 7}, statuses)
		w.bob.Post(t, "/api/v1/locks", `{"paths":["deploy"],"shared":true,"wait":0.05}`).Fails(http.StatusConflict, "LOCK_HELD")
	})
}

func TestALockEndsWithItsTimeOrItsHolder(t *testing.T) {
	eachTeam(t, func(t *testing.T, w team) {
		held := w.ada.lock(t, `{"paths":["a"]}`)
		held = ok[client.Lock](w.ada.Post(t, "/api/v1/locks/"+held.ID+"/renew", `{"ttlSeconds":1}`))
		next := w.bob.lock(t, `{"paths":["a"],"wait":60}`)
		assert.False(t, next.CreatedAt.Before(held.ExpiresAt.Time))
		w.ada.Post(t, "/api/v1/locks/"+held.ID+"/renew", "").Fails(http.StatusNotFound, "LOCK_NOT_FOUND")

		request := hubtest.Request{Method: http.MethodPost, Path: "/api/v1/locks", Body: `{"paths":["a"],"wait":60}`}
		stopped := w.ada.Background(t, request)
		letWait()
		w.setRunning(t, false)
		stopped().Fails(http.StatusForbidden, "AGENT_KILLED")
		waiting := w.admin.Background(t, request)
		w.admin.Patch(t, w.bob.Path(""), `{"status":"suspended"}`).Is(http.StatusOK)
		waiting().Is(http.StatusCreated)
	})
}

func TestAnAgentsNamespaceIsPrivate(t *testing.T) {
	eachTeam(t, func(t *testing.T, w team) {
		own := "@" + w.ada.Name
		held := w.ada.lock(t, `{"paths":["room"],"namespace":?}`, strings.ToUpper(own))
		w.bob.Post(t, "/api/v1/locks", `{"paths":["other"],"namespace":?}`, own).Fails(http.StatusForbidden, "FORBIDDEN")
		w.bob.Get(t, "/api/v1/locks?namespace="+own).Fails(http.StatusForbidden, "FORBIDDEN")
		w.bob.Delete(t, "/api/v1/locks/"+held.ID).Fails(http.StatusNotFound, "LOCK_NOT_FOUND")
		assert.Empty(t, w.bob.lockedPaths(t))
		assert.Equal(t, held.Paths, w.admin.lockedPaths(t))
		w.admin.Post(t, "/api/v1/locks", `{"paths":["room"],"namespace":?}`, own).Fails(http.StatusConflict, "LOCK_HELD")
	})
}

func TestBadLocksNameTheirField(t *testing.T) {
	t.Parallel()
	ada := newTeam(t, hubtest.Shared(t, hubtest.SQLite)).ada
	for _, path := range []string{"", "../a", "**/../a", strings.Repeat("a", 1025), strings.Repeat("a*", 129), strings.Repeat("{a,b}", 7)} {
		ada.Post(t, "/api/v1/locks", `{"paths":[?]}`, path).Invalid("paths")
	}
	ada.Post(t, "/api/v1/locks", `{}`).Invalid("paths")
	ada.Post(t, "/api/v1/locks", `{"paths":["a"],"ttlSeconds":0}`).Invalid("ttlSeconds")
	ada.Get(t, "/api/v1/locks?path=..").Invalid("path")
}
