package clients_test

import (
	"fmt"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// Its tasks take no lock: a client gives up on a release after ten seconds, which a restart may outlast.
func TestNothingIsLostOrDoubledThroughCutsAndAKilledHub(t *testing.T) {
	eachClient(t, ownHub, func(s *scene) {
		lostAnswers := s.cutEverything()
		listener := s.start("listen")
		listener.prints("connected")
		agent := s.start("serve")

		var bodies, questions []string
		var tasks []task
		for i := range 9 {
			body := fmt.Sprint("job-", i)
			bodies, questions, tasks = append(bodies, body), append(questions, s.ask(body).ID), append(tasks, s.queue(body))
			if i%4 == 3 {
				agent.prints("handling " + bodies[i-1])
				s.hub.Restart(s)
			}
		}

		assert.Equal(s, questions, s.answered())
		assert.Equal(s, bodies, agent.printed("handling"))
		for i, queued := range tasks {
			assert.Equal(s, task{ID: queued.ID, Status: "done", Result: "did " + bodies[i], Attempt: 1}, s.ended(queued))
		}
		assert.ElementsMatch(s, bodies, agent.printed("working"))

		var history []string
		for _, message := range s.peer.History(s, s.room) {
			history = append(history, message.ID)
		}
		listener.prints("heard " + history[len(history)-1])
		assert.Equal(s, history, listener.printed("heard"))
		assert.Greater(s, lostAnswers.Load(), int64(20))
	})
}

func TestAnAgentKilledAfterItsReplyDoesNotRepeatIt(t *testing.T) {
	eachClient(t, sharedHub, func(s *scene) {
		first, second := s.ask("one"), s.ask("two")
		crashing := s.start("serve", "HANG=1")
		crashing.prints("hanging")
		crashing.signal(syscall.SIGKILL)
		assert.Equal(s, []string{"one", "two"}, s.unread(), "the handler has not returned")

		agent := s.start("serve")
		assert.Equal(s, []string{first.ID, second.ID}, s.answered())
		assert.Equal(s, []string{"one", "two"}, agent.printed("handling"))
	})
}

func TestAListenerHearsARoomThatItJoinedWhileAway(t *testing.T) {
	eachClient(t, sharedHub, func(s *scene) {
		s.peer.Send(s, s.room, "before it started")
		network := s.unpluggable()
		listener := s.start("listen")
		listener.prints("connected")

		network.unplug()
		direct := hubtest.Read[hubtest.Room](s.peer.Post(s, "/api/v1/direct", `{"agentId":?}`, s.agent.ID), 200)
		missed := []string{s.peer.Send(s, direct, "a first direct message").ID, s.peer.Send(s, s.room, "while away").ID}
		network.plug()
		for _, id := range missed {
			listener.prints("heard " + id)
		}
		assert.ElementsMatch(s, missed, listener.printed("heard"))
	})
}

func TestAnAgentWaitsOutTheKillSwitch(t *testing.T) {
	eachClient(t, ownHub, func(s *scene) {
		refusals := s.countRefusals()
		before := s.ask("before")
		agent := s.start("serve")
		assert.Equal(s, []string{before.ID}, s.answered())

		s.hub.Admin.Post(s, "/api/v1/agent/kill-switch", `{"enabled":false}`).Is(200)
		hubtest.Eventually(s, "the agent is refused", func() bool { return refusals.Load() > 0 })
		during := hubtest.Read[hubtest.Message](s.hub.Admin.Post(s, s.room.Path("/messages"), `{"body":"during","mentions":[?]}`, s.agent.Name), 201)
		hubtest.Eventually(s, "the agent keeps asking", func() bool { return refusals.Load() > 6 })
		s.hub.Admin.Post(s, "/api/v1/agent/kill-switch", `{"enabled":true}`).Is(200)

		assert.Equal(s, []string{before.ID, during.ID}, s.answered())
		assert.Equal(s, "done", s.ended(s.queue("after")).Status)
		agent.signal(syscall.SIGTERM).Succeeded()
	})
}
