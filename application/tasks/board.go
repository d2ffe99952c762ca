package tasks

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/agenthub-go/agenthub/application/internal/batch"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/task"
	"github.com/agenthub-go/agenthub/domain/workspace"
)

// errUnchanged rolls back a transaction that only read, which spares the disk a flush.
var errUnchanged = errors.New("nothing changed")

// board is this node's way into the tasks of one workspace.
type board struct {
	service     *Service
	workspaceID string
	requests    *batch.Queue[*request]
	endings     *endings
	// readyTopic and endedTopic tell the other nodes that a task has become claimable, or has ended.
	readyTopic, endedTopic string

	// mu is held through each commit, so a claim cannot stop waiting while it is being given a task.
	mu sync.Mutex
	// waiting holds the claims that found nothing, oldest first.
	waiting []*claim
	// anyWaiting can be read without mu, and is also set while a claim that may come to wait is in a commit.
	anyWaiting atomic.Bool
	rechecking atomic.Bool
}

func newBoard(s *Service, workspaceID string) *board {
	// The id may be too long for a topic, or hold characters that one cannot.
	hash := sha256.Sum256([]byte(workspaceID))
	topic := "tasks." + hex.EncodeToString(hash[:12])
	b := &board{service: s, workspaceID: workspaceID, endings: &endings{store: s.store.Tasks}, readyTopic: topic + ".ready", endedTopic: topic + ".ended"}
	b.requests = batch.NewQueue(b.commit)
	s.bus.Subscribe(b.readyTopic, func(int64) { b.recheckClaims() })
	s.bus.Subscribe(b.endedTopic, func(int64) { b.endings.recheck() })
	return b
}

// do runs a request in the next group commit, and returns its refusal or the commit's failure.
func (b *board) do(r *request) error {
	if err := b.requests.Do(r); err != nil {
		return err
	}
	return r.refusal
}

// recheckClaims soon offers the queue to every waiting claim. It does not block.
func (b *board) recheckClaims() {
	if b.anyWaiting.Load() && !b.rechecking.Swap(true) {
		go func() { _ = b.do(&request{recheck: true}) }() // after a failure the next tick tries again
	}
}

func (b *board) commit(requests []*request) error {
	b.mu.Lock()
	defer b.mu.Unlock()
	defer func() { b.anyWaiting.Store(len(b.waiting) > 0) }()
	var arrived []*claim
	recheck := false
	for _, r := range requests {
		if r.claim != nil {
			arrived = append(arrived, r.claim)
			b.anyWaiting.Store(true)
		}
		if r.recheck {
			recheck = true
			b.rechecking.Store(false)
		}
	}
	var tx *transaction
	var answers map[*claim]answer
	ctx := context.Background()
	stopped := errors.Is(b.service.authority.Running(ctx, b.workspaceID), workspace.ErrKilled)
	err := b.service.journal.Commit(ctx, func(ctx context.Context, change *journal.Change) (err error) {
		if tx, err = b.service.begin(ctx, change, b.workspaceID); err != nil {
			return err
		}
		if err := tx.run(requests, stopped); err != nil {
			return err
		}
		// A waiting claim is served in the transaction that makes its task ready, so nobody else is woken.
		offered := b.waiting
		if !recheck {
			offered = b.waitingFor(tx.stillClaimable())
		}
		if answers, err = tx.serve(slices.Concat(offered, arrived)); err != nil {
			return err
		}
		if err := tx.save(); err != nil || tx.changed {
			return err
		}
		return errUnchanged
	})
	if err != nil && !errors.Is(err, errUnchanged) {
		return err
	}
	someLeft := b.deliverAnswers(arrived, answers)
	// Those who were chosen for a task may have been refused, or have taken a more urgent one.
	if b.announce(tx) && someLeft && !recheck {
		b.recheckClaims()
	}
	return nil
}

// waitingFor chooses a waiting claim for each of the tasks, or for a room's task all that may be in that room.
func (b *board) waitingFor(ready []task.Task) []*claim {
	if len(ready) == 0 {
		return nil
	}
	var chosen []*claim
	for _, c := range b.waiting {
		wanted, inRoom := c.limit, false
		ready = slices.DeleteFunc(ready, func(t task.Task) bool {
			if wanted == 0 || c.gone() || !c.wants(t) {
				return false
			}
			if t.RoomID != "" {
				inRoom = true
				return false
			}
			wanted--
			return true
		})
		if wanted < c.limit || inRoom {
			chosen = append(chosen, c)
		}
	}
	return chosen
}

// deliverAnswers gives claims their answers and lets the others wait. It reports whether any that was waiting has left.
func (b *board) deliverAnswers(arrived []*claim, answers map[*claim]answer) (someLeft bool) {
	finish := func(c *claim) bool {
		given, answered := answers[c]
		if answered || !c.waits {
			c.answer <- given
		}
		return answered || !c.waits
	}
	before := len(b.waiting)
	if len(answers) > 0 {
		b.waiting = slices.DeleteFunc(b.waiting, finish)
	}
	someLeft = len(b.waiting) < before
	b.waiting = append(b.waiting, slices.DeleteFunc(arrived, finish)...)
	return someLeft
}

// withdraw ends a claim's wait, and returns the answer that it was given at the last moment, if any.
func (b *board) withdraw(c *claim) answer {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.waiting = slices.DeleteFunc(b.waiting, func(other *claim) bool { return other == c })
	select {
	case given := <-c.answer:
		return given
	default:
		return answer{}
	}
}

// announce tells those who wait what a transaction has committed, and reports whether it left a new task claimable.
func (b *board) announce(tx *transaction) (leftClaimable bool) {
	s := b.service
	s.expiredLeases.Add(int64(tx.expiredLeases))
	if tx.reported {
		s.reported.Ring()
	}
	if len(tx.ended) > 0 {
		b.endings.byTask.Ring(tx.ended...)
		s.bus.Publish(b.endedTopic, tx.now.UnixMilli())
	}
	if leftClaimable = len(tx.stillClaimable()) > 0; leftClaimable {
		s.bus.Publish(b.readyTopic, tx.now.UnixMilli())
	}
	return leftClaimable
}
