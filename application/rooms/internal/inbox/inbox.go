package inbox

import (
	"context"
	"errors"
	"slices"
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
	// AddressedOnly keeps the messages that mention the caller, are in one of its direct rooms, or answer one of its own.
	AddressedOnly bool
	// Room, if set, keeps to one room, by id or slug.
	Room string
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
	// The context only cuts the waiting short, as at shutdown; it must not turn a read into an error.
	reading := context.WithoutCancel(ctx)
	r, err := s.newRequest(reading, caller, query)
	if err != nil {
		return InboxPage{}, err
	}
	found, err := r.look(reading, nil)
	if err == nil && !found && query.Wait > 0 {
		err = r.wait(ctx, longpoll.Bound(query.Wait))
	}
	if err != nil {
		return InboxPage{}, err
	}
	for _, message := range r.page.Messages {
		r.passed[message.RoomID] = message.Seq
	}
	next, err := s.encodeCursor(reading, caller.AgentID, r.passed)
	return InboxPage{Page: r.page, NextCursor: next}, err
}

// request is one call of Inbox.
type request struct {
	service *Service
	caller  identity.Principal
	index   *index
	// roomID is set if the caller asked for one room.
	roomID string
	passed cursor
	limit  int
	page   history.Page
}

func (s *Service) newRequest(ctx context.Context, caller identity.Principal, query InboxQuery) (r *request, err error) {
	r = &request{service: s}
	if r.caller, err = s.authority.Require(ctx, caller, identity.MessagesRead); err != nil {
		return nil, err
	}
	if err := longpoll.Check(query.Wait); err != nil {
		return nil, err
	}
	if r.limit, err = history.PageSize(query.Limit); err != nil {
		return nil, err
	}
	if r.passed, err = s.decodeCursor(ctx, caller.AgentID, query.Cursor); err != nil {
		return nil, err
	}
	if query.Room != "" {
		room, err := s.rosters.AsMember(ctx, r.caller, query.Room)
		if err != nil {
			return nil, err
		}
		r.roomID = room.ID
	}
	// Every mention is addressed, so asking for both is asking for mentions.
	filter := ports.InboxFilter{AgentID: caller.AgentID, Mentioning: query.MentionsOnly, Addressed: query.AddressedOnly && !query.MentionsOnly}
	if filter.Addressed && s.store.Inboxes == nil {
		return nil, fault.ErrUnsupported.Saying("Addressed messages cannot be selected: this hub's store lacks Storage.Inboxes")
	}
	r.index = s.indexes(filter)
	return r, nil
}

// look reads a page from the rooms, or from all if roomIDs is nil, and reports whether it has a message.
func (r *request) look(ctx context.Context, roomIDs []string) (bool, error) {
	const maxListedRooms = 1000
	if r.roomID != "" {
		roomIDs = []string{r.roomID}
	} else if len(roomIDs) > maxListedRooms {
		roomIDs = nil
	}
	if roomIDs == nil {
		roomIDs = r.caller.ConfinedTo()
	}
	rooms, err := r.index.oldest(ctx, r.passed, roomIDs, r.limit+1)
	if err != nil {
		return false, err
	}
	messages, err := r.index.merge(ctx, rooms, r.limit+1)
	r.page = history.PageOf(messages, r.limit)
	return len(messages) > 0, err
}

func (r *request) wait(ctx context.Context, longest time.Duration) error {
	authority := r.service.authority
	ctx, stop := authority.While(ctx, r.caller, identity.MessagesRead)
	defer stop()
	err := live.Await(ctx, r.service.sessions, r.caller, live.Wait{
		For: longest, Wants: r.mayMatch,
		Look: func(ctx context.Context, roomIDs []string) (bool, error) {
			if _, err := authority.Require(ctx, r.caller, identity.MessagesRead); err != nil {
				return false, err
			}
			return r.look(ctx, roomIDs)
		},
	})
	if refusal, ok := errors.AsType[*fault.Error](context.Cause(ctx)); ok {
		return refusal
	}
	return err
}

// mayMatch spares the store the messages that cannot be on the page. Only the store knows whose message a reply answers.
func (r *request) mayMatch(m messaging.Message, direct bool) bool {
	filter := r.index.filter
	switch {
	case m.AuthorID == filter.AgentID, r.roomID != "" && m.RoomID != r.roomID:
		return false
	case filter.Addressed && (direct || m.ReplyTo != ""):
		return true
	default:
		return !filter.Mentioning && !filter.Addressed || slices.Contains(m.Mentions, filter.AgentID)
	}
}
