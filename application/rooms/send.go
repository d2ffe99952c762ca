package rooms

import (
	"context"
	"errors"
	"slices"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

// Sent is the outcome of a send.
type Sent struct {
	messaging.Message
	// Repeat means that the message was there already, under the same ClientID.
	Repeat bool
}

// Send stores a message from the caller, and only then delivers it. It needs
// messages:write and membership. Mentions may be ids or names.
func (s *Service) Send(ctx context.Context, caller identity.Principal, roomRef string, draft messaging.Draft) (Sent, error) {
	caller, err := s.authority.Require(ctx, caller, identity.MessagesWrite)
	if err != nil {
		return Sent{}, err
	}
	room, err := s.asMember(ctx, caller, roomRef)
	if err != nil {
		return Sent{}, err
	}
	draft.ReplyTo = stamp.Canonical(draft.ReplyTo)
	if err := draft.Validate(); err != nil {
		return Sent{}, err
	}
	if draft.Mentions, err = s.mentionedMembers(ctx, room, draft.Mentions); err != nil {
		return Sent{}, err
	}
	if draft.ReplyTo != "" {
		if _, err := s.messageIn(ctx, room.ID, "replyTo", draft.ReplyTo); err != nil {
			return Sent{}, err
		}
	}
	pending := &send{author: caller, draft: messaging.Message{RoomID: room.ID, AuthorID: caller.AgentID, Draft: draft}}
	if err := s.sends.Do(pending); err != nil {
		return Sent{}, err
	}
	s.hub.deliverStaged(room.ID)
	return pending.sent, pending.refusal
}

func (s *Service) mentionedMembers(ctx context.Context, room *roster, refs []string) (ids []string, err error) {
	outsider := func(id string) bool { return !room.has(id) }
	if !slices.ContainsFunc(refs, outsider) { // members' ids, as most clients send, need no query
		for _, id := range refs {
			if !slices.Contains(ids, id) {
				ids = append(ids, id)
			}
		}
		return ids, nil
	}
	if ids, err = s.agentIDs(ctx, room.WorkspaceID, "mentions", refs); err != nil || !slices.ContainsFunc(ids, outsider) {
		return ids, err
	}
	if room, err = s.refreshed(ctx, room); err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(ids, outsider); i >= 0 {
		return nil, fault.Field("mentions", "must be members of the room, and "+ids[i]+" is not")
	}
	return ids, nil
}

// messageIn reads the message of a room that a field names.
func (s *Service) messageIn(ctx context.Context, roomID, field, id string) (messaging.Message, error) {
	message, err := s.store.Messages.Get(ctx, roomID, stamp.Canonical(id))
	if errors.Is(err, messaging.ErrMessageNotFound) {
		return messaging.Message{}, fault.Field(field, "must be the id of a message in this room")
	}
	return message, err
}
