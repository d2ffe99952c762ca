package inbox

import (
	"context"
	"errors"
	"time"

	"github.com/agenthub-go/agenthub/application/internal/longpoll"
	"github.com/agenthub-go/agenthub/application/rooms/internal/history"
	"github.com/agenthub-go/agenthub/application/rooms/internal/live"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/ports"
)

// InboxQuery asks for others' unread messages.
type InboxQuery struct {
	// Wait is how long to wait for a message if there is none, up to a minute.
	Wait         time.Duration
	MentionsOnly bool
	// Cursor comes from an earlier InboxPage.
	Cursor string
	// Limit is at most 100; 0 means 50.
	Limit int
}

// InboxPage is a page of the inbox. Its cursor goes on from there without marking anything read.
type InboxPage struct {
	history.Page
	NextCursor string
}

// Inbox returns others' unread messages in all the caller's rooms, oldest first,
// the moment there is one. It stops waiting when the context ends. It needs messages:read.
func (s *Service) Inbox(ctx context.Context, caller identity.Principal, query InboxQuery) (InboxPage, error) {
	page, err := s.unread(context.WithoutCancel(ctx), caller, query)
	if err != nil || len(page.Messages) > 0 || query.Wait == 0 {
		return page, err
	}
	ctx, stop := s.authority.While(ctx, caller, identity.MessagesRead)
	defer stop()
	err = live.Await(ctx, s.sessions, caller, query.Wait, func(ctx context.Context) (bool, error) {
		query.Cursor = page.NextCursor
		page, err = s.unread(ctx, caller, query)
		return len(page.Messages) > 0, err
	})
	if refusal, ok := errors.AsType[*fault.Error](context.Cause(ctx)); ok {
		return InboxPage{}, refusal
	}
	return page, err
}

func (s *Service) unread(ctx context.Context, caller identity.Principal, query InboxQuery) (InboxPage, error) {
	caller, err := s.authority.Require(ctx, caller, identity.MessagesRead)
	if err != nil {
		return InboxPage{}, err
	}
	if err := longpoll.Check(query.Wait); err != nil {
		return InboxPage{}, err
	}
	limit, err := history.PageSize(query.Limit)
	if err != nil {
		return InboxPage{}, err
	}
	from, err := parseInboxCursor(query.Cursor)
	if err != nil {
		return InboxPage{}, err
	}
	memberships, err := s.store.Members.OfAgent(ctx, caller.AgentID)
	if err != nil {
		return InboxPage{}, err
	}
	var oldest []messaging.Message
	// firstLeft is, for each room, the first unread message that is known not to fit the page.
	firstLeft := map[string]int64{}
	for _, m := range memberships {
		messages, err := s.unreadIn(ctx, m, max(m.Member.ReadSeq, from[m.Room.ID]), limit+1, query.MentionsOnly)
		if err != nil {
			return InboxPage{}, err
		}
		oldest = mergeByAge(oldest, messages)
		for ; len(oldest) > limit; oldest = oldest[:len(oldest)-1] {
			left := oldest[len(oldest)-1]
			firstLeft[left.RoomID] = left.Seq
		}
	}
	return InboxPage{
		Page:       history.Page{Messages: oldest, HasMore: len(firstLeft) > 0},
		NextCursor: nextInboxCursor(memberships, firstLeft).String(),
	}, nil
}

func (s *Service) unreadIn(ctx context.Context, m ports.Membership, after int64, limit int, mentionsOnly bool) ([]messaging.Message, error) {
	if after >= m.Room.LastSeq {
		return nil, nil
	}
	query := ports.MessagesAfter{RoomID: m.Room.ID, Seq: after, Limit: limit, NotBy: m.Member.AgentID}
	if mentionsOnly {
		query.Mentioning = m.Member.AgentID
	}
	messages, err := s.store.Messages.After(ctx, query)
	// What came after the membership was read may have come after a removal.
	for len(messages) > 0 && messages[len(messages)-1].Seq > m.Room.LastSeq {
		messages = messages[:len(messages)-1]
	}
	return messages, err
}

// mergeByAge keeps the order within each list, so a room stays in seq order even if two nodes' clocks disagree.
func mergeByAge(a, b []messaging.Message) []messaging.Message {
	merged := make([]messaging.Message, 0, len(a)+len(b))
	for len(a) > 0 && len(b) > 0 {
		if a[0].ID < b[0].ID { // ids sort by the time they were made
			merged, a = append(merged, a[0]), a[1:]
		} else {
			merged, b = append(merged, b[0]), b[1:]
		}
	}
	return append(append(merged, a...), b...)
}
