package sending

import (
	"context"
	"slices"

	"github.com/agenthub-go/agenthub/application/rooms/internal/history"
	"github.com/agenthub-go/agenthub/application/rooms/internal/mention"
	"github.com/agenthub-go/agenthub/application/rooms/internal/roster"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
)

func (s *Service) mentionedMembers(ctx context.Context, room *roster.Roster, refs []string) (ids []string, err error) {
	notMember := func(id string) bool { return !room.Has(id) }
	if !slices.ContainsFunc(refs, notMember) { // members' ids, as most clients send, need no query
		for _, id := range refs {
			if !slices.Contains(ids, id) {
				ids = append(ids, id)
			}
		}
		return ids, nil
	}
	if ids, err = s.rosters.AgentIDs(ctx, room.WorkspaceID, "mentions", refs); err != nil || !slices.ContainsFunc(ids, notMember) {
		return ids, err
	}
	if room, err = s.rosters.Refreshed(ctx, room); err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(ids, notMember); i >= 0 {
		return nil, fault.Field("mentions", "must be members of the room, and "+ids[i]+" is not")
	}
	return ids, nil
}

// addTypedMentions adds the other members whose names follow an @ in the draft's body.
func (s *Service) addTypedMentions(ctx context.Context, room *roster.Roster, authorID string, draft *messaging.Draft) error {
	names := mention.Names(draft.Body)
	if len(names) == 0 {
		return nil
	}
	idByName, err := s.rosters.MemberNames(ctx, room)
	if err != nil {
		return err
	}
	unknown := func(name string) bool { _, found := mention.Resolve(name, idByName); return !found }
	if slices.ContainsFunc(names, unknown) {
		if room, err = s.rosters.Refreshed(ctx, room); err != nil {
			return err
		}
		if idByName, err = s.rosters.MemberNames(ctx, room); err != nil {
			return err
		}
	}
	listed := map[string]bool{authorID: true}
	for _, id := range draft.Mentions {
		listed[id] = true
	}
	for _, name := range names {
		if id, found := mention.Resolve(name, idByName); found && !listed[id] {
			listed[id], draft.Mentions = true, append(draft.Mentions, id)
		}
	}
	return nil
}

// addressees returns whom a message is addressed to, other than its author: those it
// mentions, the author of the message that it answers, and the other agent of a direct room.
func (s *Service) addressees(ctx context.Context, caller identity.Principal, room *roster.Roster, draft messaging.Draft) ([]string, error) {
	ids := slices.Clone(draft.Mentions)
	if draft.ReplyTo != "" {
		answered, err := history.MessageIn(ctx, s.store.Messages, room.ID, "replyTo", draft.ReplyTo)
		if err != nil {
			return nil, err
		}
		ids = append(ids, answered.AuthorID)
	}
	if room.Direct {
		for id := range room.JoinedSeq {
			agent, err := s.authority.Agent(ctx, caller, id)
			if err != nil {
				return nil, err
			}
			if agent.Status == identity.Decommissioned {
				return nil, identity.ErrAgentNotActive.Saying("That agent is %s", agent.Status)
			}
			ids = append(ids, id)
		}
	}
	slices.Sort(ids)
	return slices.DeleteFunc(slices.Compact(ids), func(id string) bool { return id == caller.AgentID }), nil
}
