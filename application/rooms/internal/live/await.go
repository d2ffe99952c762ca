package live

import (
	"context"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/agenthub-go/agenthub/application/internal/every"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
)

// Wait describes a long poll on an agent's rooms.
type Wait struct {
	For time.Duration
	// Wants reports whether a new message is worth a look. It runs under the hub's lock, so it must be quick.
	Wants func(message messaging.Message, direct bool) bool
	// Look is given the rooms that have had wanted messages, or nil if anything may have changed, as at its first call.
	Look func(ctx context.Context, roomIDs []string) (done bool, err error)
}

// Await calls Look, and again whenever something happens in the caller's rooms or
// to its credential, until Look is done, the time is up or the context ends.
func Await(ctx context.Context, s *Service, caller identity.Principal, wait Wait) error {
	timer := time.NewTimer(wait.For)
	defer timer.Stop()
	w := &waiter{wants: wait.Wants, wake: every.NewSignal(), rooms: map[string]struct{}{}}
	// The context only cuts the waiting short, as at shutdown; it must not turn a read into an error.
	reading := context.WithoutCancel(ctx)
	session, err := s.open(reading, caller, messaging.Resume{}, w, hidden) // its Hello causes the first look
	if err != nil {
		return err
	}
	defer session.Close()
	for <-w.wake; ; {
		if roomIDs, changed := w.take(); changed {
			if done, err := wait.Look(reading, roomIDs); done || err != nil {
				return err
			}
		}
		select {
		case <-w.wake:
		case <-timer.C:
			return nil
		case <-ctx.Done():
			return nil
		}
	}
}

// waiter is a listener that only notes where there is something to look at.
type waiter struct {
	wants func(message messaging.Message, direct bool) bool
	wake  every.Signal

	mu       sync.Mutex
	rooms    map[string]struct{}
	anything bool
}

// notice takes the place of Send for live messages, which are all of one room.
func (w *waiter) notice(direct bool, messages []messaging.Message) {
	if slices.ContainsFunc(messages, func(m messaging.Message) bool { return w.wants(m, direct) }) {
		w.mu.Lock()
		defer w.mu.Unlock()
		w.rooms[messages[0].RoomID] = struct{}{}
		w.wake.Ring()
	}
}

func (w *waiter) take() (roomIDs []string, changed bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if changed = w.anything || len(w.rooms) > 0; !w.anything {
		roomIDs = slices.Collect(maps.Keys(w.rooms))
	}
	w.anything = false
	clear(w.rooms)
	return roomIDs, changed
}

func (w *waiter) Send(...[]byte) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.anything = true
	w.wake.Ring()
}

func (*waiter) Format() Format                { return noFormat{} }
func (*waiter) Drained(context.Context) error { return nil }
func (w *waiter) Ended(error)                 { w.Send() }

type noFormat struct{}

func (noFormat) Encode(Update) []byte { return nil }
