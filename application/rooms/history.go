package rooms

import (
	"cmp"
	"context"
	"math"
	"strings"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/ports"
)

const (
	defaultPageSize = 50
	maxPageSize     = 100
)

// Page is some messages, and whether more follow them.
type Page struct {
	Messages []messaging.Message
	HasMore  bool
}

// pageOf cuts a list that was read with one message more than the limit.
func pageOf(messages []messaging.Message, limit int) Page {
	return Page{Messages: messages[:min(len(messages), limit)], HasMore: len(messages) > limit}
}

func pageSize(limit int) (int, error) {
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
	room, err := s.asReader(ctx, caller, roomRef)
	if err != nil {
		return Page{}, err
	}
	limit, err := pageSize(query.Limit)
	if err != nil {
		return Page{}, err
	}
	beforeField := cmp.Or(query.BeforeField, "before")
	if query.After != nil {
		if query.Before != "" {
			return Page{}, fault.Field("after", "cannot be combined with "+beforeField)
		}
		messages, err := s.store.Messages.After(ctx, ports.MessagesAfter{RoomID: room.ID, Seq: *query.After, Limit: limit + 1})
		return pageOf(messages, limit), err
	}
	start := messaging.Message{Seq: math.MaxInt64}
	if query.Before != "" {
		if start, err = s.messageIn(ctx, room.ID, beforeField, query.Before); err != nil {
			return Page{}, err
		}
	}
	messages, err := s.store.Messages.Before(ctx, room.ID, start.Seq, limit+1)
	return pageOf(messages, limit), err
}

// SearchQuery asks for the messages that hold every word of Text, in one room or in all that the caller may read.
type SearchQuery struct {
	Text string
	Room string
	// WorkspaceID defaults to the caller's.
	WorkspaceID string
	// Limit is at most 100; 0 means 50.
	Limit int
}

// Search finds messages, newest first. It needs what History needs.
func (s *Service) Search(ctx context.Context, caller identity.Principal, query SearchQuery) (Page, error) {
	caller, err := s.authority.Require(ctx, caller, identity.MessagesRead)
	if err != nil {
		return Page{}, err
	}
	if strings.TrimSpace(query.Text) == "" {
		return Page{}, fault.Field("q", "is required")
	}
	limit, err := pageSize(query.Limit)
	if err != nil {
		return Page{}, err
	}
	home, err := s.authority.Workspace(ctx, caller, query.WorkspaceID)
	if err != nil {
		return Page{}, err
	}
	search := ports.SearchQuery{Text: query.Text, WorkspaceID: home.ID, Limit: limit + 1}
	if !readsAll(caller) {
		search.MemberID = caller.AgentID
	}
	if query.Room != "" {
		room, err := s.asReader(ctx, caller, query.Room)
		if err != nil {
			return Page{}, err
		}
		search.WorkspaceID, search.RoomID = room.WorkspaceID, room.ID
	}
	messages, err := s.store.Search.Find(ctx, search)
	return pageOf(messages, limit), err
}
