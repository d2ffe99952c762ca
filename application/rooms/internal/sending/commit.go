package sending

import (
	"context"
	"errors"
	"time"

	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/application/rooms/internal/live"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
)

// expectRetriesFor keeps retries, which come in runs after a lost connection, from failing one batch after another.
const expectRetriesFor = 5 * time.Second

var errMayBeRetry = errors.New("a refused message may be a retry")

// send is a checked message waiting for its place in a group commit, which sets sent or refusal.
type send struct {
	author     identity.Principal
	draft      messaging.Message
	addressees []string
	// announcement marks a message that is outside the turn budget.
	announcement bool
	// repeats is the stored message, if the checks already found this one to be a retry.
	repeats *messaging.Message
	sent    Sent
	refusal error
}

// commitSends stores a batch with its audit events in one transaction, and stages it for delivery.
func (s *Service) commitSends(sends []*send) error {
	n, err := s.storeSends(context.Background(), sends)
	if err != nil {
		return err
	}
	s.heads.remember(n.found, n.heads)
	byRoom := make(map[string][]messaging.Message, len(n.heads))
	for _, message := range n.numbered {
		byRoom[message.RoomID] = append(byRoom[message.RoomID], message)
		s.metrics.MessageSent(message.RoomID)
	}
	s.hub.Stage(byRoom)
	for roomID := range byRoom {
		s.bus.Publish(live.RoomTopic(roomID), n.heads[roomID].LastSeq)
	}
	return nil
}

// storeSends first assumes that the rooms are where this node left them, and that no message is a retry. Each saves a
// query, and the store checks both. Only if that fails, or has failed lately, does it read before it writes.
func (s *Service) storeSends(ctx context.Context, sends []*send) (*numbering, error) {
	roomIDs := make([]string, len(sends))
	for i, pending := range sends {
		roomIDs[i] = pending.draft.RoomID
	}
	guessed := s.heads.guess(roomIDs)
	assumeNew := s.store.UniqueSendKeys && time.Since(s.lastRetry) > expectRetriesFor
	n, err := s.tryToStore(ctx, sends, roomIDs, guessed, assumeNew)
	if err != nil && !fault.Is(err, fault.Unavailable) && (guessed != nil || assumeNew) {
		n, err = s.tryToStore(ctx, sends, roomIDs, nil, false)
	}
	if err == nil && n.foundRetry {
		s.lastRetry = time.Now()
	}
	return n, err
}

// tryToStore locks and reads the heads if they are nil.
func (s *Service) tryToStore(
	ctx context.Context, sends []*send, roomIDs []string, heads map[string]messaging.Head, assumeNew bool,
) (n *numbering, err error) {
	err = s.journal.Commit(ctx, func(ctx context.Context, change *journal.Change) (err error) {
		if heads == nil {
			if heads, err = s.store.Messages.LockHeads(ctx, roomIDs); err != nil {
				return err
			}
		}
		var earlier []messaging.Message
		if !assumeNew {
			if earlier, err = s.store.Messages.Sent(ctx, keysOf(sends)); err != nil {
				return err
			}
		}
		n = newNumbering(heads, earlier, len(sends))
		for _, pending := range sends {
			pending.sent, pending.refusal = n.number(change, pending)
			// A refused message never reaches the index that would show it to be a retry.
			if assumeNew && pending.refusal != nil && pending.draft.ClientID != "" {
				return errMayBeRetry
			}
		}
		return s.storeNumbered(ctx, n)
	})
	return n, err
}

func (s *Service) storeNumbered(ctx context.Context, n *numbering) error {
	if err := s.store.Messages.Append(ctx, n.numbered, n.found, n.heads); err != nil {
		return err
	}
	if err := s.storeExtras(ctx, n.withExtras); err != nil || s.store.Inboxes == nil {
		return err
	}
	return s.store.Inboxes.Address(ctx, n.addressees)
}

func keysOf(sends []*send) (keys []messaging.SendKey) {
	for _, pending := range sends {
		if pending.draft.ClientID != "" {
			keys = append(keys, pending.draft.Key())
		}
	}
	return keys
}
