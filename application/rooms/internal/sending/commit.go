package sending

import (
	"context"

	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/application/rooms/internal/live"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
)

// send is a checked message waiting for its place in a group commit, which sets sent or refusal.
type send struct {
	author     identity.Principal
	draft      messaging.Message
	addressees []string
	// announcement marks a message that is outside the turn budget.
	announcement bool
	sent         Sent
	refusal      error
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

// storeSends first trusts that the rooms are where this node left them, which saves a round trip and
// which the store checks. Only if they are unknown, or that fails, does it lock and read them.
func (s *Service) storeSends(ctx context.Context, sends []*send) (n *numbering, err error) {
	roomIDs := make([]string, len(sends))
	for i, pending := range sends {
		roomIDs[i] = pending.draft.RoomID
	}
	store := func(ctx context.Context, change *journal.Change) error {
		for _, pending := range sends {
			pending.sent, pending.refusal = n.number(change, pending)
		}
		if err := s.store.Messages.Append(ctx, n.numbered, n.found, n.heads); err != nil {
			return err
		}
		if err := s.storeExtras(ctx, n.withExtras); err != nil || s.store.Inboxes == nil {
			return err
		}
		return s.store.Inboxes.Address(ctx, n.addressees)
	}

	if guessed, ok := s.heads.guess(roomIDs); ok {
		if n, err = s.newNumbering(ctx, sends, guessed); err != nil {
			return nil, err
		}
		if err = s.journal.Commit(ctx, store); err == nil || fault.Is(err, fault.Unavailable) {
			return n, err
		}
		s.heads.stopGuessing()
	}
	err = s.journal.Commit(ctx, func(ctx context.Context, change *journal.Change) error {
		locked, err := s.store.Messages.LockHeads(ctx, roomIDs)
		if err != nil {
			return err
		}
		if n, err = s.newNumbering(ctx, sends, locked); err != nil {
			return err
		}
		return store(ctx, change)
	})
	return n, err
}
