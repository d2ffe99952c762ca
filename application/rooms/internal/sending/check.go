package sending

import (
	"context"

	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

// check does all that comes before the commit. For a plain message it runs no query.
func (s *Service) check(ctx context.Context, caller identity.Principal, roomRef string, draft messaging.Draft) (*send, error) {
	caller, err := s.authority.Require(ctx, caller, identity.MessagesWrite)
	if err != nil {
		return nil, err
	}
	room, err := s.rosters.AsMember(ctx, caller, roomRef)
	if err != nil {
		return nil, err
	}
	draft.ReplyTo, draft.Data = stamp.Canonical(draft.ReplyTo), messaging.CompactData(draft.Data)
	if err := draft.Validate(); err != nil {
		return nil, err
	}
	if draft.Mentions, err = s.mentionedMembers(ctx, room, draft.Mentions); err != nil {
		return nil, err
	}
	if err := s.addTypedMentions(ctx, room, caller.AgentID, &draft); err != nil {
		return nil, err
	}
	addressees, err := s.addressees(ctx, caller, room, draft)
	if err != nil {
		return nil, err
	}
	pending := &send{author: caller, addressees: addressees, draft: messaging.Message{RoomID: room.ID, AuthorID: caller.AgentID, Draft: draft}}
	if draft.HasExtras() {
		err = s.checkExtras(ctx, pending)
	}
	return pending, err
}
