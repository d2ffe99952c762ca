package runner

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/adapters/internal/plaintext"
	"github.com/agenthub-go/agenthub/adapters/internal/runner/driver"
)

const longestResult = 256 << 10

// claimTasks claims a task whenever a slot is free.
func (r *Runner) claimTasks(ctx context.Context, jobs *errgroup.Group) error {
	var pauses backoff
	for reported := ""; ; {
		taken := r.slots.take(ctx)
		if taken == nil {
			return ctx.Err()
		}
		task, taken, err := r.claim(ctx, taken)
		switch {
		case isFatal(err) && client.ErrorCode(err) != client.CodeLeaseLost:
			return err
		case err != nil:
			if ctx.Err() == nil && err.Error() != reported {
				reported = err.Error()
				r.logf("cannot claim tasks: %v", err)
			}
			pauses.wait(ctx)
		case taken != nil:
			pauses = backoff{}
			jobs.Go(func() error { return r.runTask(ctx, task, taken) })
		}
	}
}

// claim returns a task and its slot, or no slot. It gives the slot up while it waits, so that messages can have it.
func (r *Runner) claim(ctx context.Context, taken *slot) (client.Task, *slot, error) {
	claim := client.Claim{Queue: r.Queue, Creators: r.From, Lease: leaseTime}
	tasks, err := r.hub.ClaimTasks(ctx, claim)
	if err == nil && len(tasks) > 0 {
		return tasks[0], taken, nil
	}
	taken.release()
	for claim.Wait = longPoll; err == nil && len(tasks) == 0; {
		tasks, err = r.hub.ClaimTasks(ctx, claim)
	}
	if err != nil {
		return client.Task{}, nil, err
	}
	if taken = r.slots.tryTake(); taken == nil {
		_, err = r.hub.ReleaseTask(ctx, tasks[0].ID, tasks[0].Attempt)
	}
	return tasks[0], taken, err
}

// runTask fails only for what ends the runner.
func (r *Runner) runTask(ctx context.Context, task client.Task, taken *slot) error {
	defer taken.release()
	ctx, giveBack := context.WithCancelCause(ctx)
	defer giveBack(nil)
	options := client.WorkOptions{Lease: leaseTime, RenewEvery: r.renewEvery()}
	err := r.hub.RunTask(ctx, task, options, func(ctx context.Context, task client.Task) (client.Completion, error) {
		completion, err := r.doTask(ctx, task, taken)
		if isSetupError(err) {
			giveBack(err) // the task is not at fault, so it keeps its attempts
		}
		return completion, err
	})
	if cause := context.Cause(ctx); isSetupError(cause) {
		return cause
	}
	if client.ErrorCode(err) == client.CodeAgentKilled {
		go r.releaseAfterStop(context.WithoutCancel(ctx), task)
	} else if err != nil && ctx.Err() == nil {
		r.logf("%v", err)
	}
	return nil
}

// releaseAfterStop spares a task the attempt that it would lose if its lease lapsed just after a short stop by the kill switch.
func (r *Runner) releaseAfterStop(ctx context.Context, task client.Task) {
	ctx, cancel := context.WithTimeout(ctx, leaseTime)
	defer cancel()
	for {
		if _, err := r.hub.ReleaseTask(ctx, task.ID, task.Attempt); client.ErrorCode(err) != client.CodeAgentKilled {
			return
		}
		sleep(ctx, time.Second, nil)
	}
}

func (r *Runner) doTask(ctx context.Context, task client.Task, taken *slot) (client.Completion, error) {
	subject := fmt.Sprintf("task %d", task.Number)
	note, roomName := subject+": "+plaintext.Shorten(strings.Join(strings.Fields(task.Title), " "), 100), task.RoomID
	if task.RoomID != "" {
		if room, err := r.hub.Room(ctx, task.RoomID); err == nil {
			roomName = room.Slug
		}
	}
	answer, err := r.runTurn(ctx, taken, turn{subject: subject, note: note, roomID: task.RoomID, Turn: driver.Turn{
		Briefing: r.taskBriefing(), Prompt: taskPrompt(task), Env: []string{"AGENTHUB_ROOM=" + roomName, "AGENTHUB_TASK_ID=" + task.ID},
	}})
	if failed, ok := errors.AsType[*commandError](err); ok {
		err = errors.New(strings.TrimSpace(plaintext.Shorten(plaintext.Strip(failed.Error()), 500) + "\n" + r.withoutTokens(failed.stderr)))
	}
	if err != nil {
		return client.Completion{}, err
	}
	defer answer.close()
	text, attachments, err := r.publish(ctx, answer, func(text string) bool { return len(resultOf(text)) <= longestResult })
	return client.Completion{Result: resultOf(text), Attachments: attachments}, err
}

func resultOf(text string) json.RawMessage {
	encoded, _ := json.Marshal(map[string]string{"output": text}) // cannot fail
	return encoded
}
