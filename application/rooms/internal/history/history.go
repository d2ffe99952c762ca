// Package history reads a room's messages, a page at a time.
package history

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/application/rooms/internal/roster"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/ports"
)

// Service holds the package's use cases.
type Service struct {
	store     ports.Storage
	authority *access.Authority
	rosters   *roster.Cache
}

// New returns the use cases.
func New(store ports.Storage, authority *access.Authority, rosters *roster.Cache) *Service {
	return &Service{store: store, authority: authority, rosters: rosters}
}

const (
	defaultPageSize = 50
	maxPageSize     = 100
	// maxPageBytes bounds the text on a page.
	maxPageBytes = 2 << 20
)

// Page is some messages, and whether more follow them.
type Page struct {
	Messages []messaging.Message
	HasMore  bool
	// FirstSeq is set on a page of history once retention has removed the room's messages below it.
	FirstSeq int64
}

// PageOf cuts a list that was read with one message more than the limit, at the limit or at maxPageBytes.
func PageOf(messages []messaging.Message, limit int) Page {
	size := 0
	for i, message := range messages {
		if size += len(message.Body) + len(message.Data); size > maxPageBytes {
			limit = min(limit, i)
			break
		}
	}
	return Page{Messages: messages[:min(len(messages), limit)], HasMore: len(messages) > limit}
}

// PageSize checks a limit, and gives 0 its default.
func PageSize(limit int) (int, error) {
	if limit < 0 || limit > maxPageSize {
		return 0, fault.Field("limit", "must be between 1 and 100")
	}
	return cmp.Or(limit, defaultPageSize), nil
}

// HistoryQuery selects a page of a room: newest first, or oldest first if After is set.
type HistoryQuery struct {
	// Before is a message id, and BeforeField what the caller's interface calls it.
	Before      string
	BeforeField string
	After       *int64
	// Limit is at most 100; 0 means 50.
	Limit int
}

// History reads a room. It needs messages:read, and admin:read for a room that is not one's own.
func (s *Service) History(ctx context.Context, caller identity.Principal, roomRef string, query HistoryQuery) (Page, error) {
	caller, err := s.authority.Require(ctx, caller, identity.MessagesRead)
	if err != nil {
		return Page{}, err
	}
	room, err := s.rosters.AsReader(ctx, caller, roomRef)
	if err != nil {
		return Page{}, err
	}
	page, err := s.read(ctx, room.Room, query)
	if err != nil {
		return Page{}, err
	}
	// The cached room says whether any messages are gone, but not how many.
	skipped := query.After != nil && len(page.Messages) > 0 && page.Messages[0].Seq > max(*query.After, 0)+1
	if room.RemovedSeq > 0 || skipped {
		current, err := s.store.Rooms.Get(ctx, room.ID)
		page.FirstSeq = current.FirstSeq()
		return page, err
	}
	return page, nil
}

func (s *Service) read(ctx context.Context, room messaging.Room, query HistoryQuery) (Page, error) {
	limit, err := PageSize(query.Limit)
	if err != nil {
		return Page{}, err
	}
	beforeField := cmp.Or(query.BeforeField, "before")
	if query.After != nil {
		if query.Before != "" {
			return Page{}, fault.Field("after", "cannot be combined with "+beforeField)
		}
		messages, err := s.store.Messages.After(ctx, ports.MessagesAfter{RoomID: room.ID, Seq: *query.After, Limit: limit + 1})
		return PageOf(messages, limit), err
	}
	start := messaging.Message{Seq: math.MaxInt64}
	if query.Before != "" {
		start, err = MessageIn(ctx, s.store.Messages, room.ID, beforeField, query.Before)
		if fault.Is(err, fault.Invalid) && room.RemovedSeq > 0 && stamp.IsID(stamp.Canonical(query.Before)) {
			return Page{}, nil // it may have been removed since the last page, and then all before it are gone too
		}
		if err != nil {
			return Page{}, err
		}
	}
	messages, err := s.store.Messages.Before(ctx, room.ID, start.Seq, limit+1)
	return PageOf(messages, limit), err
}

// MessageIn reads the message of a room that a field names.
func MessageIn(ctx context.Context, messages ports.Messages, roomID, field, id string) (messaging.Message, error) {
	message, err := messages.Get(ctx, roomID, stamp.Canonical(id))
	if errors.Is(err, messaging.ErrMessageNotFound) {
		return messaging.Message{}, fault.Field(field, "must be the id of a message in this room")
	}
	return message, err
}

// Message returns one message of a room. It needs what History needs.
func (s *Service) Message(ctx context.Context, caller identity.Principal, roomRef, id string) (messaging.Message, error) {
	caller, err := s.authority.Require(ctx, caller, identity.MessagesRead)
	if err != nil {
		return messaging.Message{}, err
	}
	room, err := s.rosters.AsReader(ctx, caller, roomRef)
	if err != nil {
		return messaging.Message{}, err
	}
	return s.store.Messages.Get(ctx, room.ID, stamp.Canonical(id))
}
