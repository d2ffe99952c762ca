package sending

import (
	"context"
	"slices"

	"github.com/agenthub-go/agenthub/application/rooms/internal/roster"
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
// messages:write and membership. Mentions may be ids or names, and each @name in the body is one too.
func (s *Service) Send(ctx context.Context, caller identity.Principal, roomRef string, draft messaging.Draft) (Sent, error) {
	caller, err := s.authority.Require(ctx, caller, identity.MessagesWrite)
	if err != nil {
		return Sent{}, err
	}
	room, err := s.rosters.AsMember(ctx, caller, roomRef)
	if err != nil {
		return Sent{}, err
	}
	draft.ReplyTo, draft.Data = stamp.Canonical(draft.ReplyTo), messaging.CompactData(draft.Data)
	if err := draft.Validate(); err != nil {
		return Sent{}, err
	}
	if draft.Mentions, err = s.mentionedMembers(ctx, room, draft.Mentions); err != nil {
		return Sent{}, err
	}
	if err := s.addTypedMentions(ctx, room, caller.AgentID, &draft); err != nil {
		return Sent{}, err
	}
	addressees, err := s.addressees(ctx, caller, room, draft)
	if err != nil {
		return Sent{}, err
	}
	pending := &send{author: caller, addressees: addressees, draft: messaging.Message{RoomID: room.ID, AuthorID: caller.AgentID, Draft: draft}}
	if draft.HasExtras() {
		return s.sendWithExtras(ctx, pending)
	}
	return s.commit(pending)
}

// Announce posts as the hub's own agent, which need not be a member and is outside the turn budget.
// Mentions are ids, of which those of non-members are dropped.
func Announce(s *Service, author identity.Agent, room *roster.Roster, draft messaging.Draft) (Sent, error) {
	if err := draft.Validate(); err != nil {
		return Sent{}, err
	}
	draft.Mentions = slices.DeleteFunc(slices.Clone(draft.Mentions), func(id string) bool { return !room.Has(id) })
	return s.commit(&send{
		author: identity.Principal{Via: identity.ViaHub, WorkspaceID: author.WorkspaceID, AgentID: author.ID, Role: identity.RoleAgent},
		draft:  messaging.Message{RoomID: room.ID, AuthorID: author.ID, Draft: draft}, addressees: draft.Mentions, announcement: true,
	})
}

func (s *Service) commit(pending *send) (Sent, error) {
	if err := s.sends.Do(pending); err != nil {
		return Sent{}, err
	}
	s.hub.DeliverStaged(pending.draft.RoomID)
	return pending.sent, pending.refusal
}
