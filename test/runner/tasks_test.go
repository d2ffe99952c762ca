//go:build unix

package runner_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

type task struct {
	ID, Status, Error string
	Attempt           int
	Result            struct{ Output string }
	Attachments       []attachment
}

// assign creates a task for the bot. more is further JSON fields, with a ? for each value.
func (b *bot) assign(t testing.TB, creator hubtest.Client, title, more string, values ...any) task {
	t.Helper()
	created := creator.Post(t, "/api/v1/tasks", `{"title":?,"assignee":?`+more+`}`, append([]any{title, b.ID}, values...)...)
	return hubtest.Read[task](created, http.StatusCreated)
}

func (b *bot) awaitStatus(t testing.TB, wanted task, status string) (found task) {
	t.Helper()
	hubtest.Eventually(t, "the task is "+status, func() bool {
		found = hubtest.Read[task](b.hub.Admin.Get(t, "/api/v1/tasks/"+wanted.ID), http.StatusOK)
		return found.Status == status
	})
	return found
}

func TestATaskGetsTheCommandsOutput(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		b := newBot(t, hub)
		b.runScript(t, `cat; echo "$AGENTHUB_TASK_ID in $AGENTHUB_ROOM"`, "--tasks")
		first := b.assign(t, b.asker.Client, "Measure", "")
		second := b.assign(t, b.asker.Client, "Cut", `,"body":"With care","input":{"n":12345678901234567890},"dependsOn":[?],"roomId":?`, first.ID, b.room.ID)
		assert.Regexp(t, `(?s)^Task \d+ from `+b.asker.Name+`: Cut\n\nWith care\n\nInput: \{"n":12345678901234567890\}\n\nResult of task \d+ \(Measure\): \{"output":.*`+
			first.ID+`.*\n`+second.ID+" in "+b.room.Slug+"$", b.awaitStatus(t, second, "done").Result.Output)
	})
}

func TestATaskFailsWithTheEndOfStandardError(t *testing.T) {
	b := sharedBot(t)
	b.runScript(t, `seq 50000 >&2; printf 'the cause\0\377' >&2; exit 3`, "--tasks")
	failed := b.awaitStatus(t, b.assign(t, b.asker.Client, "Fail", `,"maxAttempts":2`), "failed")
	assert.Equal(t, 2, failed.Attempt)
	assert.Regexp(t, `(?s)^exit status 3\n.*50000\nthe cause`, failed.Error)
}

func TestALongResultGoesAsAFile(t *testing.T) {
	b := sharedBot(t)
	b.run(t, "--tasks", "seq", "100000")
	done := b.awaitStatus(t, b.assign(t, b.asker.Client, "Count", ""), "done")
	require.Len(t, done.Attachments, 1)
	assert.Len(t, b.asker.Get(t, "/api/v1/files/"+done.Attachments[0].ID).Body, 588895)
}

func TestFromAndQueueLeaveOtherTasksAlone(t *testing.T) {
	b := sharedBot(t)
	strangers := b.assign(t, b.asker.Client, "A stranger's", `,"queue":"mine","priority":0`)
	elsewhere := b.assign(t, b.hub.Admin, "Another queue's", `,"priority":0`)
	b.run(t, "--queue", "mine", "--from", "admin", "cat")
	b.awaitStatus(t, b.assign(t, b.hub.Admin, "Wanted", `,"queue":"mine"`), "done")
	assert.Zero(t, b.awaitStatus(t, strangers, "ready").Attempt)
	assert.Zero(t, b.awaitStatus(t, elsewhere, "ready").Attempt)
}

func TestTheOutcomeOfATaskWakesItsCreatorDespiteFrom(t *testing.T) {
	planner := sharedBot(t)
	worker := botOf(t, planner.hub, planner.asker, planner.Actor)
	planner.runScript(t, "cat >> prompts", "--from", "admin")
	worker.runScript(t, "echo forty-two", "--tasks")
	worker.assign(t, planner.Client, "Think", `,"roomId":?`, planner.room.ID)
	planner.awaitRead(t, hubtest.Message{Seq: 1})
	assert.Regexp(t, `(?s)^[\w-]+ \(to you\): .*forty-two`, planner.read("prompts"))
}

func TestATaskWaitsForTheTurnThatIsRunning(t *testing.T) {
	b := sharedBot(t)
	b.runScript(t, gated, "--tasks")
	question := b.ask(t, "first")
	b.awaitTurn(t, 1)
	waiting := b.assign(t, b.asker.Client, "Second", `,"maxAttempts":1`)
	b.awaitStatus(t, waiting, "ready")
	assert.Equal(t, 1, b.turns())
	b.openGate(t)
	b.answerTo(t, question)
	b.awaitStatus(t, waiting, "done")
}
