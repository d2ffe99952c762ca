//go:build unix

package runner_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestTheKillSwitchEndsTurnsUntilItIsLifted(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		workspace := hubtest.Read[struct{ ID string }](hub.Admin.Post(t, "/workspaces", `{"name":?}`, hubtest.Unique("w")), http.StatusCreated).ID
		b := botOf(t, hub, hub.NewActor(t, workspace, "agent"), hub.NewActor(t, workspace, "agent"))
		killSwitch := "/api/v1/workspaces/" + workspace + "/agent/kill-switch"
		runner := b.runScript(t, gated, "--tasks", "--parallel", "2")
		question, assigned := b.ask(t, "work"), b.assign(t, b.asker.Client, "Work", `,"maxAttempts":1`)
		pids := append(b.awaitTurn(t, 1), b.awaitTurn(t, 2)...)
		hub.Admin.Post(t, killSwitch, `{"enabled":false}`).Is(http.StatusOK)
		awaitGone(t, pids...)
		awaitLog(t, runner, "waiting: .*kill switch")
		assert.Empty(t, b.said(t))

		b.openGate(t)
		hub.Admin.Post(t, killSwitch, `{"enabled":true}`).Is(http.StatusOK)
		assert.Equal(t, "answered", b.answerTo(t, question).Body)
		b.awaitStatus(t, assigned, "done")
	})
}

func TestRevocationAndSuspensionEndTheTurnAndTheRunner(t *testing.T) {
	for name, end := range map[string]func(*testing.T, *bot){
		"revocation": func(t *testing.T, b *bot) { b.hub.Admin.Delete(t, b.Credential.Path("")).Is(http.StatusNoContent) },
		"suspension": func(t *testing.T, b *bot) {
			b.hub.Admin.Patch(t, b.Path(""), `{"status":"suspended"}`).Is(http.StatusOK)
		},
	} {
		t.Run(name, func(t *testing.T) {
			b := sharedBot(t)
			runner := b.runScript(t, gated)
			b.ask(t, "work")
			pids := b.awaitTurn(t, 1)
			end(t, b)
			assert.Equal(t, 3, runner.Wait(t).ExitCode)
			awaitGone(t, pids...)
		})
	}
}

func TestCancellingATaskEndsItsCommand(t *testing.T) {
	b := sharedBot(t)
	b.runScript(t, gated, "--tasks")
	assigned := b.assign(t, b.asker.Client, "Work", "")
	pids := b.awaitTurn(t, 1)
	b.asker.Post(t, "/api/v1/tasks/"+assigned.ID+"/cancel", "").Is(http.StatusOK)
	awaitGone(t, pids...)
	b.openGate(t)
	b.answerTo(t, b.ask(t, "still there?"))
}

func TestLosingTheRoomsLockEndsTheCommand(t *testing.T) {
	b := sharedBot(t)
	b.runScript(t, gated)
	question := b.ask(t, "work")
	pids := b.awaitTurn(t, 1)
	b.hub.Admin.Delete(t, "/api/v1/locks/"+b.roomLocks(t)[0].ID).Is(http.StatusNoContent)
	awaitGone(t, pids...)
	b.openGate(t)
	b.answerTo(t, question)
}

func TestTheTimeoutEndsTheCommand(t *testing.T) {
	b := sharedBot(t)
	b.runScript(t, gated, "--tasks", "--timeout", "3s")
	assigned := b.assign(t, b.asker.Client, "Work", `,"maxAttempts":1`)
	awaitGone(t, b.awaitTurn(t, 1)...)
	assert.Contains(t, b.awaitStatus(t, assigned, "failed").Error, "timed out after 3s")
}

func TestARunnerThatIsToldToStopGivesItsWorkBack(t *testing.T) {
	b := sharedBot(t)
	runner := b.runScript(t, gated, "--tasks", "--parallel", "2")
	question, assigned := b.ask(t, "work"), b.assign(t, b.asker.Client, "Work", `,"maxAttempts":1`)
	pids := append(b.awaitTurn(t, 1), b.awaitTurn(t, 2)...)
	stop(t, runner)
	awaitGone(t, pids...)
	assert.Empty(t, b.roomLocks(t))
	assert.Less(t, b.readSeq(t), question.Seq)
	b.awaitStatus(t, assigned, "ready")
}

func TestAnAnswerWaitsWhileTheRoomIsPaused(t *testing.T) {
	b := sharedBot(t)
	b.hub.Admin.Patch(t, b.room.Path(""), `{"maxAgentTurns":2}`).Is(http.StatusOK)
	runner := b.runScript(t, gated)
	question := b.ask(t, "work")
	b.awaitTurn(t, 1)
	b.asker.Send(t, b.room, "this pauses the room")
	b.openGate(t)
	awaitLog(t, runner, "have to wait: the room is paused")
	b.hub.Admin.Send(t, b.room, "go on")
	assert.Equal(t, "answered", b.answerTo(t, question).Body)
	assert.Equal(t, 1, b.turns(), "the answer was kept")
}

func TestAnAnswerThatCanNeverBePostedBlocksNothing(t *testing.T) {
	b := sharedBot(t)
	b.room = directRoom(t, b)
	runner := b.runScript(t, gated)
	question := b.ask(t, "work")
	b.awaitTurn(t, 1)
	b.hub.Admin.Delete(t, b.asker.Path("")).Is(http.StatusNoContent)
	b.openGate(t)
	b.awaitRead(t, question)
	assert.Contains(t, runner.Stdout(), "AGENT_NOT_ACTIVE")
}
