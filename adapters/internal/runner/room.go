package runner

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"path/filepath"
	"strings"
	"time"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/adapters/internal/plaintext"
	"github.com/agenthub-go/agenthub/adapters/internal/runner/driver"
)

const (
	maxFailures = 3
	// lockRetry is how often a room that another runner holds is tried.
	lockRetry = 2 * time.Second
)

var errPaused = errors.New("the room is paused")

// room answers one room, a turn at a time. Only its own goroutine touches it.
type room struct {
	*Runner
	id    string
	woken chan struct{}

	// failures counts the failed turns of each unanswered message.
	failures map[string]int
	// unsent is an answer that the hub has not taken yet, kept to spare running the command again.
	unsent     *reply
	ownReplies ownReplies
	// saidHopLimit is set from the notice about the hop limit until the next turn.
	saidHopLimit bool
}

func newRoom(r *Runner, id string) *room {
	return &room{Runner: r, id: id, woken: make(chan struct{}, 1), failures: map[string]int{}}
}

// serve fails only for what ends the runner. The inbox's watcher notices all else that concerns the whole agent.
func (r *room) serve(ctx context.Context) error {
	defer r.dropUnsent()
	for {
		select {
		case <-ctx.Done():
			return nil
		case <-r.woken:
		}
		if err := r.answerAll(ctx); err != nil {
			return err
		}
	}
}

func (r *room) answerAll(ctx context.Context) error {
	var pauses backoff
	for reported := ""; ctx.Err() == nil; {
		more, err := r.lockAndAnswer(ctx)
		_, commandFailed := errors.AsType[*commandError](err)
		switch code := client.ErrorCode(err); {
		case err == nil && more:
			pauses = backoff{}
		case err == nil, ctx.Err() != nil, code == "ROOM_NOT_FOUND", code == "FORBIDDEN":
			r.dropUnsent()
			return nil //nolint:nilerr // Nothing is left to answer in a room that the agent has lost.
		case isSetupError(err), statusOf(err) == http.StatusNotImplemented, code == "NOT_FOUND":
			return err
		case code == client.CodeLockHeld:
			sleep(ctx, lockRetry, nil)
		case commandFailed:
			pauses.wait(ctx)
		default:
			if err.Error() != reported {
				reported = err.Error()
				r.logf("messages in room %s have to wait: %v", r.id, err)
			}
			sleep(ctx, pauses.next(), r.woken)
		}
	}
	return nil
}

func (r *room) lockAndAnswer(ctx context.Context) (more bool, err error) {
	taken := r.slots.take(ctx)
	if taken == nil {
		return false, ctx.Err()
	}
	defer taken.release()
	lock := client.NewLock{
		Namespace: "@" + r.me.Name, Paths: []string{"rooms/" + r.id}, TTL: leaseTime, RenewEvery: r.renewEvery(),
		Reason: "agenthub run is answering this room",
		Key:    r.instance + r.id, // gets back a lock that could not be released
	}
	err = r.hub.WithLock(ctx, lock, func(ctx context.Context, _ client.Lock) (err error) {
		more, err = r.answer(ctx, taken)
		return err
	})
	return more, err
}

// answer deals with the oldest messages that wait. They are marked read last, so a crash at any step leaves them to the next try.
func (r *room) answer(ctx context.Context, taken *slot) (more bool, err error) {
	next, err := r.readBatch(ctx)
	if err != nil {
		return false, err
	}
	if r.unsent != nil && (len(next.questions) == 0 || next.questions[0].ID != r.unsent.batch.questions[0].ID) {
		r.dropUnsent() // another runner has answered meanwhile
	}
	switch {
	case len(next.questions) == 0:
		return next.more, r.passOver(ctx, next)
	case next.room.Paused:
		return false, errPaused
	case r.unsent != nil:
		more = true
	default:
		if r.unsent, err = r.takeTurn(ctx, taken, next); err != nil {
			return false, err
		}
	}
	answered := r.unsent.batch
	if err := r.post(ctx, r.unsent); err != nil {
		return false, err
	}
	if err := r.hub.MarkRead(ctx, r.id, answered.through); err != nil {
		return false, err
	}
	r.dropUnsent()
	for _, question := range answered.questions {
		delete(r.failures, question.ID)
	}
	return more || answered.more, nil
}

func (r *room) takeTurn(ctx context.Context, taken *slot, b batch) (*reply, error) {
	prompt, err := r.promptFor(ctx, b)
	if err != nil {
		return nil, err
	}
	r.saidHopLimit = false
	last := b.last()
	answer, err := r.runTurn(ctx, taken, turn{
		subject: b.subject(), note: "answering " + b.nameOf(last.AuthorID), roomID: r.id,
		Turn: driver.Turn{
			Briefing: r.roomBriefing(b), Prompt: prompt,
			Env:          []string{"AGENTHUB_ROOM=" + b.room.Slug, "AGENTHUB_MESSAGE_ID=" + last.ID},
			Conversation: filepath.Join(r.me.ID, r.id),
			Afresh:       r.failures[last.ID] == maxFailures-1, // in case the conversation itself is the trouble
		},
	})
	if _, failed := errors.AsType[*commandError](err); !failed {
		if err != nil {
			return nil, err
		}
		return &reply{batch: b, output: answer}, nil
	}
	for _, question := range b.questions {
		r.failures[question.ID]++
	}
	if r.failures[last.ID] < maxFailures {
		return nil, err
	}
	body := fmt.Sprintf("I could not answer this message: my command failed %d times (%s). My runner's log says more.",
		maxFailures, plaintext.Shorten(strings.ReplaceAll(plaintext.Strip(err.Error()), "@", " "), 300))
	return &reply{batch: b, message: client.NewMessage{Body: body}}, nil
}
