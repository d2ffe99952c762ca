package tasks_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestClaimsGoByUrgencyAndThenAge(t *testing.T) {
	eachTeam(t, func(t *testing.T, w team) {
		w.ada.create(t, `{"title":"last","priority":4}`)
		w.ada.create(t, `{"title":"second","queue":"other"}`)
		w.ada.create(t, `{"title":"third","assignee":?}`, w.bob.ID)
		w.ada.create(t, `{"title":"first","priority":0}`)
		w.admin.create(t, `{"title":"the admin's","priority":4}`)
		w.ada.create(t, `{"title":"later","priority":0,"notBefore":?}`, time.Now().Add(time.Hour))
		assert.Empty(t, w.bob.claim(t, `{"queue":"unused"}`))
		assert.Equal(t, []string{"the admin's"}, titles(w.bob.claim(t, `{"limit":100,"creators":[?]}`, w.admin.Name)))
		assert.Equal(t, []string{"first", "second", "third", "last"}, titles(w.bob.claim(t, `{"limit":100}`)))
	})
}

// With many audiences the hub searches them instead of listing them, so both ways are tried.
func TestAnAgentGetsOnlyWhatIsMeantForIt(t *testing.T) {
	for _, crowd := range []int{0, 20} {
		t.Run(fmt.Sprint(crowd, " other audiences"), func(t *testing.T) {
			eachTeam(t, func(t *testing.T, w team) {
				worker := w.newAgent(t, "code:review", "docs:*")
				inside, outside := w.hub.NewRoom(t, w.ada.Actor, worker.Actor), w.hub.NewRoom(t, w.ada.Actor)
				for i := range crowd {
					for _, where := range []string{``, `"roomId":"` + inside.ID + `",`, `"assignee":"` + worker.ID + `",`} {
						w.ada.create(t, `{`+where+`"title":"no","capability":?}`, fmt.Sprint("code:review", i))
					}
				}
				w.ada.create(t, `{"title":"no","assignee":?}`, w.bob.ID)
				w.ada.create(t, `{"title":"no","roomId":?,"capability":"code:review"}`, outside.Slug)
				w.ada.create(t, `{"title":"no","roomId":?,"capability":"code:write"}`, inside.Slug)
				w.ada.create(t, `{"title":"anyone's"}`)
				w.ada.create(t, `{"title":"capable","capability":"code:review"}`)
				w.ada.create(t, `{"title":"wildcard","capability":"docs:write","roomId":?}`, inside.ID)
				w.ada.create(t, `{"title":"member","roomId":?}`, inside.ID)
				w.ada.create(t, `{"title":"all three","roomId":?,"capability":"code:review","assignee":?}`, inside.ID, worker.Name)
				assert.Equal(t, []string{"anyone's", "capable", "wildcard", "member", "all three"}, titles(worker.claim(t, `{"limit":100}`)))
				assert.Empty(t, w.admin.claim(t, ""))
			})
		})
	}
}

func TestEachTaskGoesToOneWaitingClaim(t *testing.T) {
	eachTeam(t, func(t *testing.T, w team) {
		const count = 12
		elsewhere := w.bob.claimLater(t, `{"wait":60,"queue":"other"}`)
		var claims []func() hubtest.Response
		for range count {
			claims = append(claims, w.bob.claimLater(t, `{"wait":60,"queue":"default"}`))
		}
		letWait()
		for range count {
			w.ada.create(t, `{"title":"work"}`)
		}
		holders := map[string]int{}
		for _, answer := range claims {
			claimed := ok[taskPage](answer()).Tasks
			require.Len(t, claimed, 1)
			holders[claimed[0].ID]++
		}
		assert.Len(t, holders, count)
		w.ada.create(t, `{"title":"delayed","queue":"other","notBefore":?}`, time.Now().Add(500*time.Millisecond))
		delayed := ok[taskPage](elsewhere()).Tasks[0]
		assert.False(t, delayed.UpdatedAt.Before(delayed.NotBefore))
		assert.Empty(t, w.bob.claim(t, `{"wait":0.05}`))
	})
}

func TestAKeyRepeatsAClaim(t *testing.T) {
	eachTeam(t, func(t *testing.T, w team) {
		const body = `{"key":"k","wait":60}`
		first, second := w.bob.claimLater(t, body), w.bob.claimLater(t, body)
		letWait()
		k := w.ada.create(t, `{"title":"one"}`)
		w.ada.create(t, `{"title":"two"}`)
		for _, claimed := range [][]task{ok[taskPage](first()).Tasks, ok[taskPage](second()).Tasks, w.bob.claim(t, body)} {
			require.Equal(t, []string{"one"}, titles(claimed))
			assert.Equal(t, 1, claimed[0].Attempt)
		}
		w.bob.step(t, k, "/release", `{"attempt":1}`)
		assert.Empty(t, w.bob.claim(t, body), "a claim that was lost takes nothing new")
		assert.Len(t, w.ada.claim(t, `{"key":"k","limit":5}`), 2)
	})
}

func TestAWaitingClaimEndsWithItsAuthority(t *testing.T) {
	eachTeam(t, func(t *testing.T, w team) {
		waiting := w.bob.claimLater(t, `{"wait":60}`)
		letWait()
		w.setRunning(t, false)
		k := w.admin.create(t, `{"title":"work"}`)
		waiting().Fails(http.StatusForbidden, "AGENT_KILLED")
		assert.Equal(t, "ready", w.admin.read(t, k).Status)
	})
}

func TestAnswersStopAtFourMiB(t *testing.T) {
	eachTeam(t, func(t *testing.T, w team) {
		const count = 18
		large := strings.Repeat("x", 250<<10)
		var ids []string
		for range count {
			ids = append(ids, w.ada.create(t, `{"title":"part","input":?}`, large).ID)
		}
		w.ada.create(t, `{"title":"sum","dependsOn":?}`, ids)
		bounded := func(response hubtest.Response) taskPage {
			assert.LessOrEqual(t, len(response.Body), 4<<20)
			return ok[taskPage](response)
		}
		assert.True(t, bounded(w.ada.Get(t, "/api/v1/tasks")).HasMore)
		claimed := bounded(w.bob.Post(t, "/api/v1/tasks/claim", `{"limit":100}`)).Tasks
		assert.Len(t, claimed, 16)
		for _, k := range append(claimed, w.bob.claim(t, `{"limit":100}`)...) {
			w.bob.step(t, k, "/complete", `{"attempt":1,"result":?}`, large)
		}
		dependencies := bounded(w.bob.Post(t, "/api/v1/tasks/claim", "")).Tasks[0].Dependencies
		require.Len(t, dependencies, count)
		for i, dependency := range dependencies {
			assert.Equal(t, []any{ids[i], i >= 16, i >= 16}, []any{dependency.ID, dependency.Omitted, dependency.Result == nil})
		}
	})
}
