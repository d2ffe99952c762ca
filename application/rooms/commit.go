package rooms

import (
	"context"
	"strconv"

	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/event"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

// send is a checked message waiting for its place in a group commit, which sets sent or refusal.
type send struct {
	author  identity.Principal
	draft   messaging.Message
	sent    Sent
	refusal error
}

type mentionedPayload struct {
	RoomID    string   `json:"roomId"`
	MessageID string   `json:"messageId"`
	Seq       int64    `json:"seq"`
	AuthorID  string   `json:"authorAgentId"`
	Mentions  []string `json:"mentions"`
}

type pausedPayload struct {
	RoomID        string `json:"roomId"`
	MaxAgentTurns int    `json:"maxAgentTurns"`
}

// commitSends stores a batch with its audit events in one transaction, and then delivers it.
func (s *Service) commitSends(sends []*send) error {
	var n numbering
	err := s.journal.Commit(context.Background(), func(ctx context.Context, change *journal.Change) (err error) {
		if n, err = s.lockRooms(ctx, sends); err != nil {
			return err
		}
		for _, pending := range sends {
			pending.sent, pending.refusal = n.place(change, pending)
		}
		return s.store.Messages.Append(ctx, n.placed, n.heads)
	})
	if err != nil {
		return err
	}
	byRoom := make(map[string][]messaging.Message, len(n.heads))
	for _, message := range n.placed {
		byRoom[message.RoomID] = append(byRoom[message.RoomID], message)
		s.metrics.MessageSent(message.RoomID)
	}
	for roomID, messages := range byRoom {
		s.hub.deliver(messages)
		s.bus.Publish(roomTopic(roomID), n.heads[roomID].LastSeq)
	}
	return nil
}

// numbering is the state of a batch's rooms while they are locked.
type numbering struct {
	heads map[string]messaging.Head
	// earlier holds what was sent under the batch's client ids. Read under the locks, it lets no racing retry through.
	earlier map[messaging.SendKey]messaging.Message
	placed  []messaging.Message
}

func (s *Service) lockRooms(ctx context.Context, sends []*send) (numbering, error) {
	roomIDs := make([]string, len(sends))
	var keys []messaging.SendKey
	for i, pending := range sends {
		roomIDs[i] = pending.draft.RoomID
		if pending.draft.ClientID != "" {
			keys = append(keys, pending.draft.Key())
		}
	}
	heads, err := s.store.Messages.LockHeads(ctx, roomIDs)
	if err != nil {
		return numbering{}, err
	}
	earlier, err := s.store.Messages.Sent(ctx, keys)
	n := numbering{heads: heads, earlier: map[messaging.SendKey]messaging.Message{}, placed: make([]messaging.Message, 0, len(sends))}
	for _, message := range earlier {
		n.earlier[message.Key()] = message
	}
	return n, err
}

func (n *numbering) place(change *journal.Change, pending *send) (Sent, error) {
	message := pending.draft
	head, exists := n.heads[message.RoomID]
	if !exists {
		return Sent{}, messaging.ErrRoomNotFound
	}
	if first, repeated := n.earlier[message.Key()]; repeated {
		if first.Body != message.Body {
			return Sent{}, messaging.ErrIdempotencyConflict
		}
		return Sent{Message: first, Repeat: true}, nil
	}
	seq, err := head.Next(pending.author.IsAdmin())
	if err != nil {
		return Sent{}, err
	}
	message.ID, message.Seq, message.CreatedAt = stamp.NewID(), seq, stamp.Now()
	n.heads[message.RoomID] = head
	n.placed = append(n.placed, message)
	if message.ClientID != "" {
		n.earlier[message.Key()] = message
	}
	recordMessage(change, pending.author, message, head)
	return Sent{Message: message}, nil
}

func recordMessage(change *journal.Change, author identity.Principal, m messaging.Message, head messaging.Head) {
	change.Audit(author, audit.Entry{
		Action: audit.MessageSent, AgentID: author.AgentID,
		Metadata: audit.Metadata{"roomId": m.RoomID, "messageId": m.ID, "seq": strconv.FormatInt(m.Seq, 10)},
	})
	if len(m.Mentions) > 0 {
		change.Emit(author, event.Event{WorkspaceID: author.WorkspaceID, Type: event.MessageMentioned, EntityType: "message", EntityID: m.ID},
			mentionedPayload{RoomID: m.RoomID, MessageID: m.ID, Seq: m.Seq, AuthorID: m.AuthorID, Mentions: m.Mentions})
	}
	if head.Paused() {
		change.Emit(author, event.Event{WorkspaceID: author.WorkspaceID, Type: event.RoomPaused, EntityType: "room", EntityID: m.RoomID},
			pausedPayload{RoomID: m.RoomID, MaxAgentTurns: head.MaxAgentTurns})
	}
}
