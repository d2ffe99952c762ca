package clients_test

import (
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestAHandlersErrorUsesUpAnAttemptAndASignalDoesNot(t *testing.T) {
	eachClient(t, sharedHub, func(s *scene) {
		failing, hopeless, huge, hanging := s.queue("fail"), s.queue("permanent"), s.queue("huge"), s.queue("hang")
		agent := s.start("serve")
		for queued, wanted := range map[task]task{
			failing:  {Attempt: 2, Error: "it broke"},
			hopeless: {Attempt: 1, Error: "it cannot work"},
			huge:     {Attempt: 2, Error: "the result was refused"},
		} {
			ended := s.ended(queued)
			assert.Equal(s, "failed", ended.Status)
			assert.Equal(s, wanted.Attempt, ended.Attempt)
			assert.Contains(s, ended.Error, wanted.Error)
		}

		agent.prints("working hang")
		agent.signal(syscall.SIGTERM).Succeeded()
		assert.Equal(s, task{ID: hanging.ID, Status: "ready", Attempt: 1}, s.now(hanging))
		assert.Empty(s, s.locks())
	})
}

func TestALeaseIsRenewedUntilItIsLost(t *testing.T) {
	eachClient(t, sharedHub, func(s *scene) {
		agent := s.start("serve")
		cancelled, unlocked := s.queue("hang-1"), s.queue("hang-2")
		agent.prints("working hang-1")
		agent.prints("working hang-2")
		first := s.now(cancelled).LeaseExpiresAt
		locks := hubtest.Read[struct{ Locks []lock }](s.peer.Get(s, "/api/v1/locks?path="+s.agent.Name+"/hang-2"), 200).Locks
		require.Len(s, locks, 1)

		s.hub.Admin.Delete(s, "/api/v1/locks/"+locks[0].ID).Is(204)
		agent.prints("cancelled hang-2")
		hubtest.Eventually(s, "the attempt fails", func() bool { return s.now(unlocked).Error != "" })
		assert.Contains(s, s.now(unlocked).Error, "the lease was lost")

		hubtest.Eventually(s, "the lease is renewed", func() bool { return s.now(cancelled).LeaseExpiresAt > first })
		assert.NotContains(s, agent.printed("cancelled"), "hang-1")
		s.peer.Post(s, "/api/v1/tasks/"+cancelled.ID+"/cancel", `{}`).Is(200)
		agent.prints("cancelled hang-1")
		assert.Equal(s, "done", s.ended(s.queue("next")).Status)
	})
}

func TestAHandlerIsCancelledWhenNoRenewalGetsThrough(t *testing.T) {
	eachClient(t, sharedHub, func(s *scene) {
		network := s.unpluggable()
		agent := s.start("serve", "LEASE=4")
		s.queue("hang")
		agent.prints("working hang")
		network.unplug()
		agent.prints("cancelled hang")
	})
}
